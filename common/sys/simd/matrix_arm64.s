#include "go_asm.h"
#include "textflag.h"
#include "neon_arm64.h"

// NEXT_ROW points row after previous, or at it if the tile has only n rows.
#define NEXT_ROW(n, previous, row) \
	ADD  R5<<2, previous, row \
	CMP  $n, R4 \
	CSEL LE, previous, row, row

#define CLEAR(a, b, c, d) \
	ZERO(a) \
	ZERO(b) \
	ZERO(c) \
	ZERO(d)

#define ROW(row, value, a, b, c, d) \
	VLD1R (row), [value.S4] \
	ADD   R5, row \
	VFMLA V24.S4, value.S4, a.S4 \
	VFMLA V25.S4, value.S4, b.S4 \
	VFMLA V26.S4, value.S4, c.S4 \
	VFMLA V27.S4, value.S4, d.S4

#define STORE(a, b, c, d) \
	VST1 [a.S4, b.S4, c.S4, d.S4], (R1) \
	ADD  R6<<2, R1 \
	SUBS $1, R4 \
	BEQ  done

// ADD_OLD adds a row of the result to four registers, from the first's number on.
#define ADD_OLD(first) \
	VLD1 (R1), [V24.S4, V25.S4, V26.S4, V27.S4] \
	ADD4(first, first, 24) \
	ADD4(first+1, first+1, 25) \
	ADD4(first+2, first+2, 26) \
	ADD4(first+3, first+3, 27)

// func multiplyTile(t *tile, c, a, b *float32)
TEXT ·multiplyTile(SB), NOSPLIT, $0-32
	MOVD t+0(FP), R0
	MOVD c+8(FP), R1
	MOVD a+16(FP), R8
	MOVD b+24(FP), R2
	MOVD tile_rows(R0), R4
	MOVD tile_aRowStep(R0), R5
	NEXT_ROW(1, R8, R9)
	NEXT_ROW(2, R9, R10)
	NEXT_ROW(3, R10, R11)
	NEXT_ROW(4, R11, R12)
	NEXT_ROW(5, R12, R13)
	MOVD tile_depth(R0), R3
	MOVD tile_aStep(R0), R5
	MOVD tile_bStep(R0), R6
	LSL  $2, R5
	LSL  $2, R6
	CLEAR(V0, V1, V2, V3)
	CLEAR(V4, V5, V6, V7)
	CLEAR(V8, V9, V10, V11)
	CLEAR(V12, V13, V14, V15)
	CLEAR(V16, V17, V18, V19)
	CLEAR(V20, V21, V22, V23)

loop:
	VLD1 (R2), [V24.S4, V25.S4, V26.S4, V27.S4]
	ADD  R6, R2
	ROW(R8, V28, V0, V1, V2, V3)
	ROW(R9, V29, V4, V5, V6, V7)
	ROW(R10, V30, V8, V9, V10, V11)
	ROW(R11, V28, V12, V13, V14, V15)
	ROW(R12, V29, V16, V17, V18, V19)
	ROW(R13, V30, V20, V21, V22, V23)
	SUBS $1, R3
	BNE  loop

	MOVD  tile_cStep(R0), R6
	MOVBU tile_add(R0), R5
	CBNZ  R5, add
	STORE(V0, V1, V2, V3)
	STORE(V4, V5, V6, V7)
	STORE(V8, V9, V10, V11)
	STORE(V12, V13, V14, V15)
	STORE(V16, V17, V18, V19)
	STORE(V20, V21, V22, V23)

add:
	ADD_OLD(0)
	STORE(V0, V1, V2, V3)
	ADD_OLD(4)
	STORE(V4, V5, V6, V7)
	ADD_OLD(8)
	STORE(V8, V9, V10, V11)
	ADD_OLD(12)
	STORE(V12, V13, V14, V15)
	ADD_OLD(16)
	STORE(V16, V17, V18, V19)
	ADD_OLD(20)
	STORE(V20, V21, V22, V23)

done:
	RET

#define LOAD_ROW(v) \
	VLD1 (R4), [v.S4] \
	ADD  R2<<2, R4

// TRANSPOSE loads the next four rows, and leaves their four columns in a to d.
#define TRANSPOSE(a, b, c, d) \
	LOAD_ROW(V16) \
	LOAD_ROW(V17) \
	LOAD_ROW(V18) \
	LOAD_ROW(V19) \
	VTRN1 V17.S4, V16.S4, V20.S4 \
	VTRN2 V17.S4, V16.S4, V21.S4 \
	VTRN1 V19.S4, V18.S4, V22.S4 \
	VTRN2 V19.S4, V18.S4, V23.S4 \
	VTRN1 V22.D2, V20.D2, a.D2 \
	VTRN1 V23.D2, V21.D2, b.D2 \
	VTRN2 V22.D2, V20.D2, c.D2 \
	VTRN2 V23.D2, V21.D2, d.D2

#define STORE_COLUMN(top, bottom) \
	VST1 [top.S4, bottom.S4], (R0) \
	ADD  $64, R0

// transposeStrip turns eight rows of n values into half of a panel, four columns at a time.
// func transposeStrip(to, from *float32, stride, n int)
TEXT ·transposeStrip(SB), NOSPLIT, $0-32
	MOVD to+0(FP), R0
	MOVD from+8(FP), R1
	MOVD stride+16(FP), R2
	MOVD n+24(FP), R3

loop:
	MOVD R1, R4
	TRANSPOSE(V0, V2, V4, V6)
	TRANSPOSE(V1, V3, V5, V7)
	STORE_COLUMN(V0, V1)
	STORE_COLUMN(V2, V3)
	STORE_COLUMN(V4, V5)
	STORE_COLUMN(V6, V7)
	ADD  $16, R1
	SUBS $4, R3
	BNE  loop
	RET

// copyStrip lays n rows of a panel end to end.
// func copyStrip(to, from *float32, stride, n int)
TEXT ·copyStrip(SB), NOSPLIT, $0-32
	MOVD to+0(FP), R0
	MOVD from+8(FP), R1
	MOVD stride+16(FP), R2
	MOVD n+24(FP), R3

loop:
	VLD1   (R1), [V0.S4, V1.S4, V2.S4, V3.S4]
	ADD    R2<<2, R1
	VST1.P [V0.S4, V1.S4, V2.S4, V3.S4], 64(R0)
	SUBS   $1, R3
	BNE    loop
	RET
