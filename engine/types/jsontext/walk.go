package jsontext

import "github.com/edgewire-db/edgewire/engine/types/decimal"

// Decimal gives the value of a number in normal form.
func (v Value) Decimal() decimal.Decimal {
	d, _ := decimal.Parse(string(v))
	return d
}

// Contains is the operator @> on values in normal form. Its work can be the
// product of their sizes, so it gives false as soon as stopped is true.
func (v Value) Contains(other Value, stopped func() bool) bool {
	if v.Kind() == Array && other.Kind().IsScalar() {
		return v.hasElement(other, stopped)
	}
	return v.contains(other, stopped)
}

func (v Value) contains(other Value, stopped func() bool) bool {
	switch kind := v.Kind(); {
	case kind != other.Kind():
		return false
	case kind.IsScalar():
		return v == other || kind == Number && v.Decimal().Cmp(other.Decimal()) == 0
	case kind == Array:
		for _, element := range other.Parts() {
			if stopped() || !v.hasElement(element, stopped) {
				return false
			}
		}
		return true
	}
	// The keys of both are in one order.
	rest := v.Inner()
	for sought, part := range other.Parts() {
		var key, own Value
		for key != sought {
			if key, rest = cut(rest); key == "" {
				return false
			}
			own, rest = cut(rest)
		}
		if !own.contains(part, stopped) {
			return false
		}
	}
	return true
}

func (v Value) hasElement(sought Value, stopped func() bool) bool {
	for _, element := range v.Parts() {
		if element.contains(sought, stopped) {
			return true
		}
	}
	return false
}

// Has is the operator ?: it reports whether name is a key of v, an element of it, or v itself.
func (v Value) Has(name string) bool {
	is := func(v Value) bool { return v.Kind() == String && v.Text() == name }
	for key, part := range v.Parts() {
		if key != "" && is(key) || key == "" && is(part) {
			return true
		}
	}
	return is(v)
}

// AppendPretty appends v with a line for each part. It gives up once dst is longer than limit.
func (v Value) AppendPretty(dst []byte, limit int) []byte {
	depth, previous := 0, ""
	for rest := string(v); rest != "" && len(dst) <= limit; {
		var token string
		token, rest, _ = cutToken(rest)
		closes := token == "]" || token == "}"
		if closes {
			depth--
		}
		if closes || previous == "[" || previous == "{" || previous == "," {
			dst = append(dst, '\n')
			for range depth {
				dst = append(dst, "    "...)
			}
		}
		switch dst, previous = append(dst, token...), token; token {
		case "[", "{":
			depth++
		case ":":
			dst = append(dst, ' ')
		}
	}
	return dst
}

// AppendWithoutNulls appends v with no white space and none of the members, at any depth, that are null.
func (v Value) AppendWithoutNulls(dst []byte) []byte {
	// Commas are written before what follows them, once that is known to stay.
	start, keyStart := len(dst), 0
	for rest := string(v); rest != ""; {
		var token string
		token, rest, _ = cutToken(rest)
		last := byte('[')
		if len(dst) > start {
			last = dst[len(dst)-1]
		}
		switch {
		case token == ",":
			continue
		case token == "null" && last == ':':
			dst = dst[:keyStart]
			continue
		case token != ":" && token != "]" && token != "}":
			if keyStart = len(dst); last != '[' && last != '{' && last != ':' {
				dst = append(dst, ',')
			}
		}
		if token[0] == '"' {
			dst = AppendString(dst, Value(token).Text())
		} else {
			dst = append(dst, token...)
		}
	}
	return dst
}
