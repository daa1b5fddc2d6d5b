package exec

import (
	"slices"

	"github.com/edgewire-db/edgewire/engine/plan"
	"github.com/edgewire-db/edgewire/engine/vector"
)

// spread gives each vertex that the origin reaches by a pattern of one edge, and its distance.
// It goes a level at a time, and keeps a bit for each vertex and no steps.
func (s *searcher) spread() (err error) {
	segment := s.tables[0].Segment
	if s.levels == nil {
		step := segment.Steps[s.side].(*plan.Project)
		s.levels = s.query.newLevelSearch(segment.Feeds[s.side], step.Input, step.Values[1-s.side])
	}
	defer s.levels.reset()
	frontier, vertices := &vertexSet{limit: s.query.snapshot.Vertices().Limit()}, &vector.Vector{Ints: []int64{s.origin}}
	if segment.Min == 0 {
		frontier.list = []uint32{uint32(s.origin)}
		s.levels.visit(frontier)
		err = s.writer.writeLengths(vertices.Ints, 0)
	}
	for length := int64(1); err == nil && length <= int64(segment.Max) && vertices.Len() > 0; length++ {
		if frontier, err = s.levels.stepFrom(frontier, vertices); err == nil {
			vertices = s.levels.visit(frontier)
			err = s.writeLevel(vertices.Ints, length)
		}
	}
	return err
}

// writeLevel gives the vertices, in ascending order, that are at one distance.
func (s *searcher) writeLevel(vertices []int64, length int64) error {
	// The shortest way back to the origin may be one that the mode forbids.
	at, returns := slices.BinarySearch(vertices, s.origin)
	if !returns || !slices.ContainsFunc(s.node.Restrictions, func(r plan.Restriction) bool {
		return r.Mode == plan.AcyclicMode || r.Mode == plan.TrailMode && s.tables[0].IsUndirected
	}) {
		return s.writer.writeLengths(vertices, length)
	}
	if err := s.selectAfresh(s.origin); err != nil {
		return err
	}
	return s.writer.writeLengths(slices.Concat(vertices[:at], vertices[at+1:]), length)
}
