#include "textflag.h"
#include "neon_arm64.h"

// In each, n is a positive multiple of 32.

// func dotBlocks(a, b *float32, n int) float32
TEXT ·dotBlocks(SB), NOSPLIT, $0-28
	MOVD a+0(FP), R0
	MOVD b+8(FP), R1
	MOVD n+16(FP), R2
	ZERO(V0)
	ZERO(V1)
	ZERO(V2)
	ZERO(V3)

loop:
	VLD1.P 64(R0), [V4.S4, V5.S4, V6.S4, V7.S4]
	VLD1.P 64(R1), [V8.S4, V9.S4, V10.S4, V11.S4]
	VFMLA  V8.S4, V4.S4, V0.S4
	VFMLA  V9.S4, V5.S4, V1.S4
	VFMLA  V10.S4, V6.S4, V2.S4
	VFMLA  V11.S4, V7.S4, V3.S4
	SUBS   $16, R2
	BNE    loop

	ADD4(0, 0, 1)
	ADD4(2, 2, 3)
	ADD4(0, 0, 2)
	ADD_PAIRS4(0, 0, 0)
	ADD_PAIRS4(0, 0, 0)
	FMOVS F0, ret+24(FP)
	RET

// func addScaledBlocks(dst, values *float32, n int, factor float32)
TEXT ·addScaledBlocks(SB), NOSPLIT, $0-28
	MOVD  dst+0(FP), R0
	MOVD  values+8(FP), R1
	MOVD  n+16(FP), R2
	FMOVS factor+24(FP), F8
	VDUP  V8.S[0], V8.S4

loop:
	VLD1   (R0), [V0.S4, V1.S4, V2.S4, V3.S4]
	VLD1.P 64(R1), [V4.S4, V5.S4, V6.S4, V7.S4]
	VFMLA  V8.S4, V4.S4, V0.S4
	VFMLA  V8.S4, V5.S4, V1.S4
	VFMLA  V8.S4, V6.S4, V2.S4
	VFMLA  V8.S4, V7.S4, V3.S4
	VST1.P [V0.S4, V1.S4, V2.S4, V3.S4], 64(R0)
	SUBS   $16, R2
	BNE    loop
	RET

// func rectifyBlocks(values, gates *float32, n int)
TEXT ·rectifyBlocks(SB), NOSPLIT, $0-24
	MOVD values+0(FP), R0
	MOVD gates+8(FP), R1
	MOVD n+16(FP), R2
	ZERO(V4)

loop:
	VLD1   (R0), [V0.S4, V1.S4]
	VLD1.P 32(R1), [V2.S4, V3.S4]
	GREATER4(2, 2, 4)
	GREATER4(3, 3, 4)
	VAND   V2.B16, V0.B16, V0.B16
	VAND   V3.B16, V1.B16, V1.B16
	VST1.P [V0.S4, V1.S4], 32(R0)
	SUBS   $8, R2
	BNE    loop
	RET
