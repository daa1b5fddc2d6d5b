package copyformat

import (
	"strings"

	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/engine/vector"
)

// field is the text of one value, with its quotes and escapes resolved.
type field struct {
	text string
	null bool
}

// splitter splits lines of text or CSV into fields.
type splitter struct {
	format  *Format
	fields  []field
	scratch []byte
	arena   vector.Arena
}

// split returns the number of fields in a line. It keeps in s.fields those that have a column.
func (s *splitter) split(line string) (count int, _ error) {
	s.fields = s.fields[:0]
	if line == "" && len(s.format.columns) == 0 {
		return 0, nil
	}
	for {
		f, end, err := s.firstField(line)
		if count++; count <= len(s.format.columns) {
			s.fields = append(s.fields, f)
		}
		if err != nil || end == len(line) {
			return count, err
		}
		line = line[end+1:]
	}
}

// firstField reads the first field of line, which runs up to end.
func (s *splitter) firstField(line string) (_ field, end int, _ error) {
	if s.format.layout == csvLayout {
		return s.csvField(line)
	}
	return s.textField(line)
}

// bareField reads a field without quotes or escapes.
func (s *splitter) bareField(text string) field { return field{text, text == s.format.null} }

// indexOrEnd returns the position of the first b in s, or else its length.
func indexOrEnd(s string, b byte) int {
	if i := strings.IndexByte(s, b); i >= 0 {
		return i
	}
	return len(s)
}

// indexEither returns the position of the first a or b in s, or else its length.
func indexEither(s string, a, b byte) int {
	for i := range len(s) {
		if s[i] == a || s[i] == b {
			return i
		}
	}
	return len(s)
}

func (s *splitter) csvField(line string) (_ field, end int, _ error) {
	f := s.format
	end = indexEither(line, f.delimiter, f.quote)
	if end == len(line) || line[end] == f.delimiter {
		return s.bareField(line[:end]), end, nil
	}
	if end == 0 {
		// A field that is one quoted run with no escape needs no copy.
		closing := 1 + indexEither(line[1:], f.quote, f.escape)
		after := closing + 1
		if closing < len(line) && line[closing] == f.quote && (after == len(line) || line[after] == f.delimiter) {
			return field{text: line[1:closing]}, after, nil
		}
	}
	text, quoted := append(s.scratch[:0], line[:end]...), false
	for ; end < len(line) && (quoted || line[end] != f.delimiter); end++ {
		switch b := line[end]; {
		case quoted && b == f.escape && end+1 < len(line) && (line[end+1] == f.quote || line[end+1] == f.escape):
			end++
			text = append(text, line[end])
		case b == f.quote:
			quoted = !quoted
		default:
			text = append(text, b)
		}
	}
	if s.scratch = text; quoted {
		return field{}, end, errFormat("unterminated CSV quoted field")
	}
	return field{text: s.arena.Keep(text)}, end, nil
}

func (s *splitter) textField(line string) (_ field, end int, _ error) {
	f := s.format
	end = indexEither(line, f.delimiter, '\\')
	if end == len(line) || line[end] == f.delimiter {
		return s.bareField(line[:end]), end, nil
	}
	text, dangling := append(s.scratch[:0], line[:end]...), 0
	for end < len(line) && line[end] != f.delimiter {
		b, size := line[end], 1
		if b == '\\' {
			if end++; end == len(line) {
				dangling = 1 // a backslash that ends the data is dropped
				break
			}
			b, size = unescape(line[end:])
		}
		text, end = append(text, b), end+size
	}
	if s.scratch = text; line[:end-dangling] == f.null {
		return field{null: true}, end, nil
	}
	return field{text: s.arena.Keep(text)}, end, types.CheckEncoding(view(text))
}

// The control characters that text format writes as a backslash and a letter.
const controls, controlLetters = "\b\f\n\r\t\v", "bfnrtv"

// unescape reads what follows a backslash.
func unescape(s string) (b byte, size int) {
	if b, size = readDigits(s, 8, 3); size > 0 {
		return b, size
	}
	if s[0] == 'x' {
		if b, size = readDigits(s[1:], 16, 2); size > 0 {
			return b, size + 1
		}
	}
	if i := strings.IndexByte(controlLetters, s[0]); i >= 0 {
		return controls[i], 1
	}
	return s[0], 1
}

// readDigits reads a number of at most limit digits, modulo 256.
func readDigits(s string, base byte, limit int) (value byte, size int) {
	for ; size < min(limit, len(s)); size++ {
		digit := s[size] - '0'
		if letter := s[size] | 0x20; 'a' <= letter && letter <= 'f' {
			digit = letter - 'a' + 10
		} else if digit > 9 {
			break
		}
		if digit >= base {
			break
		}
		value = value*base + digit
	}
	return value, size
}
