#include "textflag.h"

// In each, n is a positive multiple of 8.

#define NEXT(label) \
	ADDQ $8, AX \
	CMPQ AX, CX \
	JLT  label

// func scaleLanes(dst, values *float32, n int, factor float32)
TEXT ·scaleLanes(SB), NOSPLIT, $0-28
	MOVQ         dst+0(FP), DI
	MOVQ         values+8(FP), SI
	MOVQ         n+16(FP), CX
	VBROADCASTSS factor+24(FP), Y0
	XORQ         AX, AX

loop:
	VMULPS  (SI)(AX*4), Y0, Y1
	VMOVUPS Y1, (DI)(AX*4)
	NEXT(loop)
	VZEROUPPER
	RET

// func multiplyLanes(dst, a, b *float32, n int, factor float32)
TEXT ·multiplyLanes(SB), NOSPLIT, $0-36
	MOVQ         dst+0(FP), DI
	MOVQ         a+8(FP), SI
	MOVQ         b+16(FP), DX
	MOVQ         n+24(FP), CX
	VBROADCASTSS factor+32(FP), Y0
	XORQ         AX, AX

loop:
	VMULPS  (SI)(AX*4), Y0, Y1
	VMULPS  (DX)(AX*4), Y1, Y1
	VMOVUPS Y1, (DI)(AX*4)
	NEXT(loop)
	VZEROUPPER
	RET

// REDUCE leaves the result of op over all lanes in each of them.
#define REDUCE(op, all) \
	VPERM2F128 $1, all, all, Y2 \
	op         Y2, all, all \
	VPERMILPS  $0x4e, all, Y2 \
	op         Y2, all, all \
	VPERMILPS  $0xb1, all, Y2 \
	op         Y2, all, all

// func softmaxLanes(values *float32, n int, constants *[9]float32) (largest, sum float32)
TEXT ·softmaxLanes(SB), NOSPLIT, $0-32
	MOVQ         values+0(FP), DI
	MOVQ         n+8(FP), CX
	MOVQ         constants+16(FP), SI
	VBROADCASTSS (SI), Y6
	VBROADCASTSS 4(SI), Y7
	VBROADCASTSS 8(SI), Y8
	VBROADCASTSS 12(SI), Y9
	VBROADCASTSS 16(SI), Y10
	VBROADCASTSS 20(SI), Y11
	VBROADCASTSS 24(SI), Y12
	VBROADCASTSS 28(SI), Y13
	VBROADCASTSS 32(SI), Y14
	VMOVUPS      (DI), Y0
	XORQ         AX, AX

maximum:
	VMAXPS (DI)(AX*4), Y0, Y0
	NEXT(maximum)
	REDUCE(VMAXPS, Y0)
	VXORPS Y1, Y1, Y1
	XORQ   AX, AX

exponential:
	VMOVUPS     (DI)(AX*4), Y2
	VSUBPS      Y0, Y2, Y2
	VCMPPS      $1, Y2, Y6, Y5 // cutoff < x
	VMULPS      Y7, Y2, Y2
	VCVTPS2DQ   Y2, Y3         // n
	VCVTDQ2PS   Y3, Y4
	VSUBPS      Y4, Y2, Y2     // f
	VMOVAPS     Y8, Y4
	VFMADD213PS Y9, Y2, Y4
	VFMADD213PS Y10, Y2, Y4
	VFMADD213PS Y11, Y2, Y4
	VFMADD213PS Y12, Y2, Y4
	VFMADD213PS Y13, Y2, Y4
	VFMADD213PS Y14, Y2, Y4
	VPSLLD      $23, Y3, Y3
	VPADDD      Y3, Y4, Y4
	VANDPS      Y5, Y4, Y4
	VMOVUPS     Y4, (DI)(AX*4)
	VADDPS      Y4, Y1, Y1
	NEXT(exponential)
	REDUCE(VADDPS, Y1)
	VDIVPS      Y1, Y14, Y3
	XORQ        AX, AX

divide:
	VMULPS  (DI)(AX*4), Y3, Y2
	VMOVUPS Y2, (DI)(AX*4)
	NEXT(divide)
	VZEROUPPER
	MOVSS   X0, largest+24(FP)
	MOVSS   X1, sum+28(FP)
	RET
