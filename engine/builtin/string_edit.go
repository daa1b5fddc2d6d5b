package builtin

import (
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/types"
)

func init() {
	text, int4 := types.Text, types.Int4
	function("left", takes{text, int4}, text, map2(func(s string, n int64) string {
		if n < 0 {
			n += characters.count(s)
		}
		return s[:characters.offset(s, n)]
	}))
	function("right", takes{text, int4}, text, map2(func(s string, n int64) string {
		if n >= 0 {
			n -= characters.count(s)
		}
		return s[characters.offset(s, -n):]
	}))
	for _, args := range []takes{{text, int4}, {text, int4, text}} {
		function("lpad", args, text, padKernel(true))
		function("rpad", args, text, padKernel(false))
	}
	function("repeat", takes{text, int4}, text, try2(func(_ *expr.Call, s string, count int64) (string, error) {
		if err := types.CheckValueSize(len(s) * int(count)); err != nil {
			return "", err
		}
		return strings.Repeat(s, int(max(count, 0))), nil
	}))
	function("reverse", takes{text}, text, try1(reverseText))
	function("initcap", takes{text}, text, try1(initialCapitals))
	function("translate", takes{text, text, text}, text, nil).NewKernel = newTranslator
	hasPrefix := map2(func(s, prefix string) int64 { return types.BoolInt(strings.HasPrefix(s, prefix)) })
	function("starts_with", takes{text, text}, types.Bool, hasPrefix)
	operator("^@", takes{text, text}, types.Bool, hasPrefix)
	function("ascii", takes{text}, int4, map1(func(s string) int64 {
		for _, r := range s {
			return int64(r)
		}
		return 0
	}))
	function("chr", takes{int4}, text, try1(characterOf))
	function("to_hex", takes{int4}, text, hexKernel(math.MaxUint32))
	function("to_hex", takes{types.Int8}, text, hexKernel(math.MaxUint64))

	composed := []*expr.Expr{expr.NewConstant(text, types.StrValue("NFC"))}
	function("normalize", takes{text, text}, text, try2(func(_ *expr.Call, s, name string) (string, error) {
		form, err := normalForm(name)
		return form.String(s), err
	})).Defaults = composed
	function("is_normalized", takes{text, text}, types.Bool, try2(func(_ *expr.Call, s, name string) (int64, error) {
		form, err := normalForm(name)
		return types.BoolInt(form.IsNormalString(s)), err
	})).Defaults = composed

	for name, wanted := range map[string]bool{"num_nulls": true, "num_nonnulls": false} {
		variadic(takesNulls(function(name, takes{types.Any}, int4, ByRow(func(_ *expr.Call, args []types.Value) (count types.Value, _ error) {
			for _, arg := range args {
				count.Int += types.BoolInt(arg.Null == wanted)
			}
			return count, nil
		}))))
	}
}

// padSize bounds the bytes of a padded string. Like PostgreSQL, it refuses a length that could pass a gigabyte.
func padSize(length int, s, fill string) int {
	if worst := length * utf8.UTFMax; worst > types.MaxValueSize || utf8.RuneCountInString(fill) < len(fill) {
		return worst
	}
	return length + len(s) - utf8.RuneCountInString(s)
}

func padKernel(left bool) expr.Kernel {
	return ByRow(func(c *expr.Call, args []types.Value) (types.Value, error) {
		s, length, fill := args[0].Str, args[1].Int, " "
		if len(args) > 2 {
			fill = args[2].Str
		}
		missing := length - characters.count(s)
		if missing <= 0 || fill == "" {
			return types.StrValue(s[:characters.offset(s, length)]), nil
		}
		if err := types.CheckValueSize(padSize(int(length), s, fill)); err != nil {
			return types.Value{}, err
		}
		built, period := c.Scratch[:0], characters.count(fill)
		if !left {
			built, s = append(built, s...), ""
		}
		for ; missing > 0; missing -= period {
			built = append(built, fill[:characters.offset(fill, missing)]...)
		}
		return builtValue(c, append(built, s...))
	})
}

func reverseText(c *expr.Call, s string) (string, error) {
	built := c.Scratch[:0]
	for s != "" {
		_, size := utf8.DecodeLastRuneInString(s)
		built, s = append(built, s[len(s)-size:]...), s[:len(s)-size]
	}
	return keepBuilt(c)(built, nil)
}

func initialCapitals(c *expr.Call, s string) (string, error) {
	built, inWord := append(c.Scratch[:0], s...), false
	for i, b := range built {
		lower := b | ('a' - 'A')
		isLetter := 'a' <= lower && lower <= 'z'
		if isLetter && inWord {
			built[i] = lower
		} else if isLetter {
			built[i] = lower - ('a' - 'A')
		}
		inWord = isLetter || '0' <= b && b <= '9'
	}
	return keepBuilt(c)(built, nil)
}

func newTranslator() expr.Kernel {
	var from, to string
	substitutes := map[rune]string{}
	return ByRow(func(c *expr.Call, args []types.Value) (types.Value, error) {
		if args[1].Str != from || args[2].Str != to {
			from, to = args[1].Str, args[2].Str
			clear(substitutes)
			rest := to
			for _, r := range from {
				size := characters.offset(rest, 1)
				if _, known := substitutes[r]; !known {
					substitutes[r] = rest[:size]
				}
				rest = rest[size:]
			}
		}
		built := slices.Grow(c.Scratch[:0], len(args[0].Str))
		for _, r := range args[0].Str {
			if substitute, ok := substitutes[r]; ok {
				built = append(built, substitute...)
			} else {
				built = utf8.AppendRune(built, r)
			}
			if len(built) > types.MaxValueSize {
				break
			}
		}
		return builtValue(c, built)
	})
}

func characterOf(c *expr.Call, code int64) (string, error) {
	switch {
	case code < 0:
		return "", sqlerr.New(sqlerr.InvalidParameterValue, "character number must be positive")
	case code == 0:
		return "", sqlerr.New(sqlerr.ProgramLimitExceeded, "null character not permitted")
	case code > utf8.MaxRune:
		return "", sqlerr.New(sqlerr.ProgramLimitExceeded, "requested character too large for encoding: %d", code)
	case utf16.IsSurrogate(rune(code)):
		return "", sqlerr.New(sqlerr.ProgramLimitExceeded, "requested character not valid for encoding: %d", code)
	}
	return keepBuilt(c)(utf8.AppendRune(c.Scratch[:0], rune(code)), nil)
}

func hexKernel(mask uint64) expr.Kernel {
	return try1(func(c *expr.Call, i int64) (string, error) {
		return keepBuilt(c)(strconv.AppendUint(c.Scratch[:0], uint64(i)&mask, 16), nil)
	})
}

var normalForms = map[string]norm.Form{"NFC": norm.NFC, "NFD": norm.NFD, "NFKC": norm.NFKC, "NFKD": norm.NFKD}

func normalForm(name string) (norm.Form, error) {
	form, ok := normalForms[strings.ToUpper(name)]
	if !ok {
		return form, sqlerr.New(sqlerr.InvalidParameterValue, "invalid normalization form: %s", name)
	}
	return form, nil
}
