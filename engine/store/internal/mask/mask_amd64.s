#include "textflag.h"

// A value is within the range if value - least, unsigned, is at most width:
// that is, if it equals the lesser of itself and width. Y0 holds least in
// every lane, and Y1 width.
#define WITHIN(offset, SUB, MIN, EQ, result) \
	VMOVDQU offset(SI), Y2; \
	SUB     Y0, Y2, Y2;     \
	MIN     Y1, Y2, result; \
	EQ      Y2, result, result

// func keep8(bits *uint64, values unsafe.Pointer, words int, least, width uint32)
TEXT ·keep8(SB), NOSPLIT, $0-32
	MOVQ         bits+0(FP), DI
	MOVQ         values+8(FP), SI
	MOVQ         words+16(FP), CX
	MOVL         least+24(FP), AX
	MOVL         width+28(FP), BX
	VMOVD        AX, X0
	VMOVD        BX, X1
	VPBROADCASTB X0, Y0
	VPBROADCASTB X1, Y1
	SHLQ         $1, CX

next32:
	WITHIN(0, VPSUBB, VPMINUB, VPCMPEQB, Y3)
	VPMOVMSKB Y3, AX
	ANDL      AX, (DI)
	ADDQ      $32, SI
	ADDQ      $4, DI
	DECQ      CX
	JNZ       next32
	VZEROUPPER
	RET

// func keep16(bits *uint64, values unsafe.Pointer, words int, least, width uint32)
TEXT ·keep16(SB), NOSPLIT, $0-32
	MOVQ         bits+0(FP), DI
	MOVQ         values+8(FP), SI
	MOVQ         words+16(FP), CX
	MOVL         least+24(FP), AX
	MOVL         width+28(FP), BX
	VMOVD        AX, X0
	VMOVD        BX, X1
	VPBROADCASTW X0, Y0
	VPBROADCASTW X1, Y1
	SHLQ         $1, CX

next32:
	WITHIN(0, VPSUBW, VPMINUW, VPCMPEQW, Y3)
	WITHIN(32, VPSUBW, VPMINUW, VPCMPEQW, Y4)
	VPACKSSWB Y4, Y3, Y3
	VPERMQ    $0xD8, Y3, Y3 // packing interleaves the halves
	VPMOVMSKB Y3, AX
	ANDL      AX, (DI)
	ADDQ      $64, SI
	ADDQ      $4, DI
	DECQ      CX
	JNZ       next32
	VZEROUPPER
	RET

// func keep32(bits *uint64, values unsafe.Pointer, words int, least, width uint32)
TEXT ·keep32(SB), NOSPLIT, $0-32
	MOVQ         bits+0(FP), DI
	MOVQ         values+8(FP), SI
	MOVQ         words+16(FP), CX
	MOVL         least+24(FP), AX
	MOVL         width+28(FP), BX
	VMOVD        AX, X0
	VMOVD        BX, X1
	VPBROADCASTD X0, Y0
	VPBROADCASTD X1, Y1
	SHLQ         $3, CX

next8:
	WITHIN(0, VPSUBD, VPMINUD, VPCMPEQD, Y3)
	VMOVMSKPS Y3, AX
	ANDB      AX, (DI)
	ADDQ      $32, SI
	INCQ      DI
	DECQ      CX
	JNZ       next8
	VZEROUPPER
	RET

// For each byte of the mask, list writes eight rows and keeps as many as it has bits.
//
// func list(rows *uint32, bits *uint64, words int, first uint32, table *[256][8]uint8) int
TEXT ·list(SB), NOSPLIT, $0-48
	MOVQ         rows+0(FP), DI
	MOVQ         bits+8(FP), SI
	MOVQ         words+16(FP), CX
	MOVL         first+24(FP), AX
	MOVQ         table+32(FP), BX
	VMOVD        AX, X0
	VPBROADCASTD X0, Y0 // the byte's first row
	MOVL         $8, AX
	VMOVD        AX, X1
	VPBROADCASTD X1, Y1
	SHLQ         $3, CX
	XORL         DX, DX

nextByte:
	MOVBLZX   (SI), AX
	VPMOVZXBD (BX)(AX*8), Y2
	VPADDD    Y0, Y2, Y2
	VMOVDQU   Y2, (DI)(DX*4)
	POPCNTL   AX, AX
	ADDQ      AX, DX
	VPADDD    Y1, Y0, Y0
	INCQ      SI
	DECQ      CX
	JNZ       nextByte
	VZEROUPPER
	MOVQ      DX, ret+40(FP)
	RET
