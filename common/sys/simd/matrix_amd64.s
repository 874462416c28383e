#include "go_asm.h"
#include "textflag.h"

// NEXT_ROW points row after previous, or at it if the tile has only n rows.
#define NEXT_ROW(n, previous, row) \
	LEAQ    (previous)(AX*4), row \
	CMPQ    DX, $n \
	CMOVQLE previous, row

#define ROW(row, value, left, right) \
	VBROADCASTSS (row)(AX*1), value \
	VFMADD231PS  Y12, value, left \
	VFMADD231PS  Y13, value, right

#define CLEAR(left, right) \
	VXORPS left, left, left \
	VXORPS right, right, right

#define STORE(left, right) \
	VMOVUPS left, (DI) \
	VMOVUPS right, 32(DI) \
	LEAQ    (DI)(BX*4), DI \
	DECQ    DX \
	JZ      done

#define ADD(left, right) \
	VADDPS (DI), left, left \
	VADDPS 32(DI), right, right \
	STORE(left, right)

// func multiplyTile(t *tile, c, a, b *float32)
TEXT ·multiplyTile(SB), NOSPLIT, $0-32
	MOVQ t+0(FP), DI
	MOVQ a+16(FP), R8
	MOVQ b+24(FP), SI
	MOVQ tile_rows(DI), DX
	MOVQ tile_aRowStep(DI), AX
	NEXT_ROW(1, R8, R9)
	NEXT_ROW(2, R9, R10)
	NEXT_ROW(3, R10, R11)
	NEXT_ROW(4, R11, R12)
	NEXT_ROW(5, R12, R13)

	// The result's rows arrive while the loop runs.
	MOVQ c+8(FP), AX
	MOVQ tile_cStep(DI), BX

prefetch:
	PREFETCHT0 (AX)
	LEAQ       (AX)(BX*4), AX
	DECQ       DX
	JNZ        prefetch

	MOVQ tile_depth(DI), CX
	MOVQ tile_aStep(DI), DX
	MOVQ tile_bStep(DI), BX
	MOVQ tile_nextPanel(DI), DI
	SHLQ $2, DX
	SHLQ $2, BX
	XORQ AX, AX
	CLEAR(Y0, Y1)
	CLEAR(Y2, Y3)
	CLEAR(Y4, Y5)
	CLEAR(Y6, Y7)
	CLEAR(Y8, Y9)
	CLEAR(Y10, Y11)
	PCALIGN $32

loop:
	VMOVUPS (SI), Y12
	VMOVUPS 32(SI), Y13
	ROW(R8, Y14, Y0, Y1)
	ROW(R9, Y15, Y2, Y3)
	ROW(R10, Y14, Y4, Y5)
	ROW(R11, Y15, Y6, Y7)
	ROW(R12, Y14, Y8, Y9)
	ROW(R13, Y15, Y10, Y11)
	PREFETCHT1 (SI)(DI*4)
	ADDQ    DX, AX
	ADDQ    BX, SI
	DECQ    CX
	JNZ     loop

	MOVQ t+0(FP), DI
	MOVQ tile_rows(DI), DX
	MOVQ tile_cStep(DI), BX
	CMPB tile_add(DI), $0
	MOVQ c+8(FP), DI
	JNE  add
	STORE(Y0, Y1)
	STORE(Y2, Y3)
	STORE(Y4, Y5)
	STORE(Y6, Y7)
	STORE(Y8, Y9)
	STORE(Y10, Y11)

add:
	ADD(Y0, Y1)
	ADD(Y2, Y3)
	ADD(Y4, Y5)
	ADD(Y6, Y7)
	ADD(Y8, Y9)
	ADD(Y10, Y11)

done:
	VZEROUPPER
	RET

// transposeStrip turns eight rows of n values into half of a panel, four columns
// at a time. Each register starts with a row and the one four below it.
// func transposeStrip(to, from *float32, stride, n int)
TEXT ·transposeStrip(SB), NOSPLIT, $0-32
	MOVQ to+0(FP), DI
	MOVQ from+8(FP), SI
	MOVQ stride+16(FP), AX
	MOVQ n+24(FP), CX
	SHLQ $2, AX
	LEAQ (AX)(AX*2), BX
	LEAQ (SI)(AX*4), DX

loop:
	VMOVUPS     (SI), X0
	VMOVUPS     (SI)(AX*1), X1
	VMOVUPS     (SI)(AX*2), X2
	VMOVUPS     (SI)(BX*1), X3
	VINSERTF128 $1, (DX), Y0, Y0
	VINSERTF128 $1, (DX)(AX*1), Y1, Y1
	VINSERTF128 $1, (DX)(AX*2), Y2, Y2
	VINSERTF128 $1, (DX)(BX*1), Y3, Y3
	VUNPCKLPS   Y1, Y0, Y4
	VUNPCKHPS   Y1, Y0, Y5
	VUNPCKLPS   Y3, Y2, Y6
	VUNPCKHPS   Y3, Y2, Y7
	VUNPCKLPD   Y6, Y4, Y0
	VUNPCKHPD   Y6, Y4, Y1
	VUNPCKLPD   Y7, Y5, Y2
	VUNPCKHPD   Y7, Y5, Y3
	VMOVUPS     Y0, (DI)
	VMOVUPS     Y1, 64(DI)
	VMOVUPS     Y2, 128(DI)
	VMOVUPS     Y3, 192(DI)
	ADDQ        $16, SI
	ADDQ        $16, DX
	ADDQ        $256, DI
	SUBQ        $4, CX
	JNZ         loop
	VZEROUPPER
	RET

// copyStrip lays n rows of a panel end to end.
// func copyStrip(to, from *float32, stride, n int)
TEXT ·copyStrip(SB), NOSPLIT, $0-32
	MOVQ to+0(FP), DI
	MOVQ from+8(FP), SI
	MOVQ stride+16(FP), AX
	MOVQ n+24(FP), CX

loop:
	VMOVUPS (SI), Y0
	VMOVUPS 32(SI), Y1
	VMOVUPS Y0, (DI)
	VMOVUPS Y1, 32(DI)
	LEAQ    (SI)(AX*4), SI
	ADDQ    $64, DI
	DECQ    CX
	JNZ     loop
	VZEROUPPER
	RET
