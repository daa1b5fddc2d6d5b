package catalog

import "github.com/edgewire-db/edgewire/engine/types"

// Options are the rules of a space. They are an object of its catalog because
// the first tag or edge type, which is created in a transaction, may fix the VID type.
type Options struct {
	// VIDType is bigint, varchar or text, or nil until it is fixed.
	VIDType *types.Type
	// VIDBytes is the N of fixed_string(N), or 0.
	VIDBytes int
}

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

// Options returns the space's rules.
func (c *Catalog) Options() *Options { return c.objects[optionsOID].(*Options) }
