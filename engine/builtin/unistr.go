package builtin

import (
	"strconv"
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/types"
)

func init() { function("unistr", takes{types.Text}, types.Text, try1(unistr)) }

func unistr(c *expr.Call, s string) (string, error) {
	built := c.Scratch[:0]
	for {
		plain, rest, found := strings.Cut(s, `\`)
		if built = append(built, plain...); !found {
			c.Scratch = built
			return c.Keep(built), nil
		}
		if s, found = strings.CutPrefix(rest, `\`); found {
			built = append(built, '\\')
			continue
		}
		r, rest, err := cutCodePoint(rest)
		if err == nil && utf16.IsSurrogate(r) {
			r, rest, err = cutSecondSurrogate(r, rest)
		}
		if err != nil {
			return "", err
		}
		built, s = utf8.AppendRune(built, r), rest
	}
}

// cutCodePoint reads what follows the backslash of an escape.
func cutCodePoint(s string) (r rune, rest string, err error) {
	digits := 4
	if marker := strings.IndexAny("u+U", s[:min(len(s), 1)]); marker >= 0 {
		digits, s = 4+2*marker, s[1:]
	}
	switch code, err := strconv.ParseUint(s[:min(len(s), digits)], 16, 32); {
	case err != nil || len(s) < digits:
		return 0, "", sqlerr.New(sqlerr.SyntaxError, "invalid Unicode escape").WithHint(`Unicode escapes must be \XXXX, \+XXXXXX, \uXXXX, or \UXXXXXXXX.`)
	case code == 0 || code > utf8.MaxRune:
		return 0, "", errParameter("invalid Unicode code point: %04X", code)
	default:
		return rune(code), s[digits:], nil
	}
}

func cutSecondSurrogate(first rune, s string) (r rune, rest string, err error) {
	if escape, found := strings.CutPrefix(s, `\`); found && !strings.HasPrefix(escape, `\`) {
		if r, rest, err = cutCodePoint(escape); err != nil {
			return 0, "", err
		}
	}
	if r = utf16.DecodeRune(first, r); r == utf8.RuneError {
		return 0, "", sqlerr.New(sqlerr.SyntaxError, "invalid Unicode surrogate pair")
	}
	return r, rest, nil
}
