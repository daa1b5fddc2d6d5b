package builtin

import (
	"strings"

	"github.com/edgewire-db/edgewire/engine/builtin/internal/pattern"
	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/types"
)

func init() {
	text, int4 := types.Text, types.Int4
	for _, t := range (takes{text, types.Name, types.Bpchar}) {
		matchOperators("~", takes{t, text}, regexpMatcher(pattern.Options{}))
		matchOperators("~*", takes{t, text}, regexpMatcher(pattern.Options{FoldCase: true}))
	}
	similar := func(c *expr.Call, source, escape string) (string, error) {
		return keepBuilt(c)(pattern.AppendSimilar(c.Scratch[:0], source, escape))
	}
	function("similar_to_escape", takes{text}, text, try1(func(c *expr.Call, source string) (string, error) { return similar(c, source, `\`) }))
	escapeSimilar := function("similar_to_escape", takes{text, text}, text, try2(similar))
	extract := regexpFunction("substring", text, firstCapture, nil)
	function("substring", takes{text, text, text}, text, nil).Inline = func(args []*expr.Expr) *expr.Expr {
		return expr.NewCall(extract, text, args[0], expr.NewCall(escapeSimilar, text, args[1:]...))
	}

	regexpFunction("regexp_like", types.Bool, regexpLike, nil, flagsParam)
	regexpFunction("regexp_match", text.Array, regexpMatch, nil, flagsParam)
	regexpFunction("regexp_count", int4, regexpCount, nil, startParam, flagsParam)
	regexpFunction("regexp_instr", int4, regexpInstr, nil, startParam, nthParam, endParam, flagsParam, groupParam)
	regexpFunction("regexp_substr", text, regexpSubstr, nil, startParam, nthParam, flagsParam, groupParam)
	regexpFunction("regexp_replace", text, regexpReplace, []regexpParam{replacementParam}, flagsParam)
	regexpFunction("regexp_replace", text, regexpReplace, []regexpParam{replacementParam, startParam}, nthOrAllParam, flagsParam)
	regexpFunction("regexp_split_to_array", text.Array, func(c *expr.Call, s *regexpSearch) (types.Value, error) {
		return textArray(c, s.pieces())
	}, nil, flagsParam)
	regexpRows("regexp_split_to_table", text, func(s *regexpSearch, emit emitter) error { return emitEach(s.pieces(), emit) })
	regexpRows("regexp_matches", text.Array, regexpMatches)
}

func regexpMatcher(options pattern.Options) func(*expr.Call, string) (matcher, error) {
	return func(c *expr.Call, source string) (matcher, error) {
		re, err := pattern.CompileRegexp(source, options, interrupter(c.Env))
		if err != nil {
			return nil, err
		}
		return func(_ *expr.Call, text string) (bool, error) { return re.Match(text) }, nil
	}
}

func regexpLike(_ *expr.Call, s *regexpSearch) (types.Value, error) {
	matched, err := s.Match(s.text)
	return types.BoolValue(matched), err
}

func firstCapture(c *expr.Call, s *regexpSearch) (types.Value, error) {
	s.group = 1
	return regexpSubstr(c, s)
}

func regexpSubstr(_ *expr.Call, s *regexpSearch) (types.Value, error) {
	return s.value(s.wantedSpan()), nil
}

func regexpInstr(_ *expr.Call, s *regexpSearch) (types.Value, error) {
	span := s.wantedSpan()
	switch {
	case span == pattern.NoSpan:
		return types.IntValue(0), nil
	case s.wantsEnd:
		span.Start = span.End
	}
	return types.IntValue(characters.count(s.text[:span.Start]) + 1), nil
}

func regexpCount(_ *expr.Call, s *regexpSearch) (count types.Value, _ error) {
	for range s.Matches(s.text, s.from) {
		count.Int++
	}
	return count, nil
}

func regexpMatch(c *expr.Call, s *regexpSearch) (types.Value, error) {
	for match := range s.wanted() {
		return textArray(c, s.captured(match))
	}
	return types.Null, nil
}

func regexpMatches(s *regexpSearch, emit emitter) error {
	var builder expr.Call
	for match := range s.wanted() {
		row, err := textArray(&builder, s.captured(match))
		if err == nil && s.Err() == nil {
			err = emit(row)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func regexpReplace(c *expr.Call, s *regexpSearch) (_ types.Value, err error) {
	built, copied := c.Scratch[:0], 0
	for match := range s.wanted() {
		if built, err = s.appendReplacement(append(built, s.text[copied:match.Start]...), match); err != nil {
			return types.Value{}, err
		}
		copied = match.End
	}
	return builtValue(c, append(built, s.text[copied:]...))
}

// appendReplacement expands \1 to \9, \& and \\. Any other backslash stands for itself.
func (s *regexpSearch) appendReplacement(dst []byte, match pattern.Span) (_ []byte, err error) {
	var captures []pattern.Span
	for rest := s.replacement; rest != "" && err == nil; {
		var piece string
		switch plain := strings.IndexByte(rest[:len(rest)-1], '\\'); {
		case plain < 0:
			piece, rest = rest, ""
		case plain > 0:
			piece, rest = rest[:plain], rest[plain:]
		case rest[1] == '&':
			piece, rest = s.value(match).Str, rest[2:]
		case rest[1] >= '1' && rest[1] <= '9':
			if captures == nil {
				captures = s.Captures(s.text, match)
			}
			if group := int(rest[1] - '0'); group <= s.Groups {
				piece = s.value(captures[group]).Str
			}
			rest = rest[2:]
		default:
			piece, rest = `\`, strings.TrimPrefix(rest[1:], `\`)
		}
		dst, err = appendWithin(dst, piece)
	}
	return dst, err
}
