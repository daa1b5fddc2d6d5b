package store

import (
	"fmt"

	"github.com/apache/arrow/go/v15/arrow"

	"github.com/edgewire-db/edgewire/csr"
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/engine/vector"
)

// PageVertices is how many consecutive dense ids make a page of the map, which is saved as a whole.
const PageVertices = 1 << 16

// Pages returns the pages of the map that the run's rows refer to.
func (r *Run) Pages() csr.Set {
	var isUsed [1 << 32 / PageVertices]bool
	var greatest uint32
	for _, vertices := range r.ends {
		for _, id := range vertices {
			isUsed[id/PageVertices], greatest = true, max(greatest, id)
		}
	}
	pages := csr.NewSet(int(greatest/PageVertices) + 1)
	for page := range greatest/PageVertices + 1 {
		if isUsed[page] {
			pages.Add(page)
		}
	}
	return pages
}

// vidType returns a type that holds the map's VIDs.
func (v *Vertices) vidType() *types.Type {
	if v.arrays.Load().isStr {
		return types.Text
	}
	return types.Int8
}

func (v *Vertices) vidsOf(ids []uint32) *vector.Vector {
	a, vids := v.arrays.Load(), vector.New(v.vidType())
	vids.Reset(len(ids))
	for i, id := range ids {
		vids.Set(int32(i), a.vid(id))
	}
	return vids
}

// ExportPage returns the VID of each id of a page. That of an id that no row uses is arbitrary.
func (v *Vertices) ExportPage(page uint32) arrow.Array {
	first := int(page) * PageVertices
	v.mu.Lock()
	vids := v.vidsOf(Consecutive(nil, first, min(first+PageVertices, v.Limit())))
	v.mu.Unlock()
	if vids.Rep == types.StrRep {
		return bytesArray(types.Text, vids.Strs, nil)
	}
	return numberArray(arrow.PrimitiveTypes.Int64, vids.Ints, nil)
}

// Import fills an empty map with the vertices that a version's runs use, under
// the same ids. All other ids are free.
func (v *Vertices) Import(version *Version, pages map[uint32]arrow.Array) error {
	columns, limit, textBytes := map[uint32]*Column{}, 0, 0
	for number, page := range pages {
		if number > maxVertices/PageVertices || !(Stored{Array: page}).fits(v.vidType(), page.Len()) {
			return fmt.Errorf("page %d of the VIDs does not match the VID type", number)
		}
		columns[number] = arrayColumn(page)
		limit, textBytes = max(limit, int(number)*PageVertices+page.Len()), textBytes+len(columns[number].bytes)
	}
	used := csr.NewSet(limit)
	for def, table := range version.Tables {
		for _, part := range table.Parts {
			for end, place := range def.Ends() {
				if part.Run.columns[place].bounds.Max >= int64(limit) {
					return fmt.Errorf("table %q has a vertex with no VID", def.Name)
				}
				used.AddAll(part.Run.ends[end])
			}
		}
	}
	a := newVertexArrays(v.arrays.Load().isStr, limit, textBytes)
	var page *Column
	var start, end uint32
	for id := range used.All() {
		if number := id / PageVertices; id >= end && columns[number] != nil {
			page, start = columns[number], number*PageVertices
			end = start + uint32(pages[number].Len())
		}
		if id >= end {
			return fmt.Errorf("vertex %d has no VID", id)
		}
		v.textBytes = a.record(id, page.Get(id-start), v.textBytes)
	}
	if err := a.index(used); err != nil {
		return err
	}
	for id := limit - 1; id >= 0; id-- {
		if !used.Has(uint32(id)) {
			v.free = append(v.free, uint32(id))
		}
	}
	v.kept = limit - len(v.free)
	v.arrays.Store(a)
	v.limit.Store(int64(limit))
	return nil
}
