package parse

import "strings"

// GraphForm is what a graph statement says beyond its long form.
type GraphForm struct {
	// Noun is "space", "tag" or "edge", or empty if the statement is plain SQL.
	Noun        string
	IfNotExists bool
	// CopiesSchema marks CREATE SPACE … AS, whose only option is the TEMPLATE to copy.
	CopiesSchema bool
	// GrantsLevel marks GRANT ROLE and REVOKE ROLE, whose one privilege is a level in a space.
	GrantsLevel bool

	clears bool
}

// rewriter reads a graph statement and writes its long form.
type rewriter struct {
	*Statement
	lexer
	ahead    token
	consumed int // the end of the last token taken
}

// rewrite sets the text for the grammar from a range of the client's.
func (s *Statement) rewrite(start, end int) error {
	r := rewriter{Statement: s, lexer: lexer{text: s.source.original[:end], offset: start}}
	r.take()
	if keyword, found := r.findDeleteVertex(); found {
		s.source.copy(start, keyword)
		return r.deleteVertex(keyword)
	}
	if r.accept("clear", "space") {
		return r.clearSpace()
	}
	if r.accept("grant") || r.accept("revoke") {
		r.grant(start, end)
		return nil
	}
	verb, noun := r.take(), r.take()
	switch isTable := noun.is("tag") || noun.is("edge"); {
	case !verb.is("create") && !verb.is("drop") && !verb.is("alter"), !isTable && !noun.is("space"):
		return s.source.copySQL(start, end, 0)
	case isTable:
		s.source.insert(verb.text+" TABLE ", start)
	default:
		s.source.insert(verb.text+" DATABASE ", start)
	}
	s.Graph.Noun = strings.ToLower(noun.text)
	var err error
	switch {
	case !verb.is("create"):
	case noun.is("space"):
		err = r.createSpace()
	default:
		err = r.createTable()
	}
	s.source.copy(r.consumed, end)
	return err
}

func (r *rewriter) take() token {
	taken := r.ahead
	r.ahead, r.consumed = r.next(), taken.end()
	return taken
}

// accept takes a sequence of keywords or symbols if they all come next.
func (r *rewriter) accept(texts ...string) bool {
	saved := *r
	for _, text := range texts {
		if !r.take().is(text) {
			*r = saved
			return false
		}
	}
	return true
}

func (r *rewriter) unexpected() error { return syntaxErrorAt(r.text, r.ahead.start) }

// name takes a name, which may be qualified, and returns its range.
func (r *rewriter) name() (start, end int, err error) {
	for start = r.ahead.start; r.ahead.isName(); {
		if r.take(); !r.accept(".") {
			return start, r.consumed, nil
		}
	}
	return 0, 0, r.unexpected()
}

// createTable rewrites [IF NOT EXISTS] name [FROM tag] [TO tag] [(properties)].
func (r *rewriter) createTable() error {
	start := r.ahead.start
	r.accept("if", "not", "exists")
	_, end, err := r.name()
	if err != nil {
		return err
	}
	r.source.copy(start, end)
	r.source.insert(" (", r.ahead.start)
	separator := ""
	for _, clause := range [...]struct{ keyword, column string }{{"from", "src"}, {"to", "dst"}} {
		if r.Graph.Noun == "edge" && r.accept(clause.keyword) {
			if start, end, err = r.name(); err != nil {
				return err
			}
			r.source.insert(separator+"FOREIGN KEY ("+clause.column+") REFERENCES ", start)
			r.source.copy(start, end)
			separator = ", "
		}
	}
	if r.accept("(", ")") || !r.accept("(") {
		r.source.insert(")", r.ahead.start)
	} else {
		r.source.insert(separator, r.ahead.start)
		start = r.ahead.start
		for depth := 1; depth > 0 && r.ahead.kind != endToken; {
			depth += r.take().nesting()
		}
		r.source.copy(start, max(start, r.consumed))
	}
	r.source.insert(" USING "+r.Graph.Noun+" ", r.ahead.start)
	return nil
}

// createSpace rewrites [IF NOT EXISTS] name [(option = value, …) | AS other].
func (r *rewriter) createSpace() error {
	r.Graph.IfNotExists = r.accept("if", "not", "exists")
	start, end, err := r.name()
	if err != nil {
		return err
	}
	r.source.copy(start, end)
	r.source.insert(" ", r.ahead.start)
	if r.Graph.CopiesSchema = r.accept("as"); r.Graph.CopiesSchema {
		if start, end, err = r.name(); err != nil {
			return err
		}
		r.source.insert("TEMPLATE ", start)
		r.source.copy(start, end)
		return r.expectEnd()
	}
	if r.accept("(", ")") || !r.accept("(") {
		return nil
	}
	for {
		if err := r.spaceOption(); err != nil {
			return err
		}
		if r.accept(")") {
			r.source.insert(" ", r.ahead.start)
			return nil
		}
		if !r.accept(",") {
			return r.unexpected()
		}
	}
}

// spaceOption rewrites name = value, where a value may be a bare word or fixed_string(N).
func (r *rewriter) spaceOption() error {
	start, end, err := r.name()
	if err != nil {
		return err
	}
	r.source.insert(" ", start)
	r.source.copy(start, end)
	if !r.accept("=") {
		return r.unexpected()
	}
	r.source.insert(" = ", r.ahead.start)
	start = r.ahead.start
	if r.ahead.kind != wordToken {
		if r.accept("-"); r.ahead.kind == symbolToken || r.ahead.kind == endToken {
			return r.unexpected()
		}
		r.source.copy(start, r.take().end())
		return nil
	}
	value := r.take().text
	if r.accept("(") {
		if !isDigit((r.ahead.text + " ")[0]) {
			return r.unexpected()
		}
		if value += "(" + r.take().text + ")"; !r.accept(")") {
			return r.unexpected()
		}
	}
	r.source.insert("'"+strings.ToLower(value)+"'", start) // words and numbers hold no quote
	return nil
}
