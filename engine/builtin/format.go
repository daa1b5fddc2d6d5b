package builtin

import (
	"math"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/types"
)

func init() {
	takesNulls(stable(function("format", takes{types.Text}, types.Text, ByRow(formatText))))
	variadic(takesNulls(stable(function("format", takes{types.Text, types.Any}, types.Text, ByRow(formatText)))))
}

// formatter expands the specifiers of format(): %[position$][-][width|*[position$]]type.
type formatter struct {
	call *expr.Call
	args []types.Value
	rest string
	// last is the position of the argument that was used last.
	last int
}

func formatText(c *expr.Call, args []types.Value) (_ types.Value, err error) {
	if args[0].Null {
		return types.Null, nil
	}
	f, built := formatter{call: c, args: args, rest: args[0].Str}, c.Scratch[:0]
	for {
		plain, rest, found := strings.Cut(f.rest, "%")
		if built, f.rest = append(built, plain...), rest; !found {
			return builtValue(c, built)
		}
		if f.take("%") {
			built = append(built, '%')
		} else if built, err = f.appendSpecifier(built); err != nil {
			return types.Value{}, err
		}
	}
}

func errParameter(message string, args ...any) *sqlerr.Error {
	return sqlerr.New(sqlerr.InvalidParameterValue, message, args...)
}

func errFormatRange() error {
	return sqlerr.New(sqlerr.NumericValueOutOfRange, "number is out of range")
}

const formatHint = `For a single "%%" use "%%%%".`

func (f *formatter) take(prefix string) (taken bool) {
	f.rest, taken = strings.CutPrefix(f.rest, prefix)
	return taken
}

// number reads digits, or gives -1 if there are none.
func (f *formatter) number() (int, error) {
	rest := strings.TrimLeft(f.rest, "0123456789")
	digits := f.rest[:len(f.rest)-len(rest)]
	if f.rest = rest; digits == "" {
		return -1, nil
	}
	n, err := strconv.ParseInt(digits, 10, 32)
	if err != nil {
		return 0, errFormatRange()
	}
	return int(n), nil
}

// position reads n$, or reads nothing and gives 0.
func (f *formatter) position() (int, error) {
	before := f.rest
	n, err := f.number()
	switch {
	case err != nil:
		return 0, err
	case n < 0 || !f.take("$"):
		f.rest = before
		return 0, nil
	case n == 0:
		return 0, errParameter("format specifies argument 0, but arguments are numbered from 1")
	}
	return n, nil
}

// argument gives the text of the argument at a position, or of the next one for 0.
func (f *formatter) argument(position int) (types.Value, error) {
	if f.last++; position > 0 {
		f.last = position
	}
	if f.last >= len(f.args) {
		return types.Value{}, errParameter("too few arguments for format()")
	}
	v, t := f.args[f.last], f.call.ArgTypes[f.last]
	if v.Null || t.Category == types.StringCategory {
		return v, nil
	}
	var buffer [32]byte
	return types.StrValue(f.call.Keep(t.Format(f.call.Env.Style, buffer[:0], v))), nil
}

type formatSpecifier struct {
	position, width int
	alignLeft       bool
	// widthPosition is that of the argument that holds the width, or -1.
	widthPosition int
	kind          rune
}

func (f *formatter) specifier() (s formatSpecifier, err error) {
	if s.position, err = f.position(); err != nil {
		return s, err
	}
	for f.take("-") {
		s.alignLeft = true
	}
	if s.widthPosition = -1; f.take("*") {
		s.widthPosition, err = f.position()
	} else {
		s.width, err = f.number()
	}
	var size int
	s.kind, size = utf8.DecodeRuneInString(f.rest)
	f.rest = f.rest[size:]
	switch {
	case err != nil:
	case size == 0:
		err = errParameter("unterminated format() type specifier").WithHint(formatHint)
	case s.widthPosition == 0 && s.kind >= '0' && s.kind <= '9':
		err = errParameter(`width argument position must be ended by "$"`)
	case s.kind != 's' && s.kind != 'I' && s.kind != 'L':
		err = errParameter(`unrecognized format() type specifier "%c"`, s.kind).WithHint(formatHint)
	}
	return s, err
}

// takeWidth reads a specifier's width from its argument, where a negative one aligns left.
func (f *formatter) takeWidth(s *formatSpecifier) error {
	width, err := f.argument(s.widthPosition)
	if err != nil || width.Null {
		return err
	}
	if width, err = types.Int4.Parse(f.call.Env.Style, width.Str); width.Int == math.MinInt32 {
		return errFormatRange()
	}
	s.width, s.alignLeft = int(max(width.Int, -width.Int)), s.alignLeft || width.Int < 0
	return err
}

func (f *formatter) appendSpecifier(dst []byte) ([]byte, error) {
	s, err := f.specifier()
	if err == nil && s.widthPosition >= 0 {
		err = f.takeWidth(&s)
	}
	if err != nil {
		return nil, err
	}
	v, err := f.argument(s.position)
	start := len(dst)
	switch {
	case err != nil:
		return nil, err
	case s.kind == 's':
		dst = append(dst, v.Str...)
	case s.kind == 'L':
		dst = appendLiteral(dst, v)
	case v.Null:
		return nil, sqlerr.New(sqlerr.NullValueNotAllowed, "null values cannot be formatted as an SQL identifier")
	default:
		dst = appendIdent(dst, v.Str)
	}
	end, missing := len(dst), max(s.width-utf8.RuneCount(dst[start:]), 0)
	if err := types.CheckValueGrowth(start, end-start+missing); err != nil {
		return nil, err
	}
	dst = append(dst, make([]byte, missing)...)
	padding := dst[end:]
	if !s.alignLeft {
		copy(dst[start+missing:], dst[start:end])
		padding = dst[start : start+missing]
	}
	for i := range padding {
		padding[i] = ' '
	}
	return dst, nil
}
