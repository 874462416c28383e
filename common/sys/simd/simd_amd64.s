#include "textflag.h"

// In each, n is a positive multiple of 32.

#define DOT(offset, sum) \
	VMOVUPS     offset(SI), Y4 \
	VFMADD231PS offset(DI), Y4, sum

// func dotBlocks(a, b *float32, n int) float32
TEXT ·dotBlocks(SB), NOSPLIT, $0-28
	MOVQ   a+0(FP), SI
	MOVQ   b+8(FP), DI
	MOVQ   n+16(FP), CX
	VXORPS Y0, Y0, Y0
	VXORPS Y1, Y1, Y1
	VXORPS Y2, Y2, Y2
	VXORPS Y3, Y3, Y3

loop:
	DOT(0, Y0)
	DOT(32, Y1)
	DOT(64, Y2)
	DOT(96, Y3)
	ADDQ $128, SI
	ADDQ $128, DI
	SUBQ $32, CX
	JNZ  loop

	VADDPS       Y1, Y0, Y0
	VADDPS       Y3, Y2, Y2
	VADDPS       Y2, Y0, Y0
	VEXTRACTF128 $1, Y0, X1
	VADDPS       X1, X0, X0
	VMOVHLPS     X0, X0, X1
	VADDPS       X1, X0, X0
	VMOVSHDUP    X0, X1
	VADDSS       X1, X0, X0
	VZEROUPPER
	MOVSS        X0, ret+24(FP)
	RET

#define ADD_SCALED(offset) \
	VMOVUPS     offset(DI), Y1 \
	VFMADD231PS offset(SI), Y0, Y1 \
	VMOVUPS     Y1, offset(DI)

// func addScaledBlocks(dst, values *float32, n int, factor float32)
TEXT ·addScaledBlocks(SB), NOSPLIT, $0-28
	MOVQ         dst+0(FP), DI
	MOVQ         values+8(FP), SI
	MOVQ         n+16(FP), CX
	VBROADCASTSS factor+24(FP), Y0

loop:
	ADD_SCALED(0)
	ADD_SCALED(32)
	ADD_SCALED(64)
	ADD_SCALED(96)
	ADDQ $128, SI
	ADDQ $128, DI
	SUBQ $32, CX
	JNZ  loop
	VZEROUPPER
	RET

// func rectifyBlocks(values, gates *float32, n int)
TEXT ·rectifyBlocks(SB), NOSPLIT, $0-24
	MOVQ   values+0(FP), DI
	MOVQ   gates+8(FP), SI
	MOVQ   n+16(FP), CX
	VXORPS Y0, Y0, Y0

loop:
	VCMPPS  $1, (SI), Y0, Y1 // 0 < gate
	VANDPS  (DI), Y1, Y1
	VMOVUPS Y1, (DI)
	ADDQ    $32, SI
	ADDQ    $32, DI
	SUBQ    $8, CX
	JNZ     loop
	VZEROUPPER
	RET
