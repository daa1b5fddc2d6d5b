package ngql

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"
	"unicode/utf8"
)

type tokenKind uint8

const (
	endToken tokenKind = iota
	wordToken
	nameToken // in backticks
	numberToken
	stringToken
	symbolToken
)

type token struct {
	kind tokenKind
	// text is decoded, and raw as it was written.
	text, raw string
	line      int64
	// startsLine says that no token precedes it on its line, and no backslash continues the line before.
	startsLine bool
}

// maxToken keeps a quote that is never closed from taking a whole file into memory.
const maxToken = 64 << 20

// lexer reads tokens from a stream. Like the parser, it fails by a panic with a fault.
type lexer struct {
	in     *bufio.Reader
	repair func(string) (string, error)
	line   int64
	raw    []byte
}

type fault struct{ error }

// peek returns the byte at an offset, or 0 at the end.
func (l *lexer) peek(offset int) byte {
	ahead, err := l.in.Peek(offset + 1)
	if err == io.EOF {
		return 0
	} else if err != nil {
		panic(fault{err})
	}
	return ahead[offset]
}

func (l *lexer) isAtEnd() bool { return l.peek(0) == 0 && l.in.Buffered() == 0 }

func (l *lexer) take() byte {
	b := l.peek(0)
	_, _ = l.in.Discard(1) // peek has met any error
	if b == '\n' || b == '\r' && l.peek(0) != '\n' {
		l.line++
	}
	if l.raw = append(l.raw, b); len(l.raw) > maxToken {
		panic(fault{errors.New("a string or a comment is too long")})
	}
	return b
}

func (l *lexer) takeWhile(wanted func(byte) bool) {
	for !l.isAtEnd() && wanted(l.peek(0)) {
		l.take()
	}
}

// isAtHardSpace reports whether a no-break space is next, as in a script that was pasted from a web page.
func (l *lexer) isAtHardSpace() bool { return l.peek(0) == 0xC2 && l.peek(1) == 0xA0 }

func (l *lexer) continuesWord(b byte) bool { return isWordByte(b) && !l.isAtHardSpace() }

func isDigit(b byte) bool { return b-'0' <= 9 }

func isWordByte(b byte) bool { return isDigit(b) || b|0x20-'a' < 26 || b == '_' || b >= utf8.RuneSelf }

// skipSpace also passes over comments, and the console's own commands such as :sleep.
func (l *lexer) skipSpace(startsStatement bool) (startsLine bool) {
	for isContinued := false; ; l.raw = l.raw[:0] {
		switch b := l.peek(0); {
		case b == '\n' || b == '\r':
			startsLine = startsLine || !isContinued
			l.take()
		case b == ' ' || b == '\t' || b == '\\':
			isContinued = l.take() == '\\' || isContinued
		case l.isAtHardSpace():
			l.take()
			l.take()
		case b == '#', b == '/' && l.peek(1) == '/', b == '-' && l.peek(1) == '-' && l.peek(2) == ' ',
			b == '`' && l.peek(1) == '`' && l.peek(2) == '`', b == ':' && startsStatement:
			l.takeWhile(func(b byte) bool { return b != '\n' && b != '\r' })
		case b == '/' && l.peek(1) == '*':
			for len(l.raw) < len("/**/") || string(l.raw[len(l.raw)-2:]) != "*/" {
				if l.isAtEnd() {
					panic(fault{errors.New("a comment is never closed")})
				}
				l.take()
			}
		default:
			return startsLine
		}
	}
}

func (l *lexer) next(startsStatement bool) token {
	l.raw = l.raw[:0]
	t := token{startsLine: l.skipSpace(startsStatement)}
	t.line = l.line
	switch b := l.peek(0); {
	case l.isAtEnd():
		return t
	case b == '"' || b == '\'' || b == '`':
		if t.kind = stringToken; b == '`' {
			t.kind = nameToken
		}
		l.takeQuoted(t.line)
	case isDigit(b) || b == '.' && isDigit(l.peek(1)):
		t.kind = numberToken
		l.takeWhile(func(b byte) bool {
			isExponentSign := (b == '-' || b == '+') && l.raw[len(l.raw)-1]|0x20 == 'e' && !strings.ContainsAny(string(l.raw), "xX")
			return l.continuesWord(b) || b == '.' || isExponentSign
		})
	case isWordByte(b):
		t.kind = wordToken
		l.takeWhile(l.continuesWord)
	default:
		if t.kind = symbolToken; l.take() == '-' && l.peek(0) == '>' {
			l.take()
		}
	}
	var err error
	if t.raw, err = l.repair(string(l.raw)); err != nil {
		panic(fault{fmt.Errorf("%.100q %w", t.raw, err)})
	}
	if t.text = t.raw; t.kind == stringToken || t.kind == nameToken {
		t.text = unescape(t.raw[1 : len(t.raw)-1])
	}
	return t
}

func (l *lexer) takeQuoted(line int64) {
	for quote := l.take(); !l.isAtEnd(); {
		switch l.take() {
		case quote:
			return
		case '\\':
			l.take()
		}
	}
	l.line = line
	panic(fault{errors.New("a quote is never closed")})
}

func unescape(text string) string {
	var plain strings.Builder
	for {
		before, rest, found := strings.Cut(text, `\`)
		if plain.WriteString(before); !found || rest == "" {
			return plain.String()
		}
		if r, isRune, tail, err := strconv.UnquoteChar(`\`+rest, 0); err != nil {
			plain.WriteByte(rest[0])
			text = rest[1:]
		} else if text = tail; isRune {
			plain.WriteRune(r)
		} else {
			plain.WriteByte(byte(r))
		}
	}
}
