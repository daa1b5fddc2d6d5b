package parse

import "strings"

// Redact returns a client's text without the literals that follow the word PASSWORD.
// It works on tokens, so that a statement with a mistake in it gives nothing away either.
func Redact(text string) string {
	var out strings.Builder
	copied, isSecret := 0, false
	for l := (lexer{text: text}); l.offset < len(text); {
		switch t := l.next(); {
		case isSecret && (t.kind == literalToken || t.kind == quotedToken):
			out.WriteString(text[copied:t.start] + "'********'")
			copied = t.end()
		case isSecret && (t.is("u") || t.is("n") || t.is("&") || t.is("=")): // as in U&'…'
		default:
			isSecret = t.is("password")
		}
	}
	return out.String() + text[copied:]
}
