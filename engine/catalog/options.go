package catalog

import (
	"fmt"

	"github.com/edgewire-db/edgewire/engine/types"
)

// Options are the rules of a space. They are an object of its catalog because
// the first tag or edge type, which is created in a transaction, may fix the VID type.
type Options struct {
	// VIDType is bigint, varchar or text, or nil until it is fixed.
	VIDType *types.Type
	// VIDBytes is the N of fixed_string(N), or 0.
	VIDBytes      int
	TagsPerVertex TagRule
	DanglingEdges EdgeRule
	// Partitions is partition_num, or 0 for the default of one.
	Partitions int
}

// TagRule says how many tags a vertex may have.
type TagRule uint8

// The values of tags_per_vertex.
const (
	AnyTags TagRule = iota
	AtLeastOneTag
	ExactlyOneTag
)

// EdgeRule says whether an edge may have an end that is no vertex.
type EdgeRule uint8

// The values of dangling_edges.
const (
	AllowDangling EdgeRule = iota
	RejectDangling
)

// The rules as SQL spells them.
var (
	TagRuleNames  = []string{AnyTags: "any", AtLeastOneTag: "at_least_one", ExactlyOneTag: "exactly_one"}
	EdgeRuleNames = []string{AllowDangling: "allow", RejectDangling: "reject"}
)

const optionsOID types.OID = 1

// ID implements Object.
func (*Options) ID() types.OID { return optionsOID }

// Names implements Object.
func (*Options) Names() []Name { return nil }

// VIDMod returns the type modifier of the columns that hold VIDs.
func (o *Options) VIDMod() int32 {
	if o.VIDBytes == 0 {
		return types.NoMod
	}
	return types.LengthMod(o.VIDBytes)
}

// VIDTypeName spells a VID type that has been fixed as the option vid_type does.
func (o *Options) VIDTypeName() string {
	switch o.VIDType {
	case types.Int8:
		return "int64"
	case types.Text:
		return "text"
	}
	return fmt.Sprintf("fixed_string(%d)", o.VIDBytes)
}

// Options returns the space's rules.
func (c *Catalog) Options() *Options { return c.objects[optionsOID].(*Options) }
