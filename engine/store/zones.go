package store

import (
	"math"
	"slices"

	"github.com/edgewire-db/edgewire/engine/catalog"
	"github.com/edgewire-db/edgewire/engine/store/internal/mask"
	"github.com/edgewire-db/edgewire/engine/vector"
)

// Range is the integers from Min to Max, both included. It is empty if Min is the greater.
type Range struct{ Min, Max int64 }

// NoRange is the empty range that Union with any other leaves unchanged.
var NoRange = Range{math.MaxInt64, math.MinInt64}

func (r Range) contains(i int64) bool { return r.Min <= i && i <= r.Max }

// Union returns the least range that covers both.
func (r Range) Union(other Range) Range { return Range{min(r.Min, other.Min), max(r.Max, other.Max)} }

// zoneRows is how many rows share a least and greatest value.
const zoneRows = vector.MaxBatch

// measure records the statistics of an array of integers. A NULL's slot holds
// one of the other values, so it needs no special care.
func (c *Column) measure(rows int) {
	c.bounds = NoRange
	for start := 0; start < rows; start += zoneRows {
		zone := c.ints.measure(start, min(start+zoneRows, rows))
		if c.bounds = c.bounds.Union(zone); rows > zoneRows {
			c.zones = append(c.zones, zone)
		}
	}
}

// Bounds returns a range that covers the values of an IntRep column.
func (c *Column) Bounds() Range { return c.bounds }

// ColumnRange is the values that a scan accepts in the IntRep column at a place.
type ColumnRange struct {
	Place int
	Range
}

// Selector is one goroutine's scratch space for filtering runs. The zero value is ready.
type Selector struct {
	bits      [vector.MaxBatch / 64]uint64
	positions []uint32
}

// Select lends the live positions of a part from start up to end, at most a batch of them,
// whose values are within all ranges. The statistics often settle them all at once.
func (s *Selector) Select(def *catalog.Table, p Part, start, end int, ranges []ColumnRange) []uint32 {
	m := mask.Mask(s.bits[:]).Fill(end - start)
	for _, wanted := range ranges {
		c := p.Run.Column(def, wanted.Place)
		bounds := c.bounds
		if zone := start / zoneRows; c.zones != nil && zone == (end-1)/zoneRows {
			bounds = c.zones[zone]
		}
		switch common := (Range{max(bounds.Min, wanted.Min), min(bounds.Max, wanted.Max)}); {
		case common.Min > common.Max || c.constant.Null:
			return nil
		case common != bounds:
			c.ints.keep(m, start, end, common)
		}
	}
	p.Deleted.clear(m, uint32(start))
	s.positions = vector.Resize(s.positions, 64*len(m))
	positions := m.Rows(s.positions, uint32(start))
	for _, wanted := range ranges {
		if c := p.Run.Column(def, wanted.Place); c.validity != nil {
			positions = slices.DeleteFunc(positions, c.isNull)
		}
	}
	return positions
}
