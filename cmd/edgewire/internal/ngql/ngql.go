// Package ngql reads the statements of a NebulaGraph script that define and fill a space.
//
// It streams: a handler gets each row of an INSERT as soon as it is read. Names are
// folded to lower case, so that SQL reaches them without quotes.
package ngql

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/edgewire-db/edgewire/cmd/edgewire/internal/cell"
	"github.com/edgewire-db/edgewire/cmd/edgewire/internal/client"
	"github.com/edgewire-db/edgewire/engine/types"
)

// Handler carries a script out.
type Handler interface {
	CreateSpace(name string, options client.Options, ifNotExists bool) error
	DropSpace(name string) error
	Use(space string) error
	// Define runs SQL that changes the current space's schema.
	Define(sql string) error
	// Table returns the current space's tag or edge type that has a label, or nil.
	Table(kind client.Kind, label string) (*client.Table, error)
	Insert(*Row) error
}

// Row is one tag of a vertex, or one edge.
type Row struct {
	Kind        client.Kind
	Label       string
	IfNotExists bool
	// Properties is nil if the statement has no list, and so gives them all.
	Properties []string
	// Values has the key's before those of the properties.
	Values []cell.Cell
	Line   int64
	// Raw is a statement for this vertex or edge alone.
	Raw string
}

type parser struct {
	lexer
	handler Handler
	// ahead is the next token, once peeked says that it has been read.
	ahead           token
	peeked          bool
	startsStatement bool
	// spelling is the tokens taken since it was last reset, and lastLine the line of the last.
	spelling []byte
	lastLine int64
}

// Parse hands a script to a handler. With an error it returns the line. Each token passes through repair, which makes it UTF-8.
func Parse(script io.Reader, repair func(string) (string, error), handler Handler) (line int64, err error) {
	p := &parser{lexer: lexer{in: bufio.NewReader(script), repair: repair, line: 1}, handler: handler}
	defer func() {
		switch cause := recover().(type) {
		case nil:
		case fault:
			line, err = cmp.Or(p.lastLine, p.line), cause.error
		default:
			panic(cause)
		}
	}()
	for p.startsStatement = true; p.peek().kind != endToken; p.startsStatement = true {
		if p.startsStatement, p.spelling = false, p.spelling[:0]; !p.accept(";") {
			p.statement()
		}
	}
	return p.line, nil
}

func (p *parser) peek() *token {
	if !p.peeked {
		line := p.lastLine
		p.lastLine = 0 // a fault of the lexer's is on its own line
		p.ahead, p.peeked, p.lastLine = p.next(p.startsStatement), true, line
	}
	return &p.ahead
}

func (p *parser) advance() token {
	t := *p.peek()
	p.peeked, p.lastLine, p.spelling = false, t.line, append(append(p.spelling, t.raw...), ' ')
	return t
}

func (p *parser) sees(word string) bool {
	t := p.peek()
	return (t.kind == wordToken || t.kind == symbolToken) && strings.EqualFold(t.text, word)
}

// accept takes a phrase if its first word comes next.
func (p *parser) accept(words ...string) bool {
	if !p.sees(words[0]) {
		return false
	}
	p.expect(words...)
	return true
}

func (p *parser) expect(words ...string) {
	for _, word := range words {
		if !p.sees(word) {
			p.unexpected(strings.ToUpper(word))
		}
		p.advance()
	}
}

func (p *parser) unexpected(wanted string) {
	if t := p.advance(); t.kind != endToken {
		p.failf("expected %s, but found %.100q", wanted, t.raw)
	}
	p.failf("expected %s, but the script ends", wanted)
}

func (p *parser) failf(format string, args ...any) { panic(fault{fmt.Errorf(format, args...)}) }

func (p *parser) check(err error) {
	if err != nil {
		panic(fault{err})
	}
}

func (p *parser) token(kind tokenKind, wanted string) string {
	if p.peek().kind != kind {
		p.unexpected(wanted)
	}
	return p.advance().text
}

func (p *parser) name() string {
	if p.peek().kind == nameToken {
		return types.ClipName(strings.ToLower(p.advance().text))
	}
	return types.ClipName(strings.ToLower(p.token(wordToken, "a name")))
}

// list reads items between brackets. A comma may follow the last.
func (p *parser) list(brackets string, item func()) {
	for p.expect(brackets[:1]); !p.accept(brackets[1:]); {
		if item(); !p.sees(brackets[1:]) {
			p.expect(",")
		}
	}
}

// isAtStop reports whether a statement may end here. The console needs no semicolon at the end of a line.
func (p *parser) isAtStop() bool {
	return p.sees(";") || p.peek().kind == endToken || p.peek().startsLine
}

// inert lists the statements that change no data. The console's own commands begin with a colon.
var inert = []string{":", "show", "describe", "desc", "rebuild", "submit"}

func (p *parser) statement() {
	switch {
	case p.accept("use"):
		p.check(p.handler.Use(p.name()))
	case p.accept("create"):
		p.create()
	case p.accept("insert"):
		p.insert()
	case p.accept("drop", "space"):
		p.accept("if", "exists")
		p.check(p.handler.DropSpace(p.name()))
	case slices.ContainsFunc(inert, p.sees):
		for p.advance(); !p.isAtStop(); {
			p.advance()
		}
	default:
		p.unexpected("CREATE, USE or INSERT, which are what an import runs")
	}
	if !p.isAtStop() {
		p.unexpected(";")
	}
}

func (p *parser) insert() {
	kind := client.Edge
	if !p.accept("edge") {
		kind = client.Tag
		p.expect("vertex")
	}
	ifNotExists := p.accept("if", "not", "exists")
	p.accept("ignore_existed_index")
	var rows []Row
	for more := !p.sees("values"); more; more = kind == client.Tag && p.accept(",") {
		row := Row{Kind: kind, Label: p.name(), IfNotExists: ifNotExists}
		if p.sees("(") {
			row.Properties = []string{}
			p.list("()", func() { row.Properties = append(row.Properties, p.name()) })
		}
		rows = append(rows, row)
	}
	if !p.accept("value") {
		p.expect("values")
	}
	if rows == nil {
		p.failf("an INSERT needs a tag or an edge type; for vertices without tags, use graph_vertices in SQL")
	}
	for head, more := len(p.spelling), true; more; more = p.accept(",") {
		p.spelling = p.spelling[:head]
		p.insertRow(rows)
	}
}

// insertRow reads one vertex or edge, and shares its values out among its tags.
func (p *parser) insertRow(rows []Row) {
	line, key := p.peek().line, []cell.Cell{p.value()}
	if rows[0].Kind == client.Edge {
		p.expect("->")
		if key = append(key, p.value(), cell.Cell{Text: "0", Form: cell.Bare}); p.accept("@") {
			key[2] = p.value()
		}
	}
	p.expect(":")
	var values []cell.Cell
	p.list("()", func() { values = append(values, p.value()) })
	raw := string(p.spelling) + ";"
	for i, row := range rows {
		count := len(values)
		if i < len(rows)-1 {
			count = min(count, p.countProperties(&row))
		}
		row.Values, row.Line, row.Raw, values = slices.Concat(key, values[:count]), line, raw, values[count:]
		p.check(p.handler.Insert(&row))
	}
}

func (p *parser) countProperties(row *Row) int {
	if row.Properties != nil {
		return len(row.Properties)
	}
	table, err := p.handler.Table(row.Kind, row.Label)
	if p.check(err); table == nil {
		return 0
	}
	return max(len(table.Columns)-len(table.Key), 0)
}
