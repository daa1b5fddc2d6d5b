package builtin

import (
	"math"
	"strings"
	"unicode/utf8"

	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/types"
)

// Most functions of text also take bytea, where they count bytes for characters.
var textAndBytea = takes{types.Text, types.Bytea}

func init() {
	text, int4 := types.Text, types.Int4
	for _, name := range []string{"length", "char_length", "character_length"} {
		function(name, takes{text}, int4, map1(characters.count))
		function(name, takes{types.Bpchar}, int4, map1(func(s string) int64 { return characters.count(types.Unpad(s)) }))
	}
	function("length", takes{types.Bytea}, int4, map1(octets.count))
	function("octet_length", takes{types.Bpchar}, int4, map1(octets.count))
	function("lower", takes{text}, text, try1(func(c *expr.Call, s string) (string, error) { return shiftCase(c, s, 'A'), nil }))
	function("upper", takes{text}, text, try1(func(c *expr.Call, s string) (string, error) { return shiftCase(c, s, 'a'), nil }))
	function("replace", takes{text, text, text}, text, ByRow(replaceAll))
	function("strpos", takes{text, text}, int4, map2(characters.position))

	for _, t := range textAndBytea {
		unit := stringUnit(t == types.Bytea)
		function("octet_length", takes{t}, int4, map1(octets.count))
		function("bit_length", takes{t}, int4, try1(bitLength))
		function("position", takes{t, t}, int4, map2(unit.position))
		for _, name := range []string{"substring", "substr"} {
			function(name, takes{t, int4}, t, map2(func(s string, start int64) string { return s[unit.offset(s, start-1):] }))
			function(name, takes{t, int4, int4}, t, ByRow(unit.substring))
		}
		function("overlay", takes{t, t, int4}, t, ByRow(unit.overlay))
		function("overlay", takes{t, t, int4, int4}, t, ByRow(unit.overlay))
	}

	for name, trim := range map[string]func(s, set string) string{"btrim": strings.Trim, "ltrim": strings.TrimLeft, "rtrim": strings.TrimRight} {
		function(name, takes{text}, text, map1(func(s string) string { return trim(s, " ") }))
		function(name, takes{text, text}, text, map2(trim))
	}
	function("btrim", takes{types.Bytea, types.Bytea}, types.Bytea, map2(func(s, set string) string {
		return trimBytesLeft(trimBytesRight(s, set), set)
	}))
	function("ltrim", takes{types.Bytea, types.Bytea}, types.Bytea, map2(trimBytesLeft))
	function("rtrim", takes{types.Bytea, types.Bytea}, types.Bytea, map2(trimBytesRight))
}

// keepBuilt returns a function that makes a kernel's result of what was
// appended to its scratch buffer, so that a call can pass both results to it.
func keepBuilt(c *expr.Call) func(built []byte, err error) (string, error) {
	return func(built []byte, err error) (string, error) {
		if err != nil {
			return "", err
		}
		v, err := builtValue(c, built)
		return v.Str, err
	}
}

// builtValue makes a kernel's result of what was appended to its scratch buffer.
func builtValue(c *expr.Call, built []byte) (types.Value, error) {
	if err := types.CheckValueGrowth(0, len(built)); err != nil {
		return types.Value{}, err
	}
	c.Scratch = built
	return types.StrValue(c.Keep(built)), nil
}

// joinStrings concatenates its arguments.
func joinStrings(c *expr.Call, parts ...string) (types.Value, error) {
	size := 0
	for _, part := range parts {
		size += len(part)
	}
	if err := types.CheckValueSize(size); err != nil {
		return types.Value{}, err
	}
	built := c.Scratch[:0]
	for _, part := range parts {
		built = append(built, part...)
	}
	return builtValue(c, built)
}

// stringUnit is what positions and lengths count.
type stringUnit bool

const (
	characters stringUnit = false
	octets     stringUnit = true
)

func (u stringUnit) count(s string) int64 {
	if u == octets {
		return int64(len(s))
	}
	return int64(utf8.RuneCountInString(s))
}

// offset gives the number of bytes in the first n units of s, or in as many as there are.
func (u stringUnit) offset(s string, n int64) int {
	if u == octets || n >= int64(len(s)) {
		return int(min(max(n, 0), int64(len(s))))
	}
	for at := range s {
		if n--; n < 0 {
			return at
		}
	}
	return len(s)
}

func (u stringUnit) position(s, sought string) int64 {
	before, _, found := strings.Cut(s, sought)
	if !found {
		return 0
	}
	return u.count(before) + 1
}

func (u stringUnit) substring(_ *expr.Call, args []types.Value) (types.Value, error) {
	s, start, length := args[0].Str, args[1].Int, args[2].Int
	if length < 0 {
		return types.Value{}, errNegativeLength()
	}
	s = s[u.offset(s, start-1):]
	return types.StrValue(s[:u.offset(s, length+min(start-1, 0))]), nil
}

func errNegativeLength() error {
	return sqlerr.New(sqlerr.SubstringError, "negative substring length not allowed")
}

func (u stringUnit) overlay(c *expr.Call, args []types.Value) (types.Value, error) {
	s, placed, start := args[0].Str, args[1].Str, args[2].Int
	end := start + u.count(placed)
	if len(args) > 3 {
		end = start + args[3].Int
	}
	switch {
	case start <= 0:
		return types.Value{}, errNegativeLength()
	case end > math.MaxInt32:
		return types.Value{}, errInt4Range()
	}
	return joinStrings(c, s[:u.offset(s, start-1)], placed, s[u.offset(s, end-1):])
}

func errInt4Range() error { return sqlerr.New(sqlerr.NumericValueOutOfRange, "integer out of range") }

func bitLength(_ *expr.Call, s string) (int64, error) {
	if len(s) > math.MaxInt32/8 {
		return 0, errInt4Range()
	}
	return int64(len(s)) * 8, nil
}

// shiftCase changes the case of the ASCII letters of the alphabet that starts
// at first. Under collation C no other character has a case.
func shiftCase(c *expr.Call, s string, first byte) string {
	at := 0
	for at < len(s) && s[at]-first >= 26 {
		at++
	}
	if at == len(s) {
		return s
	}
	c.Scratch = append(c.Scratch[:0], s...)
	for i, b := range c.Scratch {
		if b-first < 26 {
			c.Scratch[i] = b ^ ('a' - 'A')
		}
	}
	return c.Keep(c.Scratch)
}

func replaceAll(c *expr.Call, args []types.Value) (types.Value, error) {
	s, from, to := args[0].Str, args[1].Str, args[2].Str
	count := strings.Count(s, from)
	if from == "" || count == 0 {
		return args[0], nil
	}
	if err := types.CheckValueSize(len(s) + count*(len(to)-len(from))); err != nil {
		return types.Value{}, err
	}
	built := c.Scratch[:0]
	for range count {
		var before string
		before, s, _ = strings.Cut(s, from)
		built = append(append(built, before...), to...)
	}
	return builtValue(c, append(built, s...))
}

func trimBytesLeft(s, set string) string {
	for s != "" && strings.IndexByte(set, s[0]) >= 0 {
		s = s[1:]
	}
	return s
}

func trimBytesRight(s, set string) string {
	for s != "" && strings.IndexByte(set, s[len(s)-1]) >= 0 {
		s = s[:len(s)-1]
	}
	return s
}
