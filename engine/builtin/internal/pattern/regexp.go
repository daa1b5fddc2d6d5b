package pattern

import (
	"iter"
	"regexp"
	"unicode/utf8"

	"github.com/edgewire-db/edgewire/engine/sqlerr"
)

// Regexp is a compiled advanced regular expression, for one goroutine.
//
// It is translated to Go's syntax, and package regexp answers what it can. But
// PostgreSQL has rules of its own for which match and which captures it picks,
// and constraints that look around; for those a machine runs the programs that
// regexp/syntax compiles. Back references are refused.
type Regexp struct {
	// Groups is the number of capturing parentheses.
	Groups int

	root *node
	// native is nil if Go's syntax cannot express a constraint.
	native *regexp.Regexp
	// anchored marks an expression with constraints, which must see the text before a match.
	anchored bool
	hooks    []hook
	captures []Span
	watchdog
}

// Span is the bytes from Start up to End.
type Span struct{ Start, End int }

// NoSpan is the Span of a group that took no part in a match.
var NoSpan = Span{-1, -1}

// CompileRegexp compiles an expression. A long match calls interrupted from time to time, and stops at its error.
func CompileRegexp(source string, options Options, interrupted func() error) (*Regexp, error) {
	re := &Regexp{watchdog: watchdog{interrupted: interrupted}}
	p := parser{re: re, rest: source, Options: options}
	if re.root = p.parse(); p.err != nil {
		return nil, p.err
	}
	if re.machineOf(re.root); re.err != nil {
		return nil, re.err
	}
	if len(re.hooks) == 0 {
		native, err := regexp.Compile(re.root.source)
		if err != nil {
			return nil, errRegexp(tooComplex)
		}
		native.Longest()
		re.native = native
	}
	re.captures = make([]Span, re.Groups+1)
	return re, nil
}

const tooComplex = "regular expression is too complex"

func errRegexp(problem string) error {
	return sqlerr.New(sqlerr.InvalidRegularExpression, "invalid regular expression: %s", problem)
}

// maxNativeSteps bounds the work given to package regexp, which cannot be interrupted.
const maxNativeSteps = 1 << 26

func (re *Regexp) suitsNative(text string) bool {
	return re.native != nil && len(text)*len(re.root.machine.program.Inst) <= maxNativeSteps
}

// Match reports whether the expression matches anywhere in text.
func (re *Regexp) Match(text string) (bool, error) {
	if re.suitsNative(text) {
		return re.native.MatchString(text), re.spend(len(text))
	}
	return re.root.machine.search(text, 0, true) != NoSpan, re.err
}

// find gives the match that starts first, at or after from.
func (re *Regexp) find(text string, from int) Span {
	shortest := re.root.prefers == shorter
	if shortest || re.anchored && from > 0 || !re.suitsNative(text[from:]) {
		return re.root.machine.search(text, from, shortest)
	}
	found := re.native.FindStringIndex(text[from:])
	if found == nil || re.spend(len(text)-from) != nil {
		return NoSpan
	}
	return Span{from + found[0], from + found[1]}
}

// Matches yields the successive matches from a byte offset on. Check Err afterwards.
func (re *Regexp) Matches(text string, from int) iter.Seq[Span] {
	return func(yield func(Span) bool) {
		for from <= len(text) {
			match := re.find(text, from)
			if match == NoSpan || re.err != nil || !yield(match) {
				return
			}
			if from = match.End; match.Start == from {
				_, size := utf8.DecodeRuneInString(text[from:])
				from += max(size, 1)
			}
		}
	}
}

// Captures gives a match and then what each group took of it, until the next call. Check Err afterwards.
func (re *Regexp) Captures(text string, match Span) []Span {
	for i := range re.captures {
		re.captures[i] = NoSpan
	}
	re.captures[0] = match
	re.dissect(re.root, text, match)
	return re.captures
}

// watchdog lets a long match be interrupted.
type watchdog struct {
	interrupted func() error
	steps       int
	err         error
}

const stepsBetweenChecks = 1 << 16

// spend counts work, and gives the error that ends the match, if there is one.
func (w *watchdog) spend(steps int) error {
	if w.steps += steps; w.steps >= stepsBetweenChecks && w.err == nil {
		w.steps, w.err = 0, w.interrupted()
	}
	return w.err
}

// Err gives the error that cut a match short, after which no result counts.
func (w *watchdog) Err() error { return w.err }
