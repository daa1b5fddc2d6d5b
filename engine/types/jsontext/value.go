// Package jsontext reads JSON where it lies, without building a tree.
//
// A json value is any valid text, and a jsonb value the text that Normalize
// gives. A part of either is a value of the same kind, so one set of functions
// serves both, and taking a part copies nothing.
package jsontext

import (
	"fmt"
	"iter"
	"strings"
)

// Value is valid JSON with no white space around it.
type Value string

const whiteSpace = " \t\n\r"

// Of gives the value in a valid text.
func Of(text string) Value { return Value(strings.Trim(text, whiteSpace)) }

// Kind is what sort of value a Value is.
type Kind uint8

// The kinds, in the order in which jsonb sorts them.
const (
	Null Kind = iota
	String
	Number
	Boolean
	Array
	Object
)

func (k Kind) String() string {
	return [...]string{"null", "string", "number", "boolean", "array", "object"}[k]
}

// IsScalar reports whether k is neither Array nor Object.
func (k Kind) IsScalar() bool { return k < Array }

// Kind gives the kind of v.
func (v Value) Kind() Kind {
	switch v[0] {
	case 'n':
		return Null
	case '"':
		return String
	case 't', 'f':
		return Boolean
	case '[':
		return Array
	case '{':
		return Object
	}
	return Number
}

// stringLength gives the length of the valid string that s starts with, quotes included.
func stringLength(s string) int {
	at := 1
	for ; s[at] != '"'; at++ {
		if s[at] == '\\' {
			at++
		}
	}
	return at + 1
}

func isSeparator(c byte) bool { return c <= ' ' || c == ',' || c == ':' }

// cut gives the first of the values that lie between a pair of brackets, or "" if none is left.
func cut(inner string) (v Value, rest string) {
	for inner != "" && isSeparator(inner[0]) {
		inner = inner[1:]
	}
	at := 0
	for depth := 0; at < len(inner) && (depth > 0 || !isSeparator(inner[at])); at++ {
		switch inner[at] {
		case '"':
			at += stringLength(inner[at:]) - 1
		case '[', '{':
			depth++
		case ']', '}':
			depth--
		}
	}
	return Value(inner[:at]), inner[at:]
}

// Inner gives what lies between the first and last byte of an array, object or string.
func (v Value) Inner() string { return string(v[1 : len(v)-1]) }

// Parts yields the members of an object, or the elements of an array with empty keys.
func (v Value) Parts() iter.Seq2[Value, Value] {
	return func(yield func(key, part Value) bool) {
		if v.Kind().IsScalar() {
			return
		}
		for rest := v.Inner(); ; {
			var key, part Value
			if v[0] == '{' {
				key, rest = cut(rest)
			}
			if part, rest = cut(rest); part == "" || !yield(key, part) {
				return
			}
		}
	}
}

// Len gives the number of parts.
func (v Value) Len() (count int) {
	for range v.Parts() {
		count++
	}
	return count
}

// Member gives an object's last member of that name, or "".
func (v Value) Member(name string) (found Value) {
	if v.Kind() != Object {
		return ""
	}
	for key, part := range v.Parts() {
		if key.Text() == name {
			found = part
		}
	}
	return found
}

// Element gives an array's element, counted from 0 or back from -1, or "".
func (v Value) Element(index int) Value {
	if v.Kind() != Array {
		return ""
	}
	if index < 0 {
		index += v.Len()
	}
	for _, part := range v.Parts() {
		if index--; index == -1 {
			return part
		}
	}
	return ""
}

// Text gives what a string that passes CheckEscapes stands for, and any other value as it is.
func (v Value) Text() string {
	switch {
	case v.Kind() != String:
		return string(v)
	case !strings.Contains(string(v), `\`):
		return v.Inner()
	}
	text, _ := unescape(v.Inner())
	return text
}

// The characters that have an escape of one letter, and their letters.
const (
	escapedBytes  = "\"\\\b\f\n\r\t/"
	escapeLetters = `"\bfnrt/`
)

// AppendString appends s as a JSON string.
func AppendString(dst []byte, s string) []byte {
	dst = append(dst, '"')
	for _, c := range []byte(s) {
		if c >= ' ' && c != '"' && c != '\\' {
			dst = append(dst, c)
		} else if i := strings.IndexByte(escapedBytes, c); i >= 0 {
			dst = append(dst, '\\', escapeLetters[i])
		} else {
			dst = fmt.Appendf(dst, `\u%04x`, c)
		}
	}
	return append(dst, '"')
}
