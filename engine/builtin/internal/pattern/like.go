// Package pattern matches strings against PostgreSQL's three kinds of pattern:
// LIKE, SIMILAR TO and regular expressions. No match takes exponential time in
// the length of its text, and a long one can be interrupted.
package pattern

import (
	"strings"
	"unicode/utf8"

	"github.com/edgewire-db/edgewire/engine/sqlerr"
)

// Like is a compiled LIKE pattern.
type Like struct {
	// segments are what lies between the percent signs.
	segments []segment
	// binary makes an underscore stand for a byte, not a character.
	binary bool
	// dangling marks a pattern that ends in its escape character, which is an
	// error only for a text that gets that far.
	dangling bool
	watchdog
}

type segment []piece

// piece matches skip characters, then a literal.
type piece struct {
	skip    int
	literal string
}

// CompileLike compiles a pattern whose escape character is the backslash. A long
// match calls interrupted from time to time, and stops at its error.
func CompileLike(pattern string, binary bool, interrupted func() error) *Like {
	like := &Like{binary: binary, watchdog: watchdog{interrupted: interrupted}}
	var current segment
	var literal []byte
	skip := 0
	endPiece := func() {
		current, skip, literal = append(current, piece{skip, string(literal)}), 0, literal[:0]
	}
	endSegment := func() {
		endPiece()
		like.segments, current = append(like.segments, current), nil
	}
	for i := 0; i < len(pattern); i++ {
		switch c := pattern[i]; {
		case c == '%':
			endSegment()
		case c == '\\' && i+1 < len(pattern):
			i++
			literal = append(literal, pattern[i])
		case c == '\\' || c == '_':
			if len(literal) > 0 {
				endPiece()
			}
			// Wildcards alone reach a dangling escape without a character to spare.
			if c == '_' || skip == 0 || len(current) > 0 || len(like.segments) == 0 {
				skip++
			}
			if like.dangling = c == '\\'; like.dangling {
				endSegment()
			}
		default:
			literal = append(literal, c)
		}
	}
	endSegment()
	return like
}

// Match reports whether the pattern covers all of text.
func (l *Like) Match(text string) (bool, error) {
	matched := l.match(text)
	if matched && l.dangling {
		return false, sqlerr.New(sqlerr.InvalidEscapeSequence, "LIKE pattern must not end with escape character")
	}
	return matched, l.err
}

// match gives each inner segment its leftmost place, which leaves the most room for the rest.
func (l *Like) match(text string) bool {
	text, ok := l.cutPrefix(text, l.segments[0])
	last := len(l.segments) - 1
	if !ok || last == 0 {
		return ok && text == ""
	}
	for _, inner := range l.segments[1:last] {
		if text, ok = l.cutThrough(text, inner); !ok {
			return false
		}
	}
	return l.hasSuffix(text, l.segments[last])
}

func (l *Like) skip(text string, count int) (rest string, ok bool) {
	for ; count > 0 && text != ""; count-- {
		size := 1
		if !l.binary {
			_, size = utf8.DecodeRuneInString(text)
		}
		text = text[size:]
	}
	return text, count == 0
}

func (l *Like) cutPrefix(text string, s segment) (rest string, ok bool) {
	for _, p := range s {
		if text, ok = l.skip(text, p.skip); !ok || !strings.HasPrefix(text, p.literal) {
			return "", false
		}
		text = text[len(p.literal):]
	}
	return text, true
}

// cutThrough returns what follows the first occurrence of s.
func (l *Like) cutThrough(text string, s segment) (rest string, ok bool) {
	if text, ok = l.skip(text, s[0].skip); !ok {
		return "", false
	}
	for {
		at := strings.Index(text, s[0].literal)
		if at < 0 {
			return "", false
		}
		if rest, ok = l.cutPrefix(text[at+len(s[0].literal):], s[1:]); ok {
			return rest, true
		}
		// What failed to match may have been as long as the text.
		if text = text[at+1:]; l.spend(len(text)) != nil {
			return "", false
		}
	}
}

func (l *Like) hasSuffix(text string, s segment) (ok bool) {
	for i := len(s) - 1; i >= 0; i-- {
		if text, ok = strings.CutSuffix(text, s[i].literal); !ok {
			return false
		}
		for range s[i].skip {
			size := min(len(text), 1)
			if !l.binary {
				_, size = utf8.DecodeLastRuneInString(text)
			}
			if size == 0 {
				return false
			}
			text = text[:len(text)-size]
		}
	}
	return true
}

// AppendLikeEscaped rewrites a LIKE pattern that has another escape character,
// or none, to use the backslash.
func AppendLikeEscaped(dst []byte, pattern, escape string, binary bool) ([]byte, error) {
	if binary && len(escape) > 1 || utf8.RuneCountInString(escape) > 1 {
		return nil, errEscapeTooLong()
	}
	for pattern != "" {
		if escape != "" && strings.HasPrefix(pattern, escape) {
			dst, pattern = append(dst, '\\'), pattern[len(escape):]
			if pattern == "" {
				break
			}
		} else if pattern[0] == '\\' {
			dst = append(dst, '\\')
		}
		dst, pattern = append(dst, pattern[0]), pattern[1:]
	}
	return dst, nil
}

func errEscapeTooLong() error {
	return sqlerr.New(sqlerr.InvalidEscapeSequence, "invalid escape string").WithHint("Escape string must be empty or one character.")
}
