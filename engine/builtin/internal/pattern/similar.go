package pattern

import (
	"strings"
	"unicode/utf8"

	"github.com/edgewire-db/edgewire/engine/sqlerr"
)

var similarSymbols = map[rune]string{'%': ".*", '_': ".", '(': "(?:", '\\': `\\`, '.': `\.`, '^': `\^`, '$': `\$`}

// separators stand for the two escaped quotes of SUBSTRING … SIMILAR. What comes
// before the first takes as little as it can, and what lies between them is captured.
var separators = [...]string{"){1,1}?(", "){1,1}(?:"}

// AppendSimilar translates a SIMILAR TO pattern, with an escape character or none, to a regular expression.
func AppendSimilar(dst []byte, pattern, escape string) ([]byte, error) {
	if utf8.RuneCountInString(escape) > 1 {
		return nil, errEscapeTooLong()
	}
	dst = append(dst, "^(?:"...)
	escaped, quotes := false, 0
	// depth counts the open brackets, the outermost of which ends at dst[:opened].
	depth, opened := 0, 0
	for _, r := range pattern {
		switch {
		case escaped && r == '"' && depth == 0:
			if quotes == len(separators) {
				return nil, sqlerr.New(sqlerr.InvalidUseOfEscapeCharacter,
					"SQL regular expression may not contain more than two escape-double-quote separators")
			}
			dst, quotes, escaped = append(dst, separators[quotes]...), quotes+1, false
		case escaped:
			dst, escaped = utf8.AppendRune(append(dst, '\\'), r), false
		case strings.ContainsRune(escape, r):
			escaped = true
		case r == '\\' || depth == 0 && similarSymbols[r] != "":
			dst = append(dst, similarSymbols[r]...)
		case r == '[':
			if dst, depth = append(dst, '['), depth+1; depth == 1 {
				opened = len(dst)
			}
		case r == ']' && depth > 0 && len(dst) > opened && string(dst[opened:]) != "^":
			dst, depth = append(dst, ']'), depth-1
		default:
			dst = utf8.AppendRune(dst, r)
		}
	}
	return append(dst, ")$"...), nil
}
