package parse

import (
	"github.com/edgewire-db/edgewire/engine/limits"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
)

func errTooDeep() error {
	return sqlerr.New(sqlerr.StatementTooComplex, "stack depth limit exceeded").
		WithDetail("A statement may have about %d levels (--max-statement-depth).", limits.StatementDepth.Get()).
		WithHint("The statement is nested too deeply, or chains too many operators, joins or set operations.")
}

// statement returns the range of the next statement's tokens, its semicolon included.
// It refuses a statement that is too deep, since an overflow of the grammar's stack kills the process.
func (l *lexer) statement() (start, end int, err error) {
	t := l.next()
	start, end = t.start, t.start
	if t.is(";") {
		return start, end, nil
	}
	gauge, maxDepth := depthGauge{levels: make([]level, 1, 8)}, limits.StatementDepth.Get()
	for ; t.kind != endToken; t = l.next() {
		if end = t.end(); t.is(";") && gauge.brackets == 0 {
			break
		}
		if gauge.add(t); len(gauge.levels) > maxDepth {
			return 0, 0, errTooDeep()
		}
	}
	if t.kind == endToken {
		end = len(l.text) // so that an error at the end of the input points there
	}
	for len(gauge.levels) > 1 {
		gauge.close()
	}
	if gauge.levels[0].depth() > maxDepth {
		return 0, 0, errTooDeep()
	}
	return start, end, nil
}

// depthGauge overestimates the depth of a tree from its tokens. Every token may
// add a level, except literals and those that separate the items of a flat list:
// commas, AND, OR and WHEN. So a list of any length is shallow, and a long chain is not.
type depthGauge struct {
	levels   []level
	brackets int
	afterDot bool
}

// level is what lies between two brackets, or CASE and END.
type level struct {
	isCase bool
	// chained counts joins and set operations, which nest across list items.
	chained int
	// tokens and inner are the length of the current item, and the depth of its deepest bracket.
	tokens, inner int
	deepestItem   int
	// betweens counts the BETWEENs whose AND, which separates nothing, is yet to come.
	betweens int
}

func (l *level) depth() int { return l.chained + max(l.deepestItem, l.tokens+l.inner) }

func (l *level) endItem() {
	l.deepestItem = max(l.deepestItem, l.tokens+l.inner)
	l.tokens, l.inner = 0, 0
}

func (g *depthGauge) close() {
	last := len(g.levels) - 1
	outer := &g.levels[last-1]
	closed := g.levels[last]
	if closed.isCase { // CASE and END may have been mere labels, with a chain running through them
		outer.chained, closed.chained = outer.chained+closed.chained, 0
	}
	outer.inner = max(outer.inner, closed.depth()+1)
	g.levels = g.levels[:last]
}

func (g *depthGauge) add(t token) {
	current := &g.levels[len(g.levels)-1]
	if t.kind != literalToken {
		current.tokens++
	}
	// After a dot even a reserved word is just a name.
	isKeyword := t.kind == wordToken && !g.afterDot
	switch g.afterDot = t.text == "."; {
	case t.nesting() > 0:
		g.brackets++
		g.levels = append(g.levels, level{})
	case t.nesting() < 0 && g.brackets > 0:
		for g.levels[len(g.levels)-1].isCase {
			g.close()
		}
		g.brackets--
		g.close()
	case t.text != "," && !isKeyword:
	case t.is("case"):
		g.levels = append(g.levels, level{isCase: true})
	case t.is("end") && current.isCase:
		g.close()
	case t.is("join") || t.is("union") || t.is("intersect") || t.is("except"):
		current.chained++
		current.endItem()
	case t.is("between"):
		current.betweens++
	case t.is("and") && current.betweens > 0:
		current.betweens--
	case t.is(",") || t.is("and") || t.is("or") || t.is("when"):
		current.endItem()
	}
}
