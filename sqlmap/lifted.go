package sqlmap

import (
	"hash/maphash"
	"math"
	"slices"
	"strconv"

	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/sqlmap/internal/bind"
	"github.com/edgewire-db/edgewire/sqlmap/internal/parse"
)

// shapeUse is what is known of the texts that have one shape.
type shapeUse struct {
	// first is the hash of the first text. A shape is used only once another has come, since constants can make a better plan.
	first uint64
	// fails says that the shape cannot stand for its texts.
	fails bool
}

var textSeed = maphash.MakeSeed()

// lifted returns a portal for a simple query that differs from earlier ones
// only in some constants, and so needs no parsing and no planning. On any
// doubt it returns nil, and leaves it to the text itself to find the fault.
func (s *Session) lifted(text string) *portal {
	if len(text) > longestCachedText || s.Status() == Failed || types.CheckEncoding(text) != nil {
		return nil
	}
	shape, literals := parse.Lift(text)
	if literals == nil {
		return nil
	}
	shapes, hash := &s.db.cache.shapes, maphash.String(textSeed, text)
	use, isKnown := shapes.get(shape)
	if !isKnown {
		shapes.put(shape, shapeUse{first: hash}, len(shape))
	}
	if !isKnown || use.fails || use.first == hash {
		return nil
	}
	p := s.prepareShape(shape, literals)
	if p == nil {
		shapes.put(shape, shapeUse{fails: true}, len(shape))
		return nil
	}
	values, style := make([]types.Value, len(literals)), s.style()
	for i, literal := range literals {
		var err error
		if values[i], err = p.Params[i].Parse(style, literal.Text); err != nil {
			return nil
		}
	}
	p.text, p.Fields, s.tx.hasOthers = text, nil, false // a simple query is described as it runs
	return s.newPortal(p, values)
}

func (s *Session) prepareShape(shape string, literals []parse.Literal) *Prepared {
	statements, err := s.db.cache.parse(shape)
	if err != nil || len(statements) != 1 || !bind.IsQuery(statements[0].Tree) {
		return nil
	}
	p := &Prepared{statement: statements[0], Params: make([]*types.Type, len(literals)), isFixed: true, isSimple: true}
	for i, literal := range literals {
		if !literal.IsInteger {
			continue
		}
		p.Params[i] = types.Int4
		if n, _ := strconv.ParseInt(literal.Text, 10, 64); n > math.MaxInt32 {
			p.Params[i] = types.Int8
		}
	}
	// An interval is read by the fields of its column, which a parameter does not know.
	if s.describe(p) != nil || slices.Contains(p.Params, types.Interval) {
		return nil
	}
	return p
}
