package decimal

import (
	"bytes"
	"encoding/binary"
	"math/bits"
)

// The marks of a value's kind, in both the packed and the binary form.
const (
	markPositive    = 0x0000
	markNegative    = 0x4000
	markNaN         = 0xC000
	markInf         = 0xD000
	markNegativeInf = 0xF000
)

func (d Decimal) mark() uint16 {
	return [...]uint16{markNegativeInf, markNegative, markPositive, markPositive, markInf, markNaN}[d.rank()]
}

func special(mark uint16) (d Decimal, ok bool) {
	switch mark {
	case markInf:
		return Inf(1), true
	case markNegativeInf:
		return Inf(-1), true
	}
	return NaN(), mark == markNaN
}

// Pack appends the form that values have in vectors and on disk. d must pass Check.
//
//	2 bytes, big-endian   the scale, plus 0x4000 if the number is negative;
//	                      or 0xC000 for NaN, 0xD000 for Infinity, 0xF000 for -Infinity
//	the rest, big-endian  the coefficient, with no leading zero byte: none at all for 0
//
// Two values pack alike exactly if they print alike.
func (d Decimal) Pack(dst []byte) []byte {
	dst = binary.BigEndian.AppendUint16(dst, d.mark()|uint16(d.scale))
	if !d.coefficient.IsUint64() {
		start := len(dst)
		dst = append(dst, make([]byte, (d.coefficient.BitLen()+7)/8)...)
		d.coefficient.FillBytes(dst[start:])
		return dst
	}
	c := d.coefficient.Uint64()
	unused := bits.LeadingZeros64(c) / 8
	dst = binary.BigEndian.AppendUint64(dst, c<<(8*unused))
	return dst[:len(dst)-unused]
}

// Unpack reads what Pack wrote.
func Unpack(packed string) Decimal {
	header, magnitude := readUint16(packed), packed[2:]
	if header >= markNaN {
		d, _ := special(header)
		return d
	}
	d := Decimal{scale: int(header & MaxScale), negative: header&markNegative != 0}
	if len(magnitude) > 8 {
		d.coefficient.SetBytes([]byte(magnitude))
		return d
	}
	var c uint64
	for i := range len(magnitude) {
		c = c<<8 | uint64(magnitude[i])
	}
	d.coefficient.SetUint64(c)
	return d
}

func readUint16(s string) uint16 { return uint16(s[0])<<8 | uint16(s[1]) }

// SortKey appends bytes that compare as Cmp does: the class of the value, the
// place of its first digit, and its digits without trailing zeros.
func (d Decimal) SortKey(dst []byte) []byte {
	dst = append(dst, byte(d.rank()))
	if d.coefficient.Sign() == 0 {
		return dst
	}
	start := len(dst)
	dst = d.appendDigits(append(dst, 0, 0, 0, 0))
	digits := dst[start+4:]
	binary.BigEndian.PutUint32(dst[start:], uint32(len(digits)-d.scale+MaxScale))
	dst = dst[:start+4+len(bytes.TrimRight(digits, "0"))]
	if !d.negative {
		return dst
	}
	for i := start; i < len(dst); i++ {
		dst[i] ^= 0xFF
	}
	return append(dst, 0xFF) // so that -1 follows -1.5
}
