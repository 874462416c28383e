#include "textflag.h"
#include "neon_arm64.h"

// In each, n is a positive multiple of 8.

// func scaleLanes(dst, values *float32, n int, factor float32)
TEXT ·scaleLanes(SB), NOSPLIT, $0-28
	MOVD  dst+0(FP), R0
	MOVD  values+8(FP), R1
	MOVD  n+16(FP), R2
	FMOVS factor+24(FP), F4
	VDUP  V4.S[0], V4.S4

loop:
	VLD1.P 32(R1), [V0.S4, V1.S4]
	MULTIPLY4(0, 0, 4)
	MULTIPLY4(1, 1, 4)
	VST1.P [V0.S4, V1.S4], 32(R0)
	SUBS   $8, R2
	BNE    loop
	RET

// func multiplyLanes(dst, a, b *float32, n int, factor float32)
TEXT ·multiplyLanes(SB), NOSPLIT, $0-36
	MOVD  dst+0(FP), R0
	MOVD  a+8(FP), R1
	MOVD  b+16(FP), R2
	MOVD  n+24(FP), R3
	FMOVS factor+32(FP), F4
	VDUP  V4.S[0], V4.S4

loop:
	VLD1.P 32(R1), [V0.S4, V1.S4]
	VLD1.P 32(R2), [V2.S4, V3.S4]
	MULTIPLY4(0, 0, 4)
	MULTIPLY4(1, 1, 4)
	MULTIPLY4(0, 0, 2)
	MULTIPLY4(1, 1, 3)
	VST1.P [V0.S4, V1.S4], 32(R0)
	SUBS   $8, R3
	BNE    loop
	RET

// HORNER sets next to the coefficient plus f, in V2, times the series so far.
#define HORNER(coefficient, series, next) \
	VMOV  coefficient.B16, next.B16 \
	VFMLA V2.S4, series.S4, next.S4

// func softmaxLanes(values *float32, n int, constants *[9]float32) (largest, sum float32)
TEXT ·softmaxLanes(SB), NOSPLIT, $0-32
	MOVD    values+0(FP), R0
	MOVD    n+8(FP), R1
	MOVD    constants+16(FP), R2
	VLD4R.P 16(R2), [V16.S4, V17.S4, V18.S4, V19.S4]
	VLD4R.P 16(R2), [V20.S4, V21.S4, V22.S4, V23.S4]
	VLD1R   (R2), [V24.S4]
	ADD     R1<<2, R0, R1 // the end
	VLD1    (R0), [V0.S4]
	MOVD    R0, R2

maximum:
	VLD1.P 32(R2), [V2.S4, V3.S4]
	MAX4(2, 2, 3)
	MAX4(0, 0, 2)
	CMP    R1, R2
	BNE    maximum
	MAX_PAIRS4(0, 0, 0)
	MAX_PAIRS4(0, 0, 0)
	ZERO(V1)
	MOVD   R0, R2

exponential:
	VLD1   (R2), [V2.S4]
	SUBTRACT4(2, 2, 0)
	GREATER4(6, 2, 16)     // x > cutoff
	MULTIPLY4(2, 2, 17)
	NEAREST_INTEGER4(3, 2) // n
	FROM_INTEGER4(4, 3)
	SUBTRACT4(2, 2, 4)     // f
	HORNER(V19, V18, V5)
	HORNER(V20, V5, V4)
	HORNER(V21, V4, V5)
	HORNER(V22, V5, V4)
	HORNER(V23, V4, V5)
	HORNER(V24, V5, V4)
	VSHL   $23, V3.S4, V3.S4
	VADD   V3.S4, V4.S4, V4.S4
	VAND   V6.B16, V4.B16, V4.B16
	VST1.P [V4.S4], 16(R2)
	ADD4(1, 1, 4)
	CMP    R1, R2
	BNE    exponential
	ADD_PAIRS4(1, 1, 1)
	ADD_PAIRS4(1, 1, 1)
	DIVIDE4(4, 24, 1)

divide:
	VLD1   (R0), [V2.S4, V3.S4]
	MULTIPLY4(2, 2, 4)
	MULTIPLY4(3, 3, 4)
	VST1.P [V2.S4, V3.S4], 32(R0)
	CMP    R1, R0
	BNE    divide
	FMOVS  F0, largest+24(FP)
	FMOVS  F1, sum+28(FP)
	RET
