package decimal

import (
	"bytes"
	"encoding/binary"
	"strings"

	"github.com/edgewire-db/edgewire/engine/sqlerr"
)

// The binary form of the protocol is a list of 16-bit words: the number of
// digit groups, the power of 10000 that the first one counts, a mark, the
// scale, and then the groups.
const binaryHeaderSize = 8

// infinityScale is what PostgreSQL sends as the scale of an infinity.
const infinityScale = 32

// Encode appends the protocol's binary form.
func (d Decimal) Encode(dst []byte) []byte {
	var buffer [digitBuffer]byte
	var digits []byte
	place, scale := 0, d.scale
	if d.IsInf() {
		scale = infinityScale
	} else if d.coefficient.Sign() != 0 {
		before := d.IntegerDigits()
		place = (before - 1) >> 2
		digits = bytes.TrimRight(d.appendDigits(append(buffer[:0], "000"[:-before&3]...)), "0")
		digits = append(digits, "000"[:-len(digits)&3]...)
	}
	for _, word := range [...]int{len(digits) / groupDigits, place, int(d.mark()), scale} {
		dst = binary.BigEndian.AppendUint16(dst, uint16(word))
	}
	for ; len(digits) > 0; digits = digits[groupDigits:] {
		var group uint16
		for _, digit := range digits[:groupDigits] {
			group = 10*group + uint16(digit-'0')
		}
		dst = binary.BigEndian.AppendUint16(dst, group)
	}
	return dst
}

// Decode reads the protocol's binary form. It drops any digits beyond the stated scale.
func Decode(data string) (Decimal, error) {
	if len(data) < binaryHeaderSize || len(data) < binaryHeaderSize+2*int(readUint16(data)) {
		return Decimal{}, sqlerr.New(sqlerr.ProtocolViolation, "insufficient data left in message")
	}
	count, place, mark, scale := int(readUint16(data)), int(int16(readUint16(data[2:]))), readUint16(data[4:]), int(readUint16(data[6:]))
	d, isSpecial := special(mark)
	switch {
	case !isSpecial && mark != markPositive && mark != markNegative:
		return d, errBinary("sign")
	case scale > MaxScale:
		return d, errBinary("scale")
	case len(data) > binaryHeaderSize+2*count:
		return d, sqlerr.New(sqlerr.InvalidBinaryRepresentation, "incorrect binary data format")
	}
	var digits strings.Builder
	digits.Grow(groupDigits * count)
	for groups := data[binaryHeaderSize:]; groups != ""; groups = groups[2:] {
		group := readUint16(groups)
		if group > 9999 {
			return d, errBinary("digit")
		}
		for unit := uint16(1000); unit > 0; unit /= 10 {
			digits.WriteByte(byte('0' + group/unit%10))
		}
	}
	if isSpecial {
		return d, nil
	}
	sent := groupDigits * (count - 1 - place)
	hidden := max(sent-scale, 0)
	d, err := fromDigits(digits.String()[:max(digits.Len()-hidden, 0)], "", sent-hidden)
	return d.widen(scale).withSign(mark == markNegative), err
}

func errBinary(part string) error {
	return sqlerr.New(sqlerr.InvalidBinaryRepresentation, `invalid %s in external "numeric" value`, part)
}
