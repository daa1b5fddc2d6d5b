package ngql

import (
	"cmp"
	"encoding/binary"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/edgewire-db/edgewire/cmd/edgewire/internal/cell"
)

// value reads a constant. A number or a boolean is Bare, and anything else Quoted.
func (p *parser) value() cell.Cell {
	value, _ := p.valueOrNow()
	return value
}

var timeFunctions = []string{"date", "time", "datetime", "timestamp", "now"}

// valueOrNow also reports whether the value is the current time.
func (p *parser) valueOrNow() (value cell.Cell, isNow bool) {
	quoted := func(text string) cell.Cell { return cell.Cell{Text: text, Form: cell.Quoted} }
	switch {
	case p.peek().kind == stringToken:
		return quoted(p.advance().text), false
	case p.peek().kind != wordToken:
		return cell.Cell{Text: p.number(), Form: cell.Bare}, false
	case p.accept("null"):
		return cell.Cell{}, false
	case p.sees("true"), p.sees("false"):
		return cell.Cell{Text: p.advance().text, Form: cell.Bare}, false
	}
	written := p.peek().raw
	function := p.name()
	if !p.accept("(") {
		p.failf("%.100q is not a constant", written)
	}
	switch isTime := slices.Contains(timeFunctions, function); {
	case isTime && p.sees(")"):
		value, isNow = quoted(time.Now().UTC().Format("2006-01-02 15:04:05.999999Z")), true
	case function == "timestamp" && p.peek().kind == numberToken:
		value = cell.Cell{Text: p.number(), Form: cell.Bare}
	case isTime, function == "st_geogfromtext":
		value = quoted(p.token(stringToken, "a string"))
	case function == "st_point":
		x := p.number()
		p.expect(",")
		value = quoted("POINT(" + x + " " + p.number() + ")")
	case function == "hash":
		value = cell.Cell{Text: strconv.FormatInt(murmur(p.token(stringToken, "a string")), 10), Form: cell.Bare}
	case function == "duration":
		var parts []string
		p.list("{}", func() {
			unit := p.name()
			p.expect(":")
			parts = append(parts, p.number(), unit)
		})
		value = quoted(cmp.Or(strings.Join(parts, " "), "0"))
	default:
		p.failf("an import cannot compute %.100q", written+"()")
	}
	p.expect(")")
	return value, isNow
}

func (p *parser) number() string {
	sign := ""
	if !p.accept("+") && p.accept("-") {
		sign = "-"
	}
	text := sign + p.token(numberToken, "a value")
	if n, err := strconv.ParseInt(text, 0, 64); err == nil { // also in hexadecimal or octal
		return strconv.FormatInt(n, 10)
	}
	return text
}

// murmur is NebulaGraph's hash(), which scripts use to make integer VIDs: 64-bit MurmurHash2, with the seed of GCC's std::hash.
func murmur(text string) int64 {
	const seed, multiplier, shift = 0xc70f6907, 0xc6a4a7935bd1e995, 47
	data := []byte(text)
	h := seed ^ uint64(len(data))*multiplier
	for ; len(data) >= 8; data = data[8:] {
		k := binary.LittleEndian.Uint64(data) * multiplier
		h = (h ^ (k^k>>shift)*multiplier) * multiplier
	}
	if len(data) > 0 {
		var tail [8]byte
		copy(tail[:], data)
		h = (h ^ binary.LittleEndian.Uint64(tail[:])) * multiplier
	}
	h = (h ^ h>>shift) * multiplier
	return int64(h ^ h>>shift)
}
