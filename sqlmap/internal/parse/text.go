package parse

import (
	"maps"
	"slices"
	"strings"

	pg "github.com/pganalyze/pg_query_go/v5"

	"github.com/edgewire-db/edgewire/engine/sqlerr"
)

// group takes the tokens up to the end of the first brackets, and returns the range of what lies inside them.
func (l *lexer) group() (start, end int) {
	t := l.next()
	for t.kind != endToken && !t.is("(") {
		t = l.next()
	}
	t = l.next()
	start, end = t.start, t.start
	for depth := t.nesting(); t.kind != endToken && depth >= 0; depth += t.nesting() {
		end, t = t.end(), l.next()
	}
	return start, end
}

// rest takes all the tokens of a statement that are left, and returns their text.
func (l *lexer) rest() string {
	t := l.next()
	start, end := t.start, t.start
	for ; t.kind != endToken && !t.is(";"); t = l.next() {
		end = t.end()
	}
	return l.text[start:end]
}

// Bracketed returns the text inside the first brackets at or after a location.
func (s *Statement) Bracketed(location int32) string {
	l := lexer{text: s.source.text, offset: int(location)}
	start, end := l.group()
	return l.text[start:end]
}

// DefaultText returns the text of the expression in an ALTER TABLE's SET DEFAULT.
func (s *Statement) DefaultText(value *Node) string {
	l, keyword := lexer{text: s.source.text[:Location(value)]}, 0
	for t := l.next(); t.kind != endToken; t = l.next() {
		if t.is("default") {
			keyword = t.start
		}
	}
	return s.ExprText(int32(keyword), "default", 0)
}

// IndexTexts returns the text of each key of a CREATE INDEX that is an expression, and of its predicate.
func (s *Statement) IndexTexts(n *IndexStmt) (keys []string, predicate string) {
	l := lexer{text: s.source.text, offset: int(n.Relation.Location)}
	start, end := l.group()
	list := lexer{text: l.text[:end], offset: start}
	for _, key := range n.IndexParams {
		text, ahead := "", list
		if first := ahead.next(); key.GetIndexElem().Expr != nil {
			if start, end = list.group(); !first.is("(") {
				start, end = first.start, list.offset
			}
			text = list.text[start:end]
		}
		keys = append(keys, text)
		for t, depth := list.next(), 0; t.kind != endToken && (depth > 0 || !t.is(",")); t = list.next() {
			depth += t.nesting()
		}
	}
	for t := l.next(); t.kind != endToken && !t.is("where"); t = l.next() {
	}
	return keys, l.rest()
}

// QueryText returns the text of the query in a CREATE VIEW, as the client wrote it.
func (s *Statement) QueryText() string {
	l := lexer{text: s.Text}
	var previous token
	for t, depth := l.next(), 0; t.kind != endToken && (depth > 0 || !t.is("as") || previous.is(".")); t = l.next() {
		depth, previous = depth+t.nesting(), t
	}
	return l.rest()
}

// Edit replaces the literal, or the name with all its qualifiers, that starts at a location.
type Edit struct {
	Location int32
	Text     string
}

// Edited returns the text that the statement came in, after some edits. Of two at one place, the first counts.
func (s *Statement) Edited(edits []Edit) string {
	replacements := map[int]string{}
	for _, edit := range slices.Backward(edits) {
		if offset, inserted := s.source.origin(int(edit.Location)); !inserted {
			replacements[offset] = edit.Text
		}
	}
	var edited strings.Builder
	l := lexer{text: s.source.original}
	for _, offset := range slices.Sorted(maps.Keys(replacements)) {
		edited.WriteString(l.text[l.offset:offset])
		edited.WriteString(replacements[offset])
		l.offset = offset
		for l.skipAtom() && l.skipIf(".") {
		}
	}
	return edited.String() + l.text[l.offset:]
}

// skipAtom takes a literal or a name, and reports whether it was a name.
func (l *lexer) skipAtom() bool {
	t := l.next()
	if t.is("u") && l.peek(0) == '&' && (l.peek(1) == '\'' || l.peek(1) == '"') {
		l.offset++
		if t = l.next(); l.skipIf("uescape") {
			l.next()
		}
	}
	return t.isName()
}

func (l *lexer) skipIf(text string) bool {
	ahead := *l
	if !ahead.next().is(text) {
		return false
	}
	*l = ahead
	return true
}

// One parses a text that holds exactly one statement.
func One(text string) (*Statement, error) {
	statements, err := Parse(text)
	if err != nil {
		return nil, err
	}
	if len(statements) != 1 {
		return nil, sqlerr.New(sqlerr.SyntaxError, "syntax error")
	}
	return statements[0], nil
}

// Type parses a text that is the name of a type and nothing else.
func Type(text string) (*TypeName, error) {
	statement, err := One("DROP TYPE IF EXISTS " + text + "\nCASCADE")
	if err != nil {
		return nil, sqlerr.New(sqlerr.SyntaxError, `invalid type name "%s"`, text)
	}
	drop := statement.Tree.(*DropStmt)
	names := drop.Objects
	if len(names) != 1 || drop.Behavior != DROP_CASCADE { // in a blank text, CASCADE is taken as the name
		return nil, sqlerr.New(sqlerr.SyntaxError, `invalid type name "%s"`, text)
	}
	name := names[0].GetTypeName()
	name.Location = -1
	return name, nil
}

// asCreateTable turns SELECT INTO into the CREATE TABLE AS that it stands for.
func asCreateTable(tree Syntax) Syntax {
	query, _ := tree.(*SelectStmt)
	first := query
	for first.GetLarg() != nil {
		first = first.Larg
	}
	into := first.GetIntoClause()
	if into == nil {
		return tree
	}
	first.IntoClause = nil
	return &CreateTableAsStmt{Query: &Node{Node: &pg.Node_SelectStmt{SelectStmt: query}}, Into: into, Objtype: OBJECT_TABLE, IsSelectInto: true}
}

// Target returns an item of an INSERT's list of columns.
func Target(column string) *Node { return pg.MakeResTargetNodeWithName(column, -1) }

// HasKeyword reports whether the statement has a word, given in lower case, after the name of what it is about.
func (s *Statement) HasKeyword(word string) bool {
	l := lexer{text: s.Text}
	l.next()
	l.next()
	for l.skipAtom() && l.skipIf(".") {
	}
	for t := l.next(); t.kind != endToken; t = l.next() {
		if t.is(word) {
			return true
		}
	}
	return false
}
