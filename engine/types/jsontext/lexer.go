package jsontext

import (
	"strconv"
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/edgewire-db/edgewire/engine/sqlerr"
)

func errSyntax(detail string, args ...any) error {
	return sqlerr.New(sqlerr.InvalidTextRepresentation, "invalid input syntax for type json").WithDetail(detail, args...)
}

func errToken(token string) error { return errSyntax(`Token "%s" is invalid.`, token) }

// cutToken reads the first token of a text, which is "" at its end.
func cutToken(text string) (token, rest string, err error) {
	for text != "" && (text[0] == ' ' || text[0] == '\n' || text[0] == '\t' || text[0] == '\r') {
		text = text[1:]
	}
	if text == "" {
		return "", "", nil
	}
	length, valid := 1, true
	switch c := text[0]; {
	case c == '{' || c == '}' || c == '[' || c == ']' || c == ',' || c == ':':
	case c == '"':
		length, err = scanString(text)
	case c == '-' || isDigit(c):
		length, valid = scanNumber(text)
	default:
		length = max(wordEnd(text, 0), 1)
		valid = text[:length] == "true" || text[:length] == "false" || text[:length] == "null"
	}
	if !valid {
		err = errToken(text[:length])
	}
	return text[:length], text[length:], err
}

func isDigit(c byte) bool { return c-'0' < 10 }

func wordEnd(text string, at int) int {
	for at < len(text) && (isDigit(text[at]) || (text[at]|0x20)-'a' < 26 || text[at] == '_' || text[at] >= utf8.RuneSelf) {
		at++
	}
	return at
}

// IsNumber reports whether text is a JSON number.
func IsNumber(text string) bool {
	length, valid := scanNumber(text)
	return valid && length == len(text)
}

func scanNumber(text string) (length int, valid bool) {
	take := func(set string) bool {
		taken := length < len(text) && strings.IndexByte(set, text[length]) >= 0
		if taken {
			length++
		}
		return taken
	}
	digits := func() bool {
		start := length
		for length < len(text) && isDigit(text[length]) {
			length++
		}
		return length > start
	}
	take("-")
	valid = take("0") || digits()
	if take(".") {
		valid = digits() && valid
	}
	if take("eE") {
		take("+-")
		valid = digits() && valid
	}
	end := wordEnd(text, length)
	return end, valid && end == length
}

func scanString(text string) (length int, err error) {
	for at := 1; at < len(text); at++ {
		switch c := text[at]; {
		case c == '"':
			return at + 1, nil
		case c < ' ':
			return 0, errSyntax("Character with value 0x%02x must be escaped.", c)
		case c != '\\' || at+1 == len(text):
		case text[at+1] == 'u':
			if _, ok := unicodeEscape(text[at:]); !ok {
				return 0, errSyntax(`"\u" must be followed by four hexadecimal digits.`)
			}
		case strings.IndexByte(escapeLetters, text[at+1]) < 0:
			r, _ := utf8.DecodeRuneInString(text[at+1:])
			return 0, errSyntax(`Escape sequence "\%c" is invalid.`, r)
		default:
			at++
		}
	}
	return 0, errToken(text)
}

const unicodeEscapeLength = len(`\u0000`)

func unicodeEscape(text string) (r rune, ok bool) {
	if len(text) < unicodeEscapeLength || !strings.HasPrefix(text, `\u`) {
		return 0, false
	}
	code, err := strconv.ParseUint(text[2:unicodeEscapeLength], 16, 16)
	return rune(code), err == nil
}

// unescape replaces the escapes in valid JSON by what they stand for.
func unescape(text string) (string, error) {
	var plain strings.Builder
	plain.Grow(len(text))
	for {
		at := strings.IndexByte(text, '\\')
		if at < 0 {
			plain.WriteString(text)
			return plain.String(), nil
		}
		plain.WriteString(text[:at])
		r, isUnicode := unicodeEscape(text[at:])
		if !isUnicode {
			plain.WriteByte(escapedBytes[strings.IndexByte(escapeLetters, text[at+1])])
			text = text[at+2:]
			continue
		}
		switch text = text[at+unicodeEscapeLength:]; {
		case r == 0:
			return "", sqlerr.New(sqlerr.UntranslatableCharacter, "unsupported Unicode escape sequence").
				WithDetail(`\u0000 cannot be converted to text.`)
		case utf16.IsSurrogate(r):
			low, _ := unicodeEscape(text)
			if r = utf16.DecodeRune(r, low); r == utf8.RuneError {
				return "", errSyntax("Unicode low surrogate must follow a high surrogate.")
			}
			text = text[unicodeEscapeLength:]
		}
		plain.WriteRune(r)
	}
}

// CheckEscapes refuses valid JSON that has an escape which no text can hold: \u0000, or half a surrogate pair.
func CheckEscapes(text string) (err error) {
	if strings.Contains(text, `\u`) {
		_, err = unescape(text)
	}
	return err
}
