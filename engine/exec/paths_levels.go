package exec

import (
	"slices"

	"github.com/edgewire-db/edgewire/csr"
	"github.com/edgewire-db/edgewire/engine/plan"
	"github.com/edgewire-db/edgewire/engine/vector"
)

// spread gives each vertex that the origin reaches by a pattern of one edge, and its distance.
// It goes a level at a time, and keeps a bit for each vertex and no steps.
func (s *searcher) spread() (err error) {
	segment := s.tables[0].Segment
	step := segment.Steps[s.side].(*plan.Project)
	if s.seen == nil {
		s.seen = csr.NewSet(s.query.snapshot.Vertices().Limit() + 1)
	}
	levels := [][]int64{{s.origin}}
	defer func() {
		for _, vertex := range slices.Concat(levels...) {
			if s.seen.Has(uint32(vertex)) {
				s.seen.Remove(uint32(vertex))
			}
		}
	}()
	if segment.Min == 0 {
		s.seen = vector.Extend(s.seen, int(s.origin/64)+1)
		s.seen.Add(uint32(s.origin))
		err = s.writer.writeLength(s.origin, 0)
	}
	for length := 1; err == nil && length <= segment.Max && len(levels[length-1]) > 0; length++ {
		frontier := &buffer{columns: []*vector.Vector{{Ints: levels[length-1]}}, rows: len(levels[length-1])}
		next, err := s.query.feeding(segment.Feeds[s.side], frontier).collectVertices(step.Input, step.Values[1-s.side])
		if err != nil {
			return err
		}
		next.keepNew(s.seen)
		levels = append(levels, next.sorted().Ints)
		for _, vertex := range levels[length] {
			// The shortest way back to the origin may be one that the mode forbids.
			if vertex == s.origin && slices.ContainsFunc(s.node.Restrictions, func(r plan.Restriction) bool {
				return r.Mode == plan.AcyclicMode || r.Mode == plan.TrailMode && segment.IsUndirected
			}) {
				err = s.selectAfresh(vertex)
			} else {
				err = s.writer.writeLength(vertex, int64(length))
			}
			if err != nil {
				return err
			}
		}
	}
	return err
}
