package sqlmap

import (
	"sync"

	"github.com/edgewire-db/edgewire/engine"
	"github.com/edgewire-db/edgewire/engine/catalog"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/sqlmap/internal/bind"
)

// drawnValues is what a session has had from sequences. A statement's workers share it.
type drawnValues struct {
	mu     sync.Mutex
	values map[types.OID]int64
	// latest is the sequence that nextval last advanced.
	latest types.OID
}

// The privileges for nextval, and for currval and lastval.
const toDraw, toRecall = catalog.Usage | catalog.Update, catalog.Usage | catalog.Select

// sequences implements expr.Sequences for one statement.
type sequences struct {
	session  *Session
	snapshot *engine.Snapshot
}

// find returns a sequence on which the role has one of some privileges.
func (s sequences) find(oid types.OID, anyOf catalog.Privileges) (*catalog.Sequence, error) {
	if def := s.snapshot.Sequence(oid); def != nil {
		actor := s.session.actor()
		if anyOf == toDraw && def.IsIdentity { // whoever may write the column may draw for it
			if table := s.snapshot.Catalog().Table(def.Owner.OID); table != nil && actor.May(catalog.Insert|catalog.Update, table) {
				return def, nil
			}
		}
		return def, actor.Check(anyOf, def)
	}
	if _, name := s.session.envOf(s.snapshot.Catalog()).RelationPath(oid); name != "" {
		if _, wasSequence := s.snapshot.Catalog().Object(oid).(*catalog.Sequence); !wasSequence {
			return nil, sqlerr.New(sqlerr.WrongObjectType, `"%s" is not a sequence`, name)
		}
	}
	return nil, sqlerr.New(sqlerr.UndefinedTable, "could not open relation with OID %d", oid)
}

func (s sequences) findToWrite(oid types.OID, anyOf catalog.Privileges, function string) (*catalog.Sequence, error) {
	def, err := s.find(oid, anyOf)
	if err == nil && s.session.tx.readOnly && !s.snapshot.Catalog().IsTemporary(def) {
		err = s.session.checkWritable(function)
	}
	return def, err
}

func (d *drawnValues) note(oid types.OID, value int64, isNext bool) {
	d.mu.Lock()
	defer d.mu.Unlock()
	if d.values == nil {
		d.values = map[types.OID]int64{}
	}
	if d.values[oid] = value; isNext {
		d.latest = oid
	}
}

func (d *drawnValues) forget() {
	d.mu.Lock()
	defer d.mu.Unlock()
	d.values, d.latest = nil, 0
}

func (s sequences) Next(oid types.OID) (int64, error) {
	def, err := s.findToWrite(oid, toDraw, "nextval()")
	if err != nil {
		return 0, err
	}
	value, err := s.snapshot.NextValue(def)
	if err == nil {
		s.session.drawn.note(oid, value, true)
	}
	return value, err
}

func (s sequences) Set(oid types.OID, value int64, called bool) error {
	def, err := s.findToWrite(oid, catalog.Update, "setval()")
	if err == nil {
		err = s.snapshot.SetCounter(def, engine.Counter{Last: value, Called: called})
	}
	if err == nil && called {
		s.session.drawn.note(oid, value, false)
	}
	return err
}

func (s sequences) Current(oid types.OID) (int64, error) {
	def, err := s.find(oid, toRecall)
	if err != nil {
		return 0, err
	}
	drawn := &s.session.drawn
	drawn.mu.Lock()
	defer drawn.mu.Unlock()
	value, found := drawn.values[oid]
	if !found {
		return 0, sqlerr.New(sqlerr.ObjectNotInPrerequisiteState, `currval of sequence "%s" is not yet defined in this session`, def.Name)
	}
	return value, nil
}

func (s sequences) Last() (int64, error) {
	drawn := &s.session.drawn
	drawn.mu.Lock()
	defer drawn.mu.Unlock()
	if s.snapshot.Sequence(drawn.latest) == nil {
		return 0, sqlerr.New(sqlerr.ObjectNotInPrerequisiteState, "lastval is not yet defined in this session")
	}
	_, err := s.find(drawn.latest, toRecall)
	return drawn.values[drawn.latest], err
}

func (s sequences) OwnedBy(table types.OID, column string) (types.Value, error) {
	c := s.snapshot.Catalog()
	def := c.Table(table)
	if def == nil {
		return types.Null, nil
	}
	place := def.Column(column)
	if place < 0 {
		return types.Null, sqlerr.New(sqlerr.UndefinedColumn, `column "%s" of relation "%s" does not exist`, column, def.Name)
	}
	for _, sequence := range c.OwnedSequences(table) {
		if sequence.Owner.Place == place {
			return types.StrValue(bind.Qualified(c, sequence)), nil
		}
	}
	return types.Null, nil
}
