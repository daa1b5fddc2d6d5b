package exec

import (
	"cmp"
	"math"
	"math/bits"
	"slices"

	"github.com/edgewire-db/edgewire/csr/bulk"
	"github.com/edgewire-db/edgewire/engine/plan"
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/engine/vector"
)

// numberKeys holds the terms of a sort that are all numbers. Once their ranges are known, each
// takes only the bits that it needs, so that several mostly fit the word that one radix sort orders.
type numberKeys struct {
	terms []plan.SortKey
	// values has each term as an integer that ranks as the term's value does.
	values *buffer
	forms  []vector.Comparable
}

// newNumberKeys returns nil if a term is no number.
func newNumberKeys(terms []plan.SortKey, memory *reservation) *numberKeys {
	if slices.ContainsFunc(terms, func(term plan.SortKey) bool { return term.Value.Type.Rep == types.StrRep }) {
		return nil
	}
	return &numberKeys{terms, newBuffer(slices.Repeat([]*types.Type{types.Int8}, len(terms)), memory), make([]vector.Comparable, len(terms))}
}

// add keeps some rows of the terms' values, whose list it overwrites.
func (k *numberKeys) add(values []*vector.Vector, sel []int32) error {
	for i, term := range k.terms {
		values[i] = k.forms[i].Of(term.Value.Type, values[i], sel)
	}
	return cmp.Or(k.values.add(values, sel), k.values.account(0, int64(len(sel))*keyOverhead))
}

// pack returns words for each row that, compared in turn, sort as its terms do.
func (k *numberKeys) pack(pace *bulk.Pacer) (words [][]uint64) {
	free := 0
	// field starts the next bits of the last word, or another word if they do not fit.
	field := func(width int) (word []uint64, shift int) {
		if width > free || words == nil {
			words, free = append(words, bulk.Make[uint64](k.values.rows)), 64
		}
		free -= width
		return words[len(words)-1], free
	}
	for i, term := range k.terms {
		column := k.values.columns[i]
		if column.HasNulls() {
			word, shift := field(1)
			for row, isNull := range column.Nulls {
				word[row] |= uint64(types.BoolInt(isNull != term.NullsFirst)) << shift
			}
		}
		least, greatest := boundsOf(column)
		word, shift := field(bits.Len64(uint64(greatest - least)))
		for start, end := range pace.Pieces(len(word)) {
			for row := start; row < end; row++ {
				switch value := column.Ints[row]; {
				case column.IsNull(int32(row)):
				case term.Descending:
					word[row] |= uint64(greatest-value) << shift
				default:
					word[row] |= uint64(value-least) << shift
				}
			}
		}
		if pace.Err() != nil {
			break
		}
	}
	return words
}

// boundsOf returns the least and greatest integer of a column, or zeros if all are NULL.
func boundsOf(column *vector.Vector) (least, greatest int64) {
	least, greatest = math.MaxInt64, math.MinInt64
	for row, value := range column.Ints {
		if !column.IsNull(int32(row)) {
			least, greatest = min(least, value), max(greatest, value)
		}
	}
	if least > greatest {
		return 0, 0
	}
	return least, greatest
}

// sortByWords sorts rows stably by their first word, and then each tie by the next.
func sortByWords(pace *bulk.Pacer, rows []int32, words [][]uint64) {
	if len(rows) <= fewRowsToSort {
		slices.SortStableFunc(rows, func(a, b int32) (order int) {
			for i := 0; order == 0 && i < len(words); i++ {
				order = cmp.Compare(words[i][a], words[i][b])
			}
			return order
		})
		return
	}
	leading := bulk.Make[uint64](len(rows))
	for start, end := range pace.Pieces(len(rows)) {
		for i := start; i < end; i++ {
			leading[i] = words[0][rows[i]]
		}
	}
	sortByRadix(pace, rows, leading, func(tie []int32) {
		if len(words) > 1 {
			sortByWords(pace, tie, words[1:])
		}
	})
}
