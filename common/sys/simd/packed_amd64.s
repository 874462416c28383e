#include "textflag.h"

// n is a positive multiple of 8.
// func addPackedLanes(dst *float32, packed *byte, n, bits int, step, lowest float32)
TEXT ·addPackedLanes(SB), NOSPLIT, $0-40
	MOVQ         dst+0(FP), DI
	MOVQ         packed+8(FP), SI
	MOVQ         n+16(FP), DX
	MOVQ         bits+24(FP), CX
	VBROADCASTSS step+32(FP), Y0
	VBROADCASTSS lowest+36(FP), Y1
	VMOVQ        CX, X2
	VPBROADCASTD X2, Y2
	MOVQ         $1, AX
	SHLQ         CX, AX
	DECQ         AX
	VMOVQ        AX, X3
	VPBROADCASTD X3, Y3

bytes:
	VPMOVZXBD (SI), Y4
	MOVQ      $8, AX

levels:
	VPAND       Y3, Y4, Y5
	VPSRLVD     Y2, Y4, Y4
	VCVTDQ2PS   Y5, Y5
	VFMADD213PS Y1, Y0, Y5
	VADDPS      (DI), Y5, Y5
	VMOVUPS     Y5, (DI)
	ADDQ        $32, DI
	SUBQ        CX, AX
	JGT         levels

	ADDQ $8, SI
	SUBQ $8, DX
	JNZ  bytes
	VZEROUPPER
	RET
