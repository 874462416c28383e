#include "textflag.h"
#include "neon_arm64.h"

// n is a positive multiple of 8.
// func addPackedLanes(dst *float32, packed *byte, n, bits int, step, lowest float32)
TEXT ·addPackedLanes(SB), NOSPLIT, $0-40
	MOVD  dst+0(FP), R0
	MOVD  packed+8(FP), R1
	MOVD  n+16(FP), R2
	MOVD  bits+24(FP), R3
	FMOVS step+32(FP), F16
	FMOVS lowest+36(FP), F17
	VDUP  V16.S[0], V16.S4
	VDUP  V17.S[0], V17.S4
	NEG   R3, R4
	VDUP  R4, V18.S4 // a shift to the right
	MOVD  $1, R4
	LSL   R3, R4
	SUB   $1, R4
	VDUP  R4, V19.S4 // the mask

bytes:
	VLD1.P 8(R1), [V6.B8]
	VUXTL  V6.B8, V6.H8
	VUXTL  V6.H4, V4.S4
	VUXTL2 V6.H8, V5.S4
	MOVD   $8, R4

levels:
	VAND   V19.B16, V4.B16, V2.B16
	VAND   V19.B16, V5.B16, V3.B16
	SHIFT_LEFT4(4, 4, 18)
	SHIFT_LEFT4(5, 5, 18)
	FROM_INTEGER4(2, 2)
	FROM_INTEGER4(3, 3)
	VLD1   (R0), [V0.S4, V1.S4]
	ADD4(0, 0, 17)
	ADD4(1, 1, 17)
	VFMLA  V16.S4, V2.S4, V0.S4
	VFMLA  V16.S4, V3.S4, V1.S4
	VST1.P [V0.S4, V1.S4], 32(R0)
	SUBS   R3, R4
	BGT    levels

	SUBS $8, R2
	BNE  bytes
	RET
