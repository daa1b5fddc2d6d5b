package ddl

import (
	"cmp"

	"github.com/edgewire-db/edgewire/engine"
	"github.com/edgewire-db/edgewire/engine/catalog"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/sqlmap/internal/access"
	"github.com/edgewire-db/edgewire/sqlmap/internal/bind"
	"github.com/edgewire-db/edgewire/sqlmap/internal/parse"
)

// newSequence returns a sequence that sequenceOptions.apply is yet to give its numbers.
func (c *Context) newSequence(schema types.OID, name string, t *types.Type) *catalog.Sequence {
	return &catalog.Sequence{OID: c.Txn.NewOID(), Counter: c.Txn.NewOID(), Schema: schema, Name: name, Type: t, Increment: 1, Cache: 1}
}

func (c *Context) createSequence(n *parse.CreateSeqStmt) error {
	schema, err := c.creationSchema(bind.RelationOf(n.Sequence), isTemporary(n.Sequence))
	if err != nil {
		return err
	}
	if err := c.checkRelationName(schema, n.Sequence.Relname); err != nil {
		return c.excuse(err, n.IfNotExists, sqlerr.DuplicateTable)
	}
	return c.putSequence(c.newSequence(schema, n.Sequence.Relname, types.Int8), n.Options, nil)
}

func (c *Context) alterSequence(n *parse.AlterSeqStmt) error {
	found, err := c.relationToAlter(n.Sequence, parse.OBJECT_SEQUENCE, n.MissingOk)
	if found.Member == nil || err != nil {
		return err
	}
	return c.changeSequence(found.Member.(*catalog.Sequence), n.Options)
}

func (c *Context) changeSequence(old *catalog.Sequence, options []*parse.Node) error {
	changed, counter := *old, c.Txn.Snapshot().Counter(old)
	return c.putSequence(&changed, options, &counter)
}

// putSequence applies options to a sequence. counter is nil if it is a new one.
func (c *Context) putSequence(def *catalog.Sequence, nodes []*parse.Node, counter *engine.Counter) error {
	options, err := readSequenceOptions(nodes, "sequence_name")
	if err != nil {
		return err
	}
	t := def.Type
	if option := options["as"]; option != nil {
		if t, _, err = c.Type(option.Arg.GetTypeName()); err != nil {
			return err
		} else if !t.IsInteger() {
			return sqlerr.New(sqlerr.InvalidParameterValue, "sequence type must be smallint, integer, or bigint")
		}
	}
	if err := options.apply(def, t, counter); err != nil {
		return err
	}
	if options["restart"] != nil {
		def.Counter = c.Txn.NewOID()
	}
	if option := options["owned_by"]; option != nil {
		if err := c.setSequenceOwner(def, parse.Names(option.Arg.GetList().Items)); err != nil {
			return err
		}
	}
	return c.alter(catalog.Put(def))
}

// RestartSequences restarts the sequences that some tables' columns own.
func RestartSequences(c *Context, tables []*catalog.Table) error {
	var changes []catalog.Change
	for _, def := range tables {
		for _, owned := range c.Catalog.OwnedSequences(def.OID) {
			if !c.Actor.MayAlter(owned) {
				return access.ErrNotOwner(owned)
			}
			sequence := *owned
			sequence.Counter, sequence.First = c.Txn.NewOID(), sequence.Start
			changes = append(changes, catalog.Put(&sequence))
		}
	}
	return c.alter(changes...)
}

func errSequenceSchema() error {
	return sqlerr.New(sqlerr.ObjectNotInPrerequisiteState, "sequence must be in same schema as table it is linked to")
}

func (c *Context) errLinked(def *catalog.Sequence, refusal string) error {
	return sqlerr.New(sqlerr.FeatureNotSupported, "%s", refusal).WithDetail(`Sequence "%s" is linked to table "%s".`, def.Name, c.Catalog.Table(def.Owner.OID).Name)
}

func (c *Context) setSequenceOwner(def *catalog.Sequence, parts []string) error {
	last := len(parts) - 1
	switch {
	case def.IsIdentity:
		return c.errLinked(def, "cannot change ownership of identity sequence")
	case last == 0 && parts[0] == "none":
		def.Owner = catalog.Use{}
		return nil
	case last == 0:
		return sqlerr.New(sqlerr.SyntaxError, "invalid OWNED BY option").WithHint("Specify OWNED BY table.column or OWNED BY NONE.")
	}
	name, err := bind.RelationFrom(parts[:last], -1)
	if err != nil {
		return err
	}
	table, err := c.Table(name)
	if err != nil {
		return err
	}
	if table.Access.Owner != cmp.Or(def.Access.Owner, c.Actor.OID) {
		return sqlerr.New(sqlerr.ObjectNotInPrerequisiteState, "sequence must have same owner as table it is linked to")
	}
	if table.Schema != def.Schema {
		return errSequenceSchema()
	}
	place, err := placeOf(table, parts[last])
	if err != nil {
		return err
	}
	def.Owner = catalog.Use{OID: table.OID, Place: place}
	return c.rely(def, def.Owner)
}

// sequenceOptions is the options that give a sequence its numbers.
type sequenceOptions namedOptions

func readSequenceOptions(nodes []*parse.Node, refused ...string) (sequenceOptions, error) {
	options, err := readOptions(nodes, refused...)
	return sequenceOptions(options), err
}

// read sets a number if its option is given: to the option's value, or to fallback if it has none.
func (o sequenceOptions) read(name string, number *int64, fallback int64) error {
	if o[name] == nil {
		return nil
	}
	text, hasValue := parse.ValueText(o[name].Arg)
	if *number = fallback; !hasValue {
		return nil
	}
	value, err := types.Int8.Parse(nil, text)
	*number = value.Int
	return err
}

func boundsOf(t *types.Type) (least, greatest int64) {
	least = -1 << (8*t.Size - 1)
	return least, ^least
}

// apply sets a sequence's type and numbers. counter is nil for a new sequence.
func (o sequenceOptions) apply(def *catalog.Sequence, t *types.Type, counter *engine.Counter) error {
	if err := cmp.Or(o.read("increment", &def.Increment, 1), o.read("cache", &def.Cache, 1)); err != nil {
		return err
	}
	if option := o["cycle"]; option != nil {
		def.Cycle = option.Arg.GetBoolean().GetBoolval()
	}
	oldLeast, oldGreatest := boundsOf(def.Type)
	least, greatest := boundsOf(t)
	usualMin, usualMax := int64(1), greatest
	if def.Type = t; def.Increment < 0 {
		usualMin, usualMax = least, -1
	}
	if counter == nil {
		def.Min, def.Max = usualMin, usualMax
	}
	if counter != nil && def.Min == oldLeast {
		def.Min = least
	}
	if counter != nil && def.Max == oldGreatest {
		def.Max = greatest
	}
	if err := cmp.Or(o.read("minvalue", &def.Min, usualMin), o.read("maxvalue", &def.Max, usualMax)); err != nil {
		return err
	}
	if counter == nil {
		if def.Start = def.Min; def.Increment < 0 {
			def.Start = def.Max
		}
	}
	if err := o.read("start", &def.Start, def.Start); err != nil {
		return err
	}
	if counter == nil {
		def.First = def.Start
	}
	if err := o.read("restart", &def.First, def.Start); err != nil {
		return err
	}
	if counter == nil || o["restart"] != nil {
		return checkSequence(def, def.First)
	}
	return checkSequence(def, counter.Last)
}

func checkSequence(def *catalog.Sequence, current int64) error {
	invalid := func(format string, args ...any) error {
		return sqlerr.New(sqlerr.InvalidParameterValue, format, args...)
	}
	switch least, greatest := boundsOf(def.Type); {
	case def.Increment == 0:
		return invalid("INCREMENT must not be zero")
	case def.Max < least || def.Max > greatest:
		return invalid("MAXVALUE (%d) is out of range for sequence data type %s", def.Max, def.Type)
	case def.Min < least || def.Min > greatest:
		return invalid("MINVALUE (%d) is out of range for sequence data type %s", def.Min, def.Type)
	case def.Min >= def.Max:
		return invalid("MINVALUE (%d) must be less than MAXVALUE (%d)", def.Min, def.Max)
	case def.Start < def.Min:
		return invalid("START value (%d) cannot be less than MINVALUE (%d)", def.Start, def.Min)
	case def.Start > def.Max:
		return invalid("START value (%d) cannot be greater than MAXVALUE (%d)", def.Start, def.Max)
	case current < def.Min:
		return invalid("RESTART value (%d) cannot be less than MINVALUE (%d)", current, def.Min)
	case current > def.Max:
		return invalid("RESTART value (%d) cannot be greater than MAXVALUE (%d)", current, def.Max)
	case def.Cache <= 0:
		return invalid("CACHE (%d) must be greater than zero", def.Cache)
	}
	return nil
}
