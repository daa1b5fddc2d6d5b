package builtin

import (
	"crypto/md5"
	"crypto/rand"
	"crypto/sha256"
	"crypto/sha512"
	"encoding/base64"
	"encoding/hex"
	"fmt"
	"hash"
	"math/bits"
	"strings"
	"unicode/utf8"

	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/types"
)

func init() {
	text, bytea, int4 := types.Text, types.Bytea, types.Int4
	for _, t := range textAndBytea {
		function("md5", takes{t}, text, try1(func(c *expr.Call, s string) (string, error) {
			sum := md5.Sum([]byte(s))
			return keepBuilt(c)(hex.AppendEncode(c.Scratch[:0], sum[:]), nil)
		}))
	}
	for name, newHash := range map[string]func() hash.Hash{"sha224": sha256.New224, "sha256": sha256.New, "sha384": sha512.New384, "sha512": sha512.New} {
		function(name, takes{bytea}, bytea, nil).NewKernel = func() expr.Kernel {
			h := newHash()
			return try1(func(c *expr.Call, s string) (string, error) {
				c.Scratch = append(c.Scratch[:0], s...)
				h.Reset()
				h.Write(c.Scratch)
				return keepBuilt(c)(h.Sum(c.Scratch[:0]), nil)
			})
		}
	}
	function("encode", takes{bytea, text}, text, try2(encodeBytes))
	function("decode", takes{text, text}, bytea, try2(decodeBytes))
	stable(function("convert_from", takes{bytea, types.Name}, text, try2(convertUTF8)))
	stable(function("convert_to", takes{text, types.Name}, bytea, try2(convertUTF8)))

	function("get_byte", takes{bytea, int4}, int4, bitField(8).getter())
	function("get_bit", takes{bytea, types.Int8}, int4, bitField(1).getter())
	function("set_byte", takes{bytea, int4, int4}, bytea, ByRow(bitField(8).set))
	function("set_bit", takes{bytea, types.Int8, int4}, bytea, ByRow(bitField(1).set))
	function("bit_count", takes{bytea}, types.Int8, map1(func(s string) (count int64) {
		for _, b := range []byte(s) {
			count += int64(bits.OnesCount8(b))
		}
		return count
	}))

	function("gen_random_uuid", nil, types.UUID, ByRow(randomUUID)).Volatility = expr.Volatile
}

func randomUUID(c *expr.Call, _ []types.Value) (types.Value, error) {
	id := append(c.Scratch[:0], make([]byte, types.UUID.Size)...)
	rand.Read(id)
	id[6], id[8] = id[6]&0x0F|0x40, id[8]&0x3F|0x80 // version 4, variant 1
	return builtValue(c, id)
}

// base64LineBytes is how many bytes make a line of 76 characters.
const base64LineBytes = 57

func encodeBytes(c *expr.Call, data, format string) (_ string, err error) {
	built := c.Scratch[:0]
	switch strings.ToLower(format) {
	case "hex":
		if err = types.CheckValueSize(2 * len(data)); err == nil {
			built = hex.AppendEncode(built, []byte(data))
		}
	case "base64":
		for ; len(data) >= base64LineBytes && len(built) <= types.MaxValueSize; data = data[base64LineBytes:] {
			built = append(base64.StdEncoding.AppendEncode(built, []byte(data[:base64LineBytes])), '\n')
		}
		built = base64.StdEncoding.AppendEncode(built, []byte(data[:len(data)%base64LineBytes]))
	case "escape":
		for i := 0; i < len(data) && len(built) <= types.MaxValueSize; i++ {
			switch b := data[i]; {
			case b == 0 || b >= utf8.RuneSelf:
				built = fmt.Appendf(built, `\%03o`, b)
			case b == '\\':
				built = append(built, b, b)
			default:
				built = append(built, b)
			}
		}
	default:
		err = errEncodingName(format)
	}
	return keepBuilt(c)(built, err)
}

func errEncodingName(format string) error {
	return sqlerr.New(sqlerr.InvalidParameterValue, `unrecognized encoding: "%s"`, format)
}

var byteDecoders = map[string]func(dst []byte, text string) ([]byte, error){
	"hex": types.DecodeHex, "base64": decodeBase64, "escape": types.DecodeEscaped,
}

func decodeBytes(c *expr.Call, text, format string) (string, error) {
	decode := byteDecoders[strings.ToLower(format)]
	if decode == nil {
		return "", errEncodingName(format)
	}
	return keepBuilt(c)(decode(c.Scratch[:0], text))
}

// decodeBase64 differs from package base64 in skipping all white space, and in saying what is wrong.
func decodeBase64(dst []byte, text string) ([]byte, error) {
	const alphabet = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/"
	group, count, size := 0, 0, 3
	for _, r := range text {
		digit := strings.IndexRune(alphabet, r)
		switch {
		case strings.ContainsRune(" \t\n\r", r):
			continue
		case r == '=' && size == 3 && count < 2:
			return nil, sqlerr.New(sqlerr.InvalidParameterValue, `unexpected "=" while decoding base64 sequence`)
		case r == '=' && size == 3:
			size = count - 1
		case r != '=' && digit < 0:
			return nil, sqlerr.New(sqlerr.InvalidParameterValue, `invalid symbol "%c" found while decoding base64 sequence`, r)
		}
		if group, count = group<<6|max(digit, 0), count+1; count == 4 {
			dst = append(dst, []byte{byte(group >> 16), byte(group >> 8), byte(group)}[:size]...)
			group, count = 0, 0
		}
	}
	if count != 0 {
		return nil, sqlerr.New(sqlerr.InvalidParameterValue, "invalid base64 end sequence").
			WithHint("Input data is missing padding, is truncated, or is otherwise corrupted.")
	}
	return dst, nil
}

func convertUTF8(_ *expr.Call, s, encoding string) (string, error) {
	for _, name := range [...]string{"utf8", "utf-8", "utf_8", "unicode"} {
		if strings.EqualFold(encoding, name) {
			return s, types.CheckEncoding(s)
		}
	}
	return "", sqlerr.Unsupported(`conversion between UTF8 and encoding "%s"`, encoding)
}

// bitField numbers the parts of a bytea that have this many bits, the least significant of a byte first.
type bitField int64

func (width bitField) locate(s string, index int64) (at, shift int64, err error) {
	if count := int64(len(s)) * 8 / int64(width); index < 0 || index >= count {
		return 0, 0, sqlerr.New(sqlerr.ArraySubscriptError, "index %d out of valid range, 0..%d", index, count-1)
	}
	return index * int64(width) / 8, index * int64(width) % 8, nil
}

func (width bitField) getter() expr.Kernel {
	return try2(func(_ *expr.Call, s string, index int64) (int64, error) {
		at, shift, err := width.locate(s, index)
		if err != nil {
			return 0, err
		}
		return int64(s[at]) >> shift & (1<<width - 1), nil
	})
}

func (width bitField) set(c *expr.Call, args []types.Value) (types.Value, error) {
	at, shift, err := width.locate(args[0].Str, args[1].Int)
	if err != nil {
		return types.Value{}, err
	}
	if width == 1 && args[2].Int&^1 != 0 {
		return types.Value{}, sqlerr.New(sqlerr.InvalidParameterValue, "new bit must be 0 or 1")
	}
	built := append(c.Scratch[:0], args[0].Str...)
	built[at] = built[at]&^(byte(1<<width-1)<<shift) | byte(args[2].Int)<<shift
	return builtValue(c, built)
}
