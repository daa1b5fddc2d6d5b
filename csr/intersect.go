package csr

import "slices"

// Common is a vertex found in several neighbour lists.
type Common struct {
	Vertex uint32
	// Ways is the product of the number of times that each list holds it.
	Ways int64
}

// Tally appends the distinct vertices of a sorted list to dst.
func Tally(dst []Common, sorted []uint32) []Common {
	for i, vertex := range sorted {
		if i > 0 && sorted[i-1] == vertex {
			dst[len(dst)-1].Ways++
		} else {
			dst = append(dst, Common{vertex, 1})
		}
	}
	return dst
}

// Intersect narrows common, in place, to the vertices that a sorted list holds
// too. It gallops through the list, so a hub costs little beside a short list.
func Intersect(common []Common, sorted []uint32) []Common {
	kept := common[:0]
	for _, candidate := range common {
		reach := 1
		for reach < len(sorted) && sorted[reach-1] < candidate.Vertex {
			reach *= 2
		}
		skipped := reach / 2
		sorted = sorted[skipped+int(lowerBound(sorted[skipped:min(reach, len(sorted))], candidate.Vertex)):]
		times := 0
		for times < len(sorted) && sorted[times] == candidate.Vertex {
			times++
		}
		if times > 0 {
			kept = append(kept, Common{candidate.Vertex, candidate.Ways * int64(times)})
		}
		sorted = sorted[times:]
	}
	return kept
}

// Merge adds a sorted list to the one in dst from start on, which stays sorted.
func Merge(dst []uint32, start int, more []uint32) []uint32 {
	own, left := len(dst), len(more)
	dst = slices.Grow(dst, left)[:own+left]
	for own > start && left > 0 {
		if last := own + left - 1; dst[own-1] > more[left-1] {
			dst[last], own = dst[own-1], own-1
		} else {
			dst[last], left = more[left-1], left-1
		}
	}
	copy(dst[own:], more[:left])
	return dst
}
