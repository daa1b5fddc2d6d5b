package store

import (
	"math"
	"slices"

	"github.com/edgewire-db/edgewire/engine/types"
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
	buffer := vector.Vector{Rep: types.IntRep}
	for start := 0; start < rows; start += zoneRows {
		values := c.ints.view(uint32(start), uint32(min(start+zoneRows, rows)), &buffer)
		zone := Range{slices.Min(values), slices.Max(values)}
		if c.bounds = c.bounds.Union(zone); rows > zoneRows {
			c.zones = append(c.zones, zone)
		}
	}
}

// Bounds returns a range that covers the values of an IntRep column.
func (c *Column) Bounds() Range { return c.bounds }

// Keep narrows ascending positions, in place, to those of an IntRep column whose
// value is within r. The statistics often settle them all at once.
func (c *Column) Keep(positions []uint32, r Range) []uint32 {
	if len(positions) == 0 || r.Min > r.Max || c.isConstant() && c.constant.Null {
		return positions[:0]
	}
	bounds := c.bounds
	if zone := positions[0] / zoneRows; c.zones != nil && zone == positions[len(positions)-1]/zoneRows {
		bounds = c.zones[zone]
	}
	if bounds.Max < r.Min || bounds.Min > r.Max {
		return positions[:0]
	}
	if !r.contains(bounds.Min) || !r.contains(bounds.Max) {
		positions = c.ints.keep(positions, positions, r)
	}
	if c.validity != nil {
		positions = slices.DeleteFunc(positions, c.isNull)
	}
	return positions
}
