package parse

import (
	"slices"
	"strconv"
	"strings"

	"github.com/edgewire-db/edgewire/engine/plan"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/types"
)

// patternParser reads what follows GRAPH_TABLE's opening bracket, by recursive descent.
// After the first fault it takes no more tokens, so that its loops end without a check at each step.
type patternParser struct {
	lexer
	// base turns an offset in the text into a location.
	base     int32
	ahead    token
	consumed int
	depth    int
	fault    *sqlerr.Error

	// pieces lists the SQL that has been passed over, and trees holds it once the grammar has parsed it.
	pieces []sqlPiece
	trees  []*Node
}

type sqlPiece struct {
	prefix     string
	start, end int
}

const (
	maxPatternDepth = 100
	maxRepeats      = 1_000_000_000
)

func (p *patternParser) here() int32 { return p.base + int32(p.ahead.start) }

func (p *patternParser) fail(err *sqlerr.Error) {
	if p.fault == nil {
		p.fault = err.At(p.here())
	}
	p.ahead, p.offset = token{start: len(p.text)}, len(p.text)
}

func (p *patternParser) unexpected(wanted string) {
	err := sqlerr.New(sqlerr.SyntaxError, `syntax error at or near "%s"`, p.ahead.text)
	if p.ahead.kind == endToken {
		err.Message = "syntax error at end of input"
	}
	p.fail(err.WithDetail("Expected %s.", wanted))
}

func (p *patternParser) take() token {
	taken := p.ahead
	p.ahead, p.consumed = p.next(), taken.end()
	return taken
}

// second returns the token after the next.
func (p *patternParser) second() token {
	l := p.lexer
	return l.next()
}

func (p *patternParser) accept(text string) bool {
	if !p.ahead.is(text) {
		return false
	}
	p.take()
	return true
}

func (p *patternParser) expect(texts ...string) {
	for _, text := range texts {
		if !p.accept(text) {
			p.unexpected(`"` + strings.ToUpper(text) + `"`)
		}
	}
}

func (t token) isOneOf(texts ...string) bool { return slices.ContainsFunc(texts, t.is) }

// nest guards a recursive call, and returns the function that ends it.
func (p *patternParser) nest() func() {
	if p.depth++; p.depth > maxPatternDepth {
		p.fail(sqlerr.From(errTooDeep()))
	}
	return func() { p.depth-- }
}

func (p *patternParser) ident(what string) Ident {
	text, location := p.ahead.text, p.here()
	switch {
	case p.ahead.kind == wordToken:
		text = strings.Map(func(r rune) rune { return r + ('a'-'A')*rune(types.BoolInt('A' <= r && r <= 'Z')) }, text)
	case p.ahead.kind == quotedToken && len(text) > 2 && strings.Count(text, `"`)%2 == 0:
		text = strings.ReplaceAll(text[1:len(text)-1], `""`, `"`)
	default:
		p.unexpected(what)
	}
	p.take()
	return Ident{types.ClipName(text), location}
}

func (p *patternParser) number() int {
	n, err := strconv.Atoi(p.ahead.text)
	if err != nil || n > maxRepeats {
		p.unexpected("a whole number up to " + strconv.Itoa(maxRepeats))
	}
	p.take()
	return n
}

// sql passes over an expression. It ends at a bracket that it did not open, or
// where ends says so, which is asked only after a complete operand.
func (p *patternParser) sql(prefix string, ends func() bool) *Node {
	start, afterOperand := p.ahead.start, false
	for depth := 0; p.ahead.kind != endToken && !p.ahead.is(";"); {
		if depth == 0 && (p.ahead.nesting() < 0 || p.ahead.isOneOf("{", "}") || afterOperand && ends()) {
			break
		}
		afterDot := p.consumed > 0 && p.text[p.consumed-1] == '.'
		t := p.take()
		depth += t.nesting()
		afterOperand = t.nesting() < 0 || t.kind != symbolToken && (afterDot || !t.isOneOf(operatorWords...))
	}
	if p.ahead.start == start {
		p.unexpected("an expression")
	}
	if p.pieces = append(p.pieces, sqlPiece{prefix, start, p.consumed}); len(p.pieces) > len(p.trees) {
		return nil
	}
	return p.trees[len(p.pieces)-1]
}

// operatorWords are the keywords that an operand follows.
var operatorWords = []string{"and", "or", "not", "between", "like", "ilike", "from", "case", "when", "then", "else"}

func never() bool { return false }

func (p *patternParser) graphTable() (*GraphTable, error) {
	p.take()
	table := &GraphTable{}
	if !p.ahead.is("match") || p.second().is("match") {
		table.Graph = p.ident("a graph's name")
	}
	p.expect("match")
	for more := true; more; more = p.accept(",") {
		table.Paths = append(table.Paths, p.path(false))
	}
	if p.accept("where") {
		table.Where = p.sql("", func() bool { return p.ahead.isOneOf("columns", "one") })
	}
	if p.accept("one") {
		table.Iterators = p.iterators()
	}
	p.expect("columns", "(")
	if list := p.sql("SELECT ", never).GetSubLink().GetSubselect().GetSelectStmt(); isOnlyList(list) {
		table.Columns = list.TargetList
	}
	if p.expect(")", ")"); p.fault != nil {
		return nil, p.fault
	}
	return table, nil
}

// isOnlyList reports whether a SELECT has no clause but its list.
func isOnlyList(n *SelectStmt) bool {
	return n != nil && n.WhereClause == nil && n.HavingClause == nil && n.IntoClause == nil && n.LimitCount == nil && n.LimitOffset == nil &&
		len(n.FromClause)+len(n.GroupClause)+len(n.SortClause)+len(n.DistinctClause)+len(n.WindowClause)+len(n.LockingClause) == 0
}

func (p *patternParser) iterators() (variables []Ident) {
	p.expect("row", "per")
	count := 0
	switch {
	case p.accept("match"):
		return nil
	case p.accept("vertex"):
		count = 1
	case p.accept("step"):
		count = 3
	default:
		p.unexpected("MATCH, VERTEX or STEP")
	}
	for i := range count {
		p.expect([...]string{"(", ",", ","}[i])
		variables = append(variables, p.ident("a variable"))
	}
	p.expect(")")
	return variables
}

var modes = map[string]plan.Mode{"walk": plan.WalkMode, "trail": plan.TrailMode, "acyclic": plan.AcyclicMode, "simple": plan.SimpleMode}

func (p *patternParser) path(isSubpath bool) *Path {
	defer p.nest()()
	path := &Path{Location: p.here()}
	if p.ahead.isName() && p.second().is("=") {
		path.Variable = p.ident("a variable")
		p.take()
	}
	if !isSubpath {
		path.Selector, path.Count = p.selector()
		path.Mode = plan.TrailMode
	}
	if mode, ok := modes[strings.ToLower(p.ahead.text)]; ok {
		path.Mode = mode
		p.take()
	}
	for more := true; more; more = p.ahead.isOneOf("(", "-", "<") {
		previous := SubpathTerm
		if len(path.Terms) > 0 {
			previous = path.Terms[len(path.Terms)-1].Kind
		} else if !isSubpath {
			previous = EdgeTerm
		}
		switch {
		case previous == EdgeTerm && !p.ahead.is("("):
			p.unexpected("a vertex")
		case previous == VertexTerm && p.ahead.is("(") && !p.startsSubpath():
			p.unexpected("an edge between the two vertices")
		}
		path.Terms = append(path.Terms, p.term())
		p.refuseCypherArrow()
	}
	if path.Terms[len(path.Terms)-1].Kind == EdgeTerm && !isSubpath {
		p.unexpected("a vertex")
	}
	if isSubpath && p.accept("where") {
		path.Where = p.sql("", never)
	}
	return path
}

// refuseCypherArrow catches -->, <-- and --, which would otherwise pass for a comment and change the pattern.
func (p *patternParser) refuseCypherArrow() {
	rest := p.text[p.consumed:]
	if trimmed := strings.TrimLeft(rest, " \t"); strings.HasPrefix(trimmed, "-->") || strings.HasPrefix(trimmed, "<--") || strings.HasPrefix(rest, "--(") {
		p.fail(sqlerr.New(sqlerr.SyntaxError, `syntax error at or near "--"`).WithHint(`In SQL, "--" starts a comment. Write ->, <- or - for an edge.`).
			At(p.base + int32(len(p.text)-len(trimmed))))
	}
}

func (p *patternParser) selector() (plan.Selector, int) {
	switch {
	case p.accept("all"):
		if p.accept("shortest") {
			return plan.AllShortest, 0
		}
	case p.accept("any"):
		if p.accept("shortest") {
			return plan.Shortest, 1
		} else if p.accept("cheapest") {
			return plan.AnyCheapest, 1
		}
		return plan.AnyPath, 1
	case p.accept("shortest"):
		if p.ahead.text == "0" {
			p.unexpected("a number of paths above 0")
		}
		return plan.Shortest, p.number()
	}
	return plan.AllPaths, 0
}

// startsSubpath reports whether the bracket that comes next holds a path and not a vertex.
func (p *patternParser) startsSubpath() bool {
	l := p.lexer
	first, second := l.next(), l.next()
	_, isMode := modes[strings.ToLower(first.text)]
	return first.isOneOf("(", "-", "<") || first.isName() && second.is("=") || isMode && second.isOneOf("(", "-", "<")
}

func (p *patternParser) term() *Term {
	term := &Term{Location: p.here()}
	switch {
	case !p.ahead.is("("):
		p.edge(term)
	case p.startsSubpath():
		p.take()
		term.Kind, term.Subpath = SubpathTerm, p.path(true)
		p.expect(")")
	default:
		p.take()
		p.fill(term)
		p.expect(")")
		return term
	}
	term.Repeat = p.quantifier()
	return term
}

func (p *patternParser) edge(term *Term) {
	term.Kind, term.Leftwards = EdgeTerm, p.accept("<")
	if p.expect("-"); p.accept("[") {
		p.fill(term)
		p.expect("]", "-")
	}
	if term.Rightwards = p.accept(">"); term.Rightwards == term.Leftwards {
		term.Rightwards, term.Leftwards = true, true
	}
}

func (p *patternParser) quantifier() *Quantifier {
	q := &Quantifier{Max: plan.Unbounded, Location: p.here()}
	switch {
	case p.accept("*"):
	case p.accept("+"):
		q.Min = 1
	case p.accept("?"):
		q.Max = 1
	case p.accept("{"):
		if !p.ahead.is(",") {
			q.Min = p.number()
		}
		if !p.accept(",") {
			q.Max = q.Min
		} else if !p.ahead.is("}") {
			q.Max = p.number()
		}
		if p.expect("}"); q.Min > q.Max {
			p.fail(sqlerr.New(sqlerr.SyntaxError, "the lower bound of a quantifier cannot exceed its upper bound").At(q.Location))
		}
	default:
		return nil
	}
	return q
}

func (p *patternParser) fill(term *Term) {
	isCost := p.ahead.is("cost") && !p.second().isOneOf(")", "]", ":", "{", "is", "where", "cost")
	if p.ahead.isName() && !p.ahead.isOneOf("is", "where") && !isCost {
		term.Variable = p.ident("a variable")
	}
	if p.accept(":") || p.accept("is") {
		term.Label = p.label('|')
	}
	if p.accept("{") {
		for more := !p.ahead.is("}"); more; more = p.accept(",") {
			name := p.ident("the name of a property")
			p.expect(":")
			term.Properties = append(term.Properties, Property{name, p.sql("", func() bool { return p.ahead.is(",") })})
		}
		p.expect("}")
	}
	if p.accept("where") {
		term.Where = p.sql("", func() bool { return p.ahead.is("cost") })
	}
	if p.accept("cost") {
		term.Cost = p.sql("", never)
	}
}

// label reads an expression whose loosest operator is op.
func (p *patternParser) label(op byte) *Label {
	defer p.nest()()
	switch {
	case op != '!':
		tighter := map[byte]byte{'|': '&', '&': '!'}[op]
		list := &Label{Op: op}
		for more := true; more; more = p.accept(string(op)) {
			list.Args = append(list.Args, p.label(tighter))
		}
		if len(list.Args) == 1 {
			return list.Args[0]
		}
		return list
	case p.accept("!"):
		return &Label{Op: '!', Args: []*Label{p.label('!')}}
	case p.accept("%"):
		return &Label{Op: '%'}
	case p.accept("("):
		defer p.expect(")")
		return p.label('|')
	}
	return &Label{Ident: p.ident("a label")}
}
