package builtin

import (
	"iter"
	"sync"

	"github.com/edgewire-db/edgewire/engine/builtin/internal/pattern"
	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/types"
)

// regexpParam is a parameter that may follow a regexp function's text and pattern.
type regexpParam uint8

const (
	replacementParam regexpParam = iota
	flagsParam
	startParam
	nthParam
	nthOrAllParam
	endParam
	groupParam
)

// regexpNumbers has the names and ranges of the parameters that are integers.
var regexpNumbers = map[regexpParam]struct {
	name  string
	least int64
}{startParam: {"start", 1}, nthParam: {"n", 1}, nthOrAllParam: {"n", 0}, endParam: {"endoption", 0}, groupParam: {"subexpr", 0}}

// regexpSearch is one call of a regexp function. It keeps its expression for the next call.
type regexpSearch struct {
	*pattern.Regexp
	env     *expr.Env
	source  string
	options pattern.Options

	text, replacement string
	// from is a byte offset. nth is the number of the wanted match, or 0 for all.
	from, nth, group int
	wantsEnd         bool
}

// regexpFunction registers an overload for each number of optional parameters, and returns the last.
func regexpFunction(
	name string, result *types.Type, f func(*expr.Call, *regexpSearch) (types.Value, error), required []regexpParam, optional ...regexpParam,
) (overload *expr.Function) {
	params, args := append(required, optional...), takes{types.Text, types.Text}
	for _, param := range params {
		if param == replacementParam || param == flagsParam {
			args = append(args, types.Text)
		} else {
			args = append(args, types.Int4)
		}
	}
	for count := len(args) - len(optional); count <= len(args); count++ {
		overload = function(name, args[:count:count], result, nil)
		overload.NewKernel = func() expr.Kernel {
			s := &regexpSearch{}
			return ByRow(func(c *expr.Call, args []types.Value) (types.Value, error) {
				if err := s.prepare(name, c.Env, params, args); err != nil {
					return types.Value{}, err
				}
				result, err := f(c, s)
				if err == nil {
					err = s.Err()
				}
				return result, err
			})
		}
	}
	return overload
}

// regexpRows registers a set function. Those have no state, so a pool keeps their expressions from row to row.
func regexpRows(name string, result *types.Type, f func(*regexpSearch, emitter) error) {
	searches := sync.Pool{New: func() any { return &regexpSearch{} }}
	for _, args := range []takes{{types.Text, types.Text}, {types.Text, types.Text, types.Text}} {
		function(name, args, result, nil).Rows = func(call expr.Signature, args []types.Value, emit emitter) error {
			s := searches.Get().(*regexpSearch)
			defer searches.Put(s)
			if err := s.prepare(name, call.Env, []regexpParam{flagsParam}, args); err != nil {
				return err
			}
			if err := f(s, emit); err != nil {
				return err
			}
			return s.Err()
		}
	}
}

func (s *regexpSearch) prepare(name string, env *expr.Env, params []regexpParam, args []types.Value) (err error) {
	s.env, s.text, s.from, s.nth, s.group, s.wantsEnd = env, args[0].Str, 0, -1, 0, false
	flags := ""
	for i, arg := range args[2:] {
		if number, ok := regexpNumbers[params[i]]; ok && (arg.Int < number.least || params[i] == endParam && arg.Int > 1) {
			return sqlerr.New(sqlerr.InvalidParameterValue, `invalid value for parameter "%s": %d`, number.name, arg.Int)
		}
		switch params[i] {
		case replacementParam:
			s.replacement = arg.Str
		case flagsParam:
			flags = arg.Str
		case startParam:
			if s.from = characters.offset(s.text, arg.Int-1); arg.Int-1 > characters.count(s.text) {
				s.from++
			}
		case nthParam, nthOrAllParam:
			s.nth = int(arg.Int)
		case endParam:
			s.wantsEnd = arg.Int == 1
		case groupParam:
			s.group = int(arg.Int)
		}
	}
	options, err := pattern.ParseOptions(flags)
	switch {
	case err != nil:
		return err
	case options.Global && name != "regexp_replace" && name != "regexp_matches":
		return sqlerr.New(sqlerr.InvalidParameterValue, `%s() does not support the "global" option`, name)
	case s.nth < 0:
		s.nth = int(types.BoolInt(!options.Global))
	}
	if s.Regexp == nil || s.Err() != nil || args[1].Str != s.source || options != s.options {
		s.source, s.options = args[1].Str, options
		s.Regexp, err = pattern.CompileRegexp(s.source, options, func() error { return interrupted(s.env) })
	}
	return err
}

// wanted yields the nth match, or all.
func (s *regexpSearch) wanted() iter.Seq[pattern.Span] {
	return func(yield func(pattern.Span) bool) {
		count := 0
		for match := range s.Matches(s.text, s.from) {
			if count++; count >= s.nth && (!yield(match) || s.nth > 0) {
				return
			}
		}
	}
}

// wantedSpan gives the wanted group of the nth match. Without groups, the first is the match itself.
func (s *regexpSearch) wantedSpan() pattern.Span {
	for match := range s.wanted() {
		if s.group == 0 || s.group == 1 && s.Groups == 0 {
			return match
		} else if s.group <= s.Groups {
			return s.Captures(s.text, match)[s.group]
		}
	}
	return pattern.NoSpan
}

func (s *regexpSearch) value(span pattern.Span) types.Value {
	if span == pattern.NoSpan {
		return types.Null
	}
	return types.StrValue(s.text[span.Start:span.End])
}

// captured yields what each group took of a match, or the match if there is no group.
func (s *regexpSearch) captured(match pattern.Span) iter.Seq[types.Value] {
	return func(yield func(types.Value) bool) {
		for _, span := range s.Captures(s.text, match)[min(s.Groups, 1):] {
			if !yield(s.value(span)) {
				return
			}
		}
	}
}

// pieces yields what lies between the matches. An empty match splits nothing at either end or after another match.
func (s *regexpSearch) pieces() iter.Seq[types.Value] {
	return func(yield func(types.Value) bool) {
		start := 0
		for match := range s.Matches(s.text, 0) {
			if match.Start < len(s.text) && match.End > start {
				if !yield(types.StrValue(s.text[start:match.Start])) {
					return
				}
				start = match.End
			}
		}
		yield(types.StrValue(s.text[start:]))
	}
}
