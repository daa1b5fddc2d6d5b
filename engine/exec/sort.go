package exec

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"math"
	"slices"

	"github.com/edgewire-db/edgewire/csr"
	"github.com/edgewire-db/edgewire/csr/bulk"
	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/limits"
	"github.com/edgewire-db/edgewire/engine/plan"
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/engine/vector"
)

const noLimit = math.MaxInt

// sort gives at least the first limit rows of a Sort.
func (q *query) sort(n *plan.Sort, limit int, out *output) error {
	memory := new(reservation)
	defer memory.Release()
	input, kept := n.Input.Columns(), n.Columns()
	positions := positionsOf(kept, input)
	var parts []*sorter
	in := perWorker(&parts, false, func() (*sorter, sink) {
		part := q.newSorter(n.Keys, input, expr.ColumnTypes(kept), limit, memory)
		columns := make([]*vector.Vector, len(kept))
		return part, func(b *vector.Batch) error {
			for i, position := range positions {
				columns[i] = b.Columns[position]
			}
			return part.add(b, b.Sel, columns)
		}
	})
	if err := q.run(n.Input, in); err != nil || len(parts) == 0 {
		return err
	}
	for _, part := range parts[1:] {
		if err := cmp.Or(parts[0].absorb(part), q.cancelled()); err != nil {
			return err
		}
	}
	order, err := parts[0].order()
	if err != nil {
		return err
	}
	// Even a consumer that has no need of the order gets it: users rely on a sorted subquery.
	return q.emitRows(parts[0].rows, order, serially(out.sink(0)))
}

// sorter holds rows, each with one string of bytes that sorts as all its keys do, or else with its numbers.
type sorter struct {
	query  *query
	terms  []plan.SortKey
	values *keyReader
	limit  int

	rows    *buffer
	numbers *numberKeys // in place of keys, if there is no limit
	keys    []byte
	ends    []int // of each row's key

	// cutoff is the key that a row must precede to be among the first limit, once there is one.
	cutoff []byte
	// cutoffLead is its first term, which settles most rows before their keys are built.
	cutoffLead types.Value
	// eager counts the terms that are computed for all rows: the first, and up to the last that may fail or have effects.
	eager      int
	near, kept []int32
}

func (q *query) newSorter(terms []plan.SortKey, input []*expr.Column, columns []*types.Type, limit int, memory *reservation) *sorter {
	values, eager := make([]*expr.Expr, len(terms)), 1
	for i, term := range terms {
		if values[i] = term.Value; term.Value.CallsAnything() {
			eager = i + 1
		}
	}
	s := &sorter{query: q, terms: terms, values: q.newKeyReader(values, input), limit: limit, eager: eager, rows: newBuffer(columns, memory)}
	if limit == noLimit {
		s.numbers = newNumberKeys(terms, memory)
	}
	return s
}

func (s *sorter) key(row int32) []byte {
	if row == 0 {
		return s.keys[:s.ends[0]]
	}
	return s.keys[s.ends[row-1]:s.ends[row]]
}

func appendSortKey(dst []byte, term plan.SortKey, value types.Value) []byte {
	return term.Value.Type.AppendOrderedKey(dst, value, term.Descending, term.NullsFirst)
}

// evaluate computes the terms, and returns the rows that the first does not already put beyond the cutoff.
func (s *sorter) evaluate(b *vector.Batch, sel []int32) ([]int32, error) {
	evaluators, values := s.values.evaluators, s.values.values
	if err := expr.EvalAll(evaluators[:s.eager], b, sel, values); err != nil {
		return nil, err
	}
	if lead := values[0]; s.cutoff != nil && !s.cutoffLead.Null {
		near, cutoff, descending := s.near[:0], s.cutoffLead.Int, s.terms[0].Descending
		for _, row := range sel {
			if lead.Ints[row] == cutoff || lead.Ints[row] > cutoff == descending || lead.IsNull(row) {
				near = append(near, row)
			}
		}
		if s.near, sel = near, near; len(sel) == 0 {
			return nil, nil
		}
	}
	return sel, expr.EvalAll(evaluators[s.eager:], b, sel, values[s.eager:])
}

// add keeps some rows of columns, in the order of the keys that they have in b.
func (s *sorter) add(b *vector.Batch, sel []int32, columns []*vector.Vector) error {
	sel, err := s.evaluate(b, sel)
	if err != nil {
		return err
	}
	if s.numbers != nil {
		return cmp.Or(s.numbers.add(s.values.values, sel), s.rows.add(columns, sel))
	}
	before := len(s.keys)
	s.kept = s.kept[:0]
	for _, row := range sel {
		start := len(s.keys)
		for i, term := range s.terms {
			// The rows of a batch may share one long value, of which each key is a copy.
			value, made := s.values.values[i].Get(row), len(s.keys)-before
			if err := limits.AdmitGrowth(made, made+len(value.Str)); err != nil {
				return err
			}
			s.keys = appendSortKey(s.keys, term, value)
		}
		if s.cutoff != nil && bytes.Compare(s.keys[start:], s.cutoff) >= 0 {
			s.keys = s.keys[:start]
			continue
		}
		s.ends, s.kept = append(s.ends, len(s.keys)), append(s.kept, row)
	}
	if err := s.rows.add(columns, s.kept); err != nil {
		return err
	}
	if err := s.rows.account(0, int64(len(s.keys)-before+len(s.kept)*keyOverhead)); err != nil {
		return err
	}
	if s.rows.rows/2 > s.limit && s.rows.rows > s.query.BatchSize {
		return s.trim()
	}
	return nil
}

// trim drops the rows beyond the limit, which is not 0.
func (s *sorter) trim() error {
	order, err := s.order()
	if err != nil {
		return err
	}
	old := *s
	old.rows.discard()
	s.rows = &buffer{memory: old.rows.memory}
	for _, column := range old.rows.columns {
		s.rows.columns = append(s.rows.columns, &vector.Vector{Rep: column.Rep})
	}
	s.keys, s.ends = nil, nil
	for _, row := range order {
		s.keys = append(s.keys, old.key(row)...)
		s.ends = append(s.ends, len(s.keys))
	}
	s.cutoff, s.cutoffLead = slices.Clone(s.key(int32(len(order)-1))), types.Null
	if s.terms[0].Value.Type.Rep == types.IntRep && s.cutoff[0] != 0 && s.cutoff[0] != 0xFF {
		s.cutoffLead = types.IntValue(int64(binary.BigEndian.Uint64(s.cutoff[1:]) ^ 1<<63))
		if s.terms[0].Descending {
			s.cutoffLead.Int = ^s.cutoffLead.Int
		}
	}
	return s.rows.add(old.rows.columns, order)
}

// discard gives up the sorter's part of its reservation.
func (s *sorter) discard() {
	if s.rows.discard(); s.numbers != nil {
		s.numbers.values.discard()
	}
}

func (s *sorter) absorb(other *sorter) error {
	if s.numbers != nil {
		return cmp.Or(s.numbers.values.absorb(other.numbers.values), s.rows.absorb(other.rows))
	}
	for _, end := range other.ends {
		s.ends = append(s.ends, len(s.keys)+end)
	}
	s.keys = append(s.keys, other.keys...)
	return s.rows.absorb(other.rows)
}

// order returns the first rows, up to the limit. Rows with equal keys keep their order.
func (s *sorter) order() ([]int32, error) {
	rows := make([]int32, s.rows.rows)
	for i := range rows {
		rows[i] = int32(i)
	}
	pace := s.query.pacer()
	if s.numbers != nil {
		sortByWords(pace, rows, s.numbers.pack(pace))
	} else {
		s.sortFrom(pace, rows, 0)
	}
	return rows[:min(len(rows), s.limit)], pace.Err()
}

// sortFrom sorts rows whose keys agree before an offset: by radix on the next
// eight bytes, and then each tie among those likewise.
func (s *sorter) sortFrom(pace *bulk.Pacer, rows []int32, offset int) {
	const deepest = 64
	if len(rows) <= fewRowsToSort || offset >= deepest {
		slices.SortStableFunc(rows, func(a, b int32) int {
			const bytesPerStep = 256
			if key := s.key(a)[offset:]; pace.Advance(1 + len(key)/bytesPerStep) {
				return bytes.Compare(key, s.key(b)[offset:])
			}
			return 0 // once stopped: rows that are all equal are soon sorted
		})
		return
	}
	words := make([]uint64, len(rows))
	for start, end := range pace.Pieces(len(rows)) {
		for i := start; i < end; i++ {
			var word [8]byte
			copy(word[:], s.key(rows[i])[offset:])
			words[i] = binary.BigEndian.Uint64(word[:])
		}
	}
	sortByRadix(pace, rows, words, func(tie []int32) {
		// No key is a prefix of another, so if one of a tie has ended, all are equal.
		if len(s.key(tie[0])) > offset+8 {
			s.sortFrom(pace, tie, offset+8)
		}
	})
}

// fewRowsToSort is how many rows are sorted sooner by comparing them than by radix.
const fewRowsToSort = 32

// sortByRadix sorts rows stably by a word for each, and has the rows that share one sorted further.
func sortByRadix(pace *bulk.Pacer, rows []int32, words []uint64, further func(tie []int32)) {
	if pace.Err() != nil {
		return
	}
	unsorted, origins := slices.Clone(rows), csr.Sort(words, pace)
	for start, end := range pace.Pieces(len(rows)) {
		for i := start; i < end; i++ {
			rows[i] = unsorted[origins[i]]
		}
	}
	if pace.Err() != nil {
		return
	}
	for start, end := range csr.Stretches(words) {
		if end-start > 1 && pace.Advance(end-start) {
			further(rows[start:end])
		}
	}
}
