// Package parse turns SQL text into parse trees.
//
// The grammar is PostgreSQL's own, in C. This is the only package that calls
// it, and it guards the way in: text that could exhaust the C stack is refused
// from its tokens first. Graph statements, which the grammar does not know, are
// rewritten into their long forms, and error positions are mapped back.
package parse

//go:generate go run ./internal/aliasgen

import (
	"cmp"
	"errors"
	"reflect"
	"strings"
	"unicode/utf8"

	pg "github.com/pganalyze/pg_query_go/v5"
	"github.com/pganalyze/pg_query_go/v5/parser"

	"github.com/edgewire-db/edgewire/engine/limits"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/types"
)

// Syntax is a pointer to one of the grammar's node types, such as *SelectStmt.
type Syntax interface{ ProtoMessage() }

// Unwrap returns what a node holds, or nil.
func Unwrap(node *Node) Syntax {
	if node.GetNode() == nil {
		return nil
	}
	return reflect.ValueOf(node.Node).Elem().Field(0).Interface().(Syntax)
}

// Statement is one parsed statement. It never changes.
type Statement struct {
	Tree Syntax
	// Text is the statement as the client wrote it.
	Text  string
	Graph GraphForm
	// Inner is the statement within a PREPARE or DECLARE.
	Inner *Statement

	// The tree's locations are offsets in source.text.
	source source
}

// Parse parses any number of statements. Empty ones are left out.
func Parse(text string) ([]*Statement, error) {
	if err := types.CheckEncoding(text); err != nil {
		return nil, err
	}
	var statements []*Statement
	var memory limits.Reservation
	defer memory.Release()
	for l := (lexer{text: text}); l.offset < len(text); {
		start, end, err := l.statement()
		if err != nil {
			return nil, err
		}
		if start == end {
			continue
		}
		if err := memory.Grow(treeBytes(text[start:end])); err != nil {
			return nil, err
		}
		statement, err := parseOne(text, start, end)
		if err != nil {
			return nil, err
		}
		statements = append(statements, statement)
	}
	return statements, nil
}

// treeBytes estimates half of what parsing and planning a statement take at their peak, much of it in C, where it cannot be measured.
func treeBytes(text string) int64 {
	const perByte, perWord = 4, 400
	bytes := int64(len(text)) * perByte
	for l := (lexer{text: text}); l.offset < len(text); {
		if t := l.next(); t.text != "," && t.nesting() >= 0 {
			bytes += perWord
		}
	}
	return bytes
}

func parseOne(text string, start, end int) (*Statement, error) {
	s := &Statement{Text: strings.TrimSuffix(text[start:end], ";"), source: source{original: text}}
	if err := s.rewrite(start, end); err != nil {
		return nil, err
	}
	tree, err := pg.Parse(s.source.text)
	var rejected *parser.Error
	switch {
	case errors.As(err, &rejected):
		return nil, s.grammarError(rejected)
	case err != nil: // the only fault that decoding can find in the grammar's own output
		return nil, errTooDeep()
	case len(tree.Stmts) != 1:
		return nil, sqlerr.New(sqlerr.SyntaxError, "syntax error")
	}
	s.Tree = asCreateTable(s.Graph.finish(Unwrap(tree.Stmts[0].Stmt)))
	if node := cmp.Or(tree.Stmts[0].Stmt.GetPrepareStmt().GetQuery(), tree.Stmts[0].Stmt.GetDeclareCursorStmt().GetQuery()); node != nil {
		inner := *s
		inner.Tree, s.Inner = Unwrap(node), &inner
	}
	return s, nil
}

// SourceLength returns the length of all the text that the statement came in, and keeps alive.
func (s *Statement) SourceLength() int { return len(s.source.original) }

// Expression parses the text of one expression, as Statement.ExprText gave it.
func Expression(text string) (*Node, error) {
	statements, err := Parse("SELECT " + text + "\n")
	if err != nil {
		return nil, err
	}
	return statements[0].Tree.(*SelectStmt).TargetList[0].GetResTarget().Val, nil
}

// grammarError gives an error of the grammar its SQLSTATE, which the library drops.
func (s *Statement) grammarError(rejected *parser.Error) error {
	err := sqlerr.New(sqlerr.SyntaxError, "%s", rejected.Message)
	switch message, _, _ := strings.Cut(rejected.Message, " at or near "); {
	case message == "memory exhausted":
		return errTooDeep()
	case strings.HasSuffix(message, "implemented") || strings.HasSuffix(message, "no longer supported"):
		err.Code = sqlerr.FeatureNotSupported
	case strings.HasPrefix(message, "invalid byte sequence"):
		err.Code = sqlerr.CharacterNotInRepertoire
	case strings.HasPrefix(message, "precision for type float"):
		err.Code = sqlerr.InvalidParameterValue
	case strings.HasPrefix(message, "frame "):
		err.Code = sqlerr.WindowingError
	}
	if rejected.Cursorpos == 0 {
		return err
	}
	offset := 0
	for range rejected.Cursorpos - 1 {
		_, size := utf8.DecodeRuneInString(s.source.text[offset:])
		offset += size
	}
	if original, inserted := s.source.origin(offset); inserted {
		return syntaxErrorAt(s.source.original, original)
	}
	return s.Locate(err.At(int32(offset)))
}

// Locate turns the location in an error about the statement into a position in the client's text.
func (s *Statement) Locate(err error) error {
	if err == nil {
		return nil
	}
	located := sqlerr.From(err)
	if located.Offset > 0 {
		original, _ := s.source.origin(located.Offset - 1)
		located.Position, located.Offset = positionOf(s.source.original, original), 0
	}
	return located
}

func positionOf(text string, offset int) int { return 1 + utf8.RuneCountInString(text[:offset]) }

// syntaxErrorAt blames the first token at or after an offset.
func syntaxErrorAt(text string, offset int) error {
	l := lexer{text: text, offset: offset}
	culprit := l.next()
	err := sqlerr.New(sqlerr.SyntaxError, `syntax error at or near "%s"`, culprit.text)
	if culprit.kind == endToken {
		err.Message = "syntax error at end of input"
	}
	err.Position = positionOf(text, culprit.start)
	return err
}

// ExprText returns the text of the expression that follows the first keyword
// at or after a location. It ends at limit, if that is positive, or else with
// its item of the enclosing list.
func (s *Statement) ExprText(location int32, keyword string, limit int32) string {
	l := lexer{text: s.source.text, offset: int(location)}
	if limit > 0 {
		l.text = l.text[:limit]
	}
	for t := l.next(); t.kind != endToken && !t.is(keyword); t = l.next() {
	}
	t := l.next()
	start, end := t.start, t.start
	for depth := 0; t.kind != endToken; t = l.next() {
		if depth += t.nesting(); depth < 0 || depth == 0 && (t.is(",") || t.is(";")) {
			break
		}
		end = t.end()
	}
	return l.text[start:end]
}
