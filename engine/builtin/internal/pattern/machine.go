package pattern

import (
	"iter"
	"regexp/syntax"
	"strconv"
	"unicode/utf8"
)

// A hook is a constraint that Go's syntax lacks. It stands in a translated
// expression as an empty group named by its number.
type hook func(text string, at int) bool

// machine runs a program on all of its paths at once, without captures.
type machine struct {
	*watchdog
	program *syntax.Prog
	// hooks holds the hook of each of the program's groups.
	hooks []hook

	// current holds the threads that wait for a character, earliest start first.
	current, next []thread
	// seen[pc] == step if a thread has been at pc at this place in the text.
	seen    []int
	step    int
	pending []uint32
}

type thread struct {
	pc    uint32
	start int
}

// machineOf compiles a node when it is first needed. If that fails, the
// machine matches nothing and the Regexp has an error.
func (re *Regexp) machineOf(n *node) *machine {
	if n.machine != nil {
		return n.machine
	}
	tree, err := syntax.Parse(n.source, syntax.Perl)
	if err != nil {
		tree, re.err = &syntax.Regexp{Op: syntax.OpNoMatch}, errRegexp(tooComplex)
	}
	n.machine = &machine{watchdog: &re.watchdog}
	for _, name := range tree.CapNames() {
		var h hook
		if number, err := strconv.Atoi(name); err == nil {
			h = re.hooks[number]
		}
		n.machine.hooks = append(n.machine.hooks, h)
	}
	n.machine.program, _ = syntax.Compile(tree.Simplify()) // it never fails
	n.machine.seen = make([]int, len(n.machine.program.Inst))
	return n.machine
}

// follow adds to next the threads that t leads to without taking a character.
// It reports whether one of them is the first to match here.
func (m *machine) follow(t thread, text string, at int) (matched bool) {
	m.pending = append(m.pending[:0], t.pc)
	for len(m.pending) > 0 {
		pc := m.pending[len(m.pending)-1]
		if m.pending = m.pending[:len(m.pending)-1]; m.seen[pc] == m.step {
			continue
		}
		m.seen[pc] = m.step
		m.steps++
		inst, passes := &m.program.Inst[pc], false
		switch inst.Op {
		case syntax.InstMatch:
			matched = true
		case syntax.InstFail:
		case syntax.InstAlt, syntax.InstAltMatch:
			m.pending, passes = append(m.pending, inst.Arg), true
		case syntax.InstNop:
			passes = true
		case syntax.InstEmptyWidth:
			passes = inst.MatchEmptyWidth(byteAt(text, at-1), byteAt(text, at))
		case syntax.InstCapture:
			passes = inst.Arg%2 == 1 || m.hooks[inst.Arg/2](text, at)
		default:
			m.next = append(m.next, thread{pc, t.start})
		}
		if passes {
			m.pending = append(m.pending, inst.Out)
		}
	}
	return matched
}

// byteAt gives -1 outside the text. A byte is enough for constraints, which know only ASCII.
func byteAt(text string, at int) rune {
	if at < 0 || at >= len(text) {
		return -1
	}
	return rune(text[at])
}

// run yields, for each place up to limit where a match ends, the one that
// started first. Matches start at from, and at each later place up to *lastStart,
// which the caller may lower as it goes.
func (m *machine) run(text string, from int, lastStart *int, limit int) iter.Seq[Span] {
	return func(yield func(Span) bool) {
		m.current = m.current[:0]
		for at, r := from, rune(0); m.spend(1) == nil; {
			m.step, m.next = m.step+1, m.next[:0]
			start := -1
			for _, t := range m.current {
				if inst := &m.program.Inst[t.pc]; t.start <= *lastStart && inst.MatchRune(r) && m.follow(thread{inst.Out, t.start}, text, at) {
					start = t.start
				}
			}
			if at <= *lastStart && m.follow(thread{uint32(m.program.Start), at}, text, at) {
				start = at
			}
			if start >= 0 && !yield(Span{start, at}) || at >= limit || len(m.next) == 0 && at >= *lastStart {
				return
			}
			var size int
			r, size = utf8.DecodeRuneInString(text[at:])
			at, m.current, m.next = at+size, m.next, m.current
		}
	}
}

// search gives the longest or shortest of the matches that start first.
func (m *machine) search(text string, from int, shortest bool) Span {
	best, lastStart := NoSpan, len(text)
	for best = range m.run(text, from, &lastStart, len(text)) {
		if lastStart = best.Start; shortest {
			lastStart--
		}
	}
	return best
}

// ends lists, in order, the places within a span where a match that starts with it can end.
func (m *machine) ends(text string, within Span) (ends []int) {
	for match := range m.run(text, within.Start, &within.Start, within.End) {
		ends = append(ends, match.End)
	}
	return ends
}

// covers reports whether exactly that span is a match.
func (m *machine) covers(text string, span Span) bool {
	for match := range m.run(text, span.Start, &span.Start, span.End) {
		if match.End == span.End {
			return true
		}
	}
	return false
}

func (m *machine) matchesFrom(text string, at int) bool {
	for range m.run(text, at, &at, len(text)) {
		return true
	}
	return false
}

// lookBehind makes a hook that finds, in one pass for each text, all the places where a match ends.
func (m *machine) lookBehind() hook {
	var known string
	var ends []bool
	return func(text string, at int) bool {
		if ends == nil || text != known {
			known, ends = text, make([]bool, len(text)+1)
			for match := range m.run(text, 0, new(len(text)), len(text)) {
				ends[match.End] = true
			}
		}
		return ends[at]
	}
}
