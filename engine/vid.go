package engine

import (
	"strconv"

	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/types"
)

// generatedVIDs is where generated integer VIDs start: far from those that
// users count out themselves, and still exact as a double in a JSON client.
const generatedVIDs = 1e15

// NewVID returns a VID that no other call has returned, and that no vertex or
// edge of any transaction has. A string is "_" and a number in base 36, or the
// number alone if the space's VIDs are too short for both.
func (s *Snapshot) NewVID() (types.Value, error) {
	options := s.catalog.Options()
	for {
		n := s.space.lastVID.Add(1)
		vid := types.IntValue(generatedVIDs + n)
		if options.VIDType != nil && options.VIDType.Rep == types.StrRep {
			text := "_" + strconv.FormatInt(n, 36)
			if options.VIDBytes > 0 && len(text) > options.VIDBytes {
				if text = text[1:]; len(text) > options.VIDBytes {
					return types.Null, sqlerr.New(sqlerr.SequenceLimitExceeded, `space "%s" has no VID of type %s left to generate`, s.space.name, options.VIDTypeName())
				}
			}
			vid = types.StrValue(text)
		}
		if s.Vertices().ID(vid) == types.NoVertex {
			return vid, s.space.coverVID(n)
		}
	}
}
