package parse

import (
	"slices"
	"strconv"
	"strings"
)

// Literal is a constant that Lift has taken out of a statement.
type Literal struct {
	// Text is the digits of an integer, or the content of a string.
	Text      string
	IsInteger bool
}

// mostLiterals leaves long lists of rows alone, which seldom come twice with the same length.
const mostLiterals = 64

// Lift replaces some constants of a query or a write by parameters, so that
// texts which differ only in those have one shape. It takes the ones on which
// neither the meaning nor the best plan depends: a plain integer or string that
// a column is said to equal, or that is an item of an INSERT's VALUES.
// It returns no literals if there are none to take.
func Lift(text string) (shape string, literals []Literal) {
	l := lexer{text: text}
	first := l.next()
	if !slices.ContainsFunc([]string{"select", "insert", "update", "delete", "with"}, first.is) {
		return "", nil
	}
	var built []byte
	var copied, depth, braces int
	inValues := false
	for second, before, t, after := (token{}), first, l.next(), l.next(); t.kind != endToken; second, before, t, after = before, t, after, l.next() {
		switch depth += t.nesting(); {
		case t.is(";") && after.kind != endToken, t.kind == literalToken && t.text[0] == '$':
			return "", nil
		case t.is("{"):
			braces++
		case t.is("}"):
			braces--
		case depth == 0 && t.kind == wordToken:
			inValues = first.is("insert") && t.is("values")
		case t.kind == literalToken:
			isCompared := second.isName() && (before.is("=") || before.is(":") && braces > 0 && depth > 0) && endsOperand(after)
			isItem := inValues && depth == 1 && (before.is("(") || before.is(",")) && (after.is(",") || after.is(")"))
			if literal, isPlain := plainLiteral(t.text); isPlain && (isCompared || isItem) {
				if literals = append(literals, literal); len(literals) > mostLiterals {
					return "", nil
				}
				built = append(append(built, text[copied:t.start]...), '$')
				built, copied = append(strconv.AppendInt(built, int64(len(literals)), 10), ' '), t.end()
			}
		}
	}
	if literals == nil {
		return "", nil
	}
	return string(append(built, text[copied:]...)), literals
}

func endsOperand(t token) bool {
	return t.kind == endToken || slices.ContainsFunc([]string{";", ")", "]", "}", ",", "and", "or", "where", "group", "order", "limit", "for", "returning"}, t.is)
}

func plainLiteral(text string) (_ Literal, isPlain bool) {
	if text[0] != '\'' {
		_, err := strconv.ParseUint(text, 10, 63)
		return Literal{text, true}, err == nil
	}
	content, isClosed := strings.CutSuffix(text[1:], "'")
	return Literal{Text: content}, isClosed && !strings.Contains(content, "'")
}
