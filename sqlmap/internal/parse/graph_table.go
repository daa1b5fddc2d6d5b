package parse

import (
	"strings"

	"github.com/edgewire-db/edgewire/engine/sqlerr"
)

// The grammar does not know GRAPH_TABLE, so it is given a function call in its place:
//
//	"graph table"($p$ MATCH … $p$, (expression), …, (SELECT columns))
//
// The first argument is the pattern as it was written, and the others are the
// pieces of SQL within it. So the grammar parses those with the rest of the
// statement, and GraphTableOf reads the pattern again to put them in their places.
const graphTableFunction = "graph table"

// maxPatternPieces bounds the work of rewriting one statement.
const maxPatternPieces = 10_000

// copySQL is copy for text that may have a GRAPH_TABLE in it.
func (s *source) copySQL(start, end, depth int) error {
	l, previous := lexer{text: s.original[:end], offset: start}, token{}
	for t := l.next(); t.kind != endToken; previous, t = t, l.next() {
		if !t.is("graph_table") || previous.is(".") || !startsPattern(l) {
			continue
		}
		opening := l.next()
		p := patternParser{lexer: l}
		if _, err := p.graphTable(); err != nil {
			located := sqlerr.From(err)
			located.Position, located.Offset = positionOf(s.original, located.Offset-1), 0
			return located
		}
		if len(s.pieces)+len(p.pieces) > maxPatternPieces || depth > maxPatternDepth {
			return errTooDeep()
		}
		pattern := s.original[opening.end():p.consumed]
		quote := quoteFor(pattern)
		s.copy(start, t.start)
		s.insert(` "`+graphTableFunction+`"(`+quote, t.start)
		s.copy(opening.end(), p.consumed)
		s.insert(quote, t.start)
		for _, piece := range p.pieces {
			s.insert(", ("+piece.prefix, piece.start)
			if err := s.copySQL(piece.start, piece.end, depth+1); err != nil {
				return err
			}
			s.insert(")", piece.end)
		}
		s.insert(") ", p.consumed-1)
		start, l.offset = p.consumed, p.consumed
	}
	s.copy(start, end)
	return nil
}

// startsPattern reports whether ( [graph] MATCH comes next, so that graph_table is not just a name.
func startsPattern(l lexer) bool {
	if !l.next().is("(") {
		return false
	}
	first, second := l.next(), l.next()
	return first.is("match") || first.isName() && second.is("match")
}

// GraphTableOf returns the GRAPH_TABLE that an item of FROM is, or nil.
func GraphTableOf(n *RangeFunction) (*GraphTable, error) {
	call := n.Functions[0].GetList().Items[0].GetFuncCall()
	if len(call.GetFuncname()) != 1 || Names(call.Funcname)[0] != graphTableFunction || len(call.Args) == 0 || call.Args[0].GetAConst().GetSval() == nil {
		return nil, nil
	}
	if n.Ordinality || n.IsRowsfrom || len(n.Coldeflist) > 0 {
		return nil, sqlerr.New(sqlerr.SyntaxError, "GRAPH_TABLE takes only an alias").At(call.Location)
	}
	literal := call.Args[0].GetAConst()
	text := literal.GetSval().Sval
	p := patternParser{lexer: lexer{text: text}, base: literal.Location + int32(len(quoteFor(text))), trees: call.Args[1:]}
	table, err := p.graphTable()
	if err == nil && (len(p.pieces) != len(p.trees) || len(table.Columns) == 0) {
		err = sqlerr.New(sqlerr.SyntaxError, "COLUMNS takes a list of expressions").At(p.base + int32(p.pieces[len(p.pieces)-1].start))
	}
	return table, err
}

// quoteFor returns a dollar quote that is not in text.
func quoteFor(text string) string {
	quote := "$p$"
	for strings.Contains(text, quote) {
		quote = "$" + strings.Repeat("p", 2*len(quote)) + "$"
	}
	return quote
}
