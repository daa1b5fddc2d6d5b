package parse

import "strings"

// lexer finds tokens as PostgreSQL's scanner does, as far as it matters here:
// it must agree on where strings, quoted names and comments end. Each character
// of an operator is a token of its own, and malformed tokens are the grammar's to report.
type lexer struct {
	text   string
	offset int
}

type tokenKind uint8

const (
	endToken tokenKind = iota
	wordToken
	quotedToken // a name in double quotes
	literalToken
	symbolToken
)

type token struct {
	kind  tokenKind
	text  string
	start int
}

func (t token) end() int { return t.start + len(t.text) }

// is reports whether t is a symbol or keyword, given in lower case.
func (t token) is(text string) bool {
	return len(t.text) == len(text) && strings.EqualFold(t.text, text)
}

func (t token) isName() bool { return t.kind == wordToken || t.kind == quotedToken }

// nesting is 1 for an opening bracket and -1 for a closing one.
func (t token) nesting() int {
	switch t.text {
	case "(", "[":
		return 1
	case ")", "]":
		return -1
	}
	return 0
}

func isDigit(c byte) bool { return '0' <= c && c <= '9' }

func isLetter(c byte) bool { return 'a' <= c|0x20 && c|0x20 <= 'z' || c == '_' || c >= 0x80 }

func isSpace(c byte) bool { return c == ' ' || c == '\t' || c == '\n' || c == '\r' || c == '\f' }

func (l *lexer) peek(ahead int) byte {
	if l.offset+ahead < len(l.text) {
		return l.text[l.offset+ahead]
	}
	return 0
}

func (l *lexer) skipWhile(accept func(byte) bool) {
	for l.offset < len(l.text) && accept(l.text[l.offset]) {
		l.offset++
	}
}

func (l *lexer) next() token {
	closed := l.skipSpace()
	start, kind := l.offset, literalToken
	switch c := l.peek(0); {
	case start == len(l.text):
		kind = endToken
	case !closed:
		l.offset = len(l.text)
	case c == '\'':
		l.skipString(false)
	case c|0x20 == 'e' && l.peek(1) == '\'':
		l.offset++
		l.skipString(true)
	case c == '"':
		kind = quotedToken
		l.skipQuoted('"', false)
	case c == '$':
		l.skipDollar()
	case isDigit(c) || c == '.' && isDigit(l.peek(1)):
		l.skipNumber()
	case isLetter(c):
		kind = wordToken
		l.skipWhile(func(c byte) bool { return isLetter(c) || isDigit(c) || c == '$' })
	default:
		kind = symbolToken
		l.offset++
	}
	return token{kind, l.text[start:l.offset], start}
}

// skipSpace skips white space and comments. It stops before a block comment that is never closed, and says so.
func (l *lexer) skipSpace() (closed bool) {
	for {
		switch l.skipWhile(isSpace); {
		case l.peek(0) == '-' && l.peek(1) == '-':
			l.skipWhile(func(c byte) bool { return c != '\n' && c != '\r' })
		case l.peek(0) == '/' && l.peek(1) == '*':
			if !l.skipBlockComment() {
				return false
			}
		default:
			return true
		}
	}
}

func (l *lexer) skipBlockComment() bool {
	depth := 0
	for at := l.offset; at+1 < len(l.text); at++ {
		switch l.text[at : at+2] {
		case "/*":
			depth, at = depth+1, at+1
		case "*/":
			if depth, at = depth-1, at+1; depth == 0 {
				l.offset = at + 1
				return true
			}
		}
	}
	return false
}

// skipString also skips the parts that continue a string on later lines, which keep its kind of escapes.
// In the grammar's library, unlike PostgreSQL, a comment between two parts ends the string.
func (l *lexer) skipString(backslashes bool) {
	for {
		l.skipQuoted('\'', backslashes)
		end := l.offset
		if l.skipWhile(isSpace); l.peek(0) != '\'' || !strings.ContainsAny(l.text[end:l.offset], "\n\r") {
			l.offset = end
			return
		}
	}
}

func (l *lexer) skipQuoted(quote byte, backslashes bool) {
	for l.offset++; l.offset < len(l.text); l.offset++ {
		switch c := l.text[l.offset]; {
		case c == '\\' && backslashes, c == quote && l.peek(1) == quote:
			l.offset++
		case c == quote:
			l.offset++
			return
		}
	}
	l.offset = len(l.text)
}

// skipDollar skips a parameter, a dollar-quoted string, or a lone dollar sign.
func (l *lexer) skipDollar() {
	start := l.offset
	if l.offset++; isDigit(l.peek(0)) {
		l.skipWhile(isDigit)
		return
	}
	if l.skipWhile(func(c byte) bool { return isLetter(c) || isDigit(c) }); l.peek(0) != '$' {
		l.offset = start + 1
		return
	}
	l.offset++
	delimiter := l.text[start:l.offset]
	if length := strings.Index(l.text[l.offset:], delimiter); length >= 0 {
		l.offset += length + len(delimiter)
	} else {
		l.offset = len(l.text)
	}
}

// skipNumber takes letters too: they are part of the number or make the grammar refuse it.
func (l *lexer) skipNumber() {
	inNumber := func(c byte) bool { return isDigit(c) || isLetter(c) }
	if l.skipWhile(inNumber); l.peek(0) == '.' && l.peek(1) != '.' {
		l.offset++
		l.skipWhile(inNumber)
	}
}
