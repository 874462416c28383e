// Go's assembler lacks these instructions on four lanes of 32 bits. They take the numbers
// of their registers, with the result's first, as Arm's manual writes them.
#define ON_TWO(code, d, n, m) WORD $(code | (m)<<16 | (n)<<5 | (d))

#define ADD4(d, n, m)          ON_TWO(0x4e20d400, d, n, m) // FADD
#define SUBTRACT4(d, n, m)     ON_TWO(0x4ea0d400, d, n, m) // FSUB
#define MULTIPLY4(d, n, m)     ON_TWO(0x6e20dc00, d, n, m) // FMUL
#define DIVIDE4(d, n, m)       ON_TWO(0x6e20fc00, d, n, m) // FDIV
#define MAX4(d, n, m)          ON_TWO(0x4e20f400, d, n, m) // FMAX
#define GREATER4(d, n, m)      ON_TWO(0x6ea0e400, d, n, m) // FCMGT
#define ADD_PAIRS4(d, n, m)    ON_TWO(0x6e20d400, d, n, m) // FADDP
#define MAX_PAIRS4(d, n, m)    ON_TWO(0x6e20f400, d, n, m) // FMAXP
#define SHIFT_LEFT4(d, n, m)   ON_TWO(0x6ea04400, d, n, m) // USHL
#define NEAREST_INTEGER4(d, n) ON_TWO(0x4e21a800, d, n, 0) // FCVTNS
#define FROM_INTEGER4(d, n)    ON_TWO(0x4e21d800, d, n, 0) // SCVTF

#define ZERO(v) VEOR v.B16, v.B16, v.B16
