package store

import (
	"slices"

	"github.com/RoaringBitmap/roaring"

	"github.com/edgewire-db/edgewire/csr"
	"github.com/edgewire-db/edgewire/engine/store/internal/mask"
)

// Deletions is the set of positions that have been deleted from a run. It
// never changes, and nil is the empty set.
//
// It is cut into pages, so that the set after one more delete shares all but
// one page with this one, however large the run is.
type Deletions struct {
	pages []*deletionPage // nil where nothing is deleted
	count int
}

const pageBits = 14

type deletionPage struct {
	positions *roaring.Bitmap
	flat      csr.Set // the same, by their low bits
}

// union works by whole words, so that its cost does not grow with what has been deleted.
func (p *deletionPage) union(other *deletionPage) *deletionPage {
	both := &deletionPage{roaring.Or(p.positions, other.positions), slices.Clone(p.flat)}
	both.flat.Union(other.flat)
	return both
}

// Len returns the number of deleted positions.
func (d *Deletions) Len() int {
	if d == nil {
		return 0
	}
	return d.count
}

func (d *Deletions) page(number uint32) *deletionPage {
	if d == nil || int(number) >= len(d.pages) {
		return nil
	}
	return d.pages[number]
}

// Has reports whether a position is deleted.
func (d *Deletions) Has(position uint32) bool {
	page := d.page(position >> pageBits)
	return page != nil && page.flat.Has(position%(1<<pageBits))
}

// Filter drops the deleted positions from a list, in place.
func (d *Deletions) Filter(positions []uint32) []uint32 {
	if d == nil {
		return positions
	}
	var set csr.Set
	n, current := uint64(0), ^uint32(0)
	for _, position := range positions {
		if number := position >> pageBits; number != current {
			set, current = nil, number
			if page := d.page(number); page != nil {
				set = page.flat
			}
		}
		positions[n] = position
		n += set.Bit(position%(1<<pageBits)) ^ 1
	}
	return positions[:n]
}

// clear clears the bits of the deleted positions in a mask of those from start on.
func (d *Deletions) clear(m mask.Mask, start uint32) {
	word := func(number uint32) uint64 {
		const wordsPerPage = 1 << pageBits / 64
		if page := d.page(number / wordsPerPage); page != nil {
			return page.flat[number%wordsPerPage]
		}
		return 0
	}
	for i := 0; d != nil && i < len(m); i++ {
		number := start/64 + uint32(i)
		m[i] &^= word(number)>>(start%64) | word(number+1)<<(64-start%64)
	}
}

// with returns the set with more positions.
func (d *Deletions) with(positions []uint32) *Deletions {
	more := &Deletions{}
	for _, position := range positions {
		number := int(position >> pageBits)
		for number >= len(more.pages) {
			more.pages = append(more.pages, nil)
		}
		if more.pages[number] == nil {
			more.pages[number] = &deletionPage{roaring.New(), csr.NewSet(1 << pageBits)}
		}
		if more.pages[number].positions.CheckedAdd(position) {
			more.pages[number].flat.Add(position % (1 << pageBits))
			more.count++
		}
	}
	return d.union(more)
}

func (d *Deletions) union(other *Deletions) *Deletions {
	switch {
	case other.Len() == 0 || d == other:
		return d
	case d == nil:
		return other
	case len(d.pages) < len(other.pages):
		d, other = other, d
	}
	both := &Deletions{pages: slices.Clone(d.pages), count: d.count}
	for number, page := range other.pages {
		mine := d.pages[number]
		if page == nil || page == mine {
			continue
		}
		if mine != nil {
			page = mine.union(page)
			both.count -= int(mine.positions.GetCardinality())
		}
		both.pages[number] = page
		both.count += int(page.positions.GetCardinality())
	}
	return both
}

// since lists, in ascending order, the positions that an earlier set lacks.
func (d *Deletions) since(earlier *Deletions) (positions []uint32) {
	if d == nil {
		return nil
	}
	for number, page := range d.pages {
		switch old := earlier.page(uint32(number)); {
		case page == old:
		case old == nil:
			positions = append(positions, page.positions.ToArray()...)
		default:
			positions = append(positions, roaring.AndNot(page.positions, old.positions).ToArray()...)
		}
	}
	return positions
}
