package pgcatalog

import (
	"cmp"
	"slices"

	"github.com/edgewire-db/edgewire/engine/catalog"
	"github.com/edgewire-db/edgewire/engine/types"
)

// class is a row of pg_class.
type class struct {
	oid, schema types.OID
	name, kind  string
	comment     string
	columns     []catalog.Column
	// table is set for a table and for its indexes.
	table *catalog.Table
	index *catalog.Index
}

func tables(c *catalog.Catalog) []*catalog.Table {
	return slices.DeleteFunc(catalog.All[*catalog.Table](c), func(t *catalog.Table) bool { return t.OID < catalog.FirstUserOID })
}

func (s *state) classes() (all []class) {
	c := s.Catalog()
	for _, r := range systemRelations() {
		columns := r.Columns
		if r.Query != nil {
			_, planned := r.Query(c, everyTable)
			for _, p := range planned {
				columns = append(columns, catalog.Column{Name: p.Name, Type: p.Type, Mod: p.Mod})
			}
		}
		all = append(all, class{oid: r.OID, schema: r.Schema, name: r.Name, kind: when(r.IsTable, "r", "v"), columns: columns})
	}
	for _, t := range s.tables() {
		all = append(all, class{t.OID, t.Schema, t.Name, "r", t.Comment, t.Columns, t, nil})
		for i := range t.Indexes {
			x := &t.Indexes[i]
			all = append(all, class{x.OID, t.Schema, x.Name, "i", x.Comment, s.indexColumns(t, x), t, x})
		}
	}
	for _, v := range catalog.All[*catalog.View](c) {
		all = append(all, class{oid: v.OID, schema: v.Schema, name: v.Name, kind: "v", comment: v.Comment, columns: v.Columns})
	}
	counter := []catalog.Column{column("last_value", types.Int8), column("log_cnt", types.Int8), column("is_called", types.Bool)}
	for _, q := range catalog.All[*catalog.Sequence](c) {
		all = append(all, class{oid: q.OID, schema: q.Schema, name: q.Name, kind: "S", comment: q.Comment, columns: counter})
	}
	return all
}

func indexKeys(x *catalog.Index) []catalog.IndexKey {
	if x.Declared != nil {
		return x.Declared.Keys
	}
	return each(x.Columns, func(place int) catalog.IndexKey { return catalog.IndexKey{Place: place} })
}

// indexPlaces has -1 for an expression.
func indexPlaces(x *catalog.Index) []int {
	return append(each(indexKeys(x), func(k catalog.IndexKey) int { return when(k.Expression == "", k.Place, -1) }), x.Included...)
}

func (s *state) indexColumns(t *catalog.Table, x *catalog.Index) []catalog.Column {
	columns := make([]catalog.Column, len(indexKeys(x))+len(x.Included))
	for i, place := range indexPlaces(x) {
		if place >= 0 {
			columns[i] = catalog.Column{Name: t.Columns[place].Name, Type: t.Columns[place].Type, Mod: t.Columns[place].Mod}
			continue
		}
		key, err := naming(s.Env).Portable(s.Catalog()).IndexKeyColumn(t, x.Declared.Keys[i].Expression)
		columns[i], s.err = key, cmp.Or(s.err, err)
	}
	return columns
}

func indexMethod(x *catalog.Index) types.OID {
	return when(x.Declared != nil && x.Declared.Method == "hash", hashMethod, btreeMethod)
}

func collationOf(t *types.Type) types.OID {
	switch t = cmp.Or(t.Elem, t); {
	case t == types.Name:
		return bytewiseCollation
	case t.Category == types.StringCategory:
		return defaultCollation
	}
	return 0
}

func hasDefault(c *catalog.Column) bool {
	return !c.Dropped && c.Identity == catalog.NoIdentity && (c.Default != "" || c.Generated != "")
}

// eachDefault numbers the defaults, which have no OIDs of their own, from above those that objects get.
func eachDefault(c *catalog.Catalog, visit func(oid types.OID, t *catalog.Table, place int)) {
	oid := types.OID(1 << 31)
	for _, t := range tables(c) {
		for place := range t.Columns {
			if hasDefault(&t.Columns[place]) {
				visit(oid, t, place)
				oid++
			}
		}
	}
}

func columnNumber(place int) types.Value { return num(place + 1) }

func init() {
	provide("pg_class", `oid relname relnamespace relkind relnatts relam reltuples relpages relhasindex relchecks relhastriggers relhasrules
		relpersistence relreplident relowner relacl relispopulated=t`, classRows)
	provide("pg_attribute", `attrelid attname attnum atttypid atttypmod attlen attndims attbyval attalign attstorage attcollation attnotnull
		atthasdef attidentity attgenerated attisdropped attstattarget=-1 attcacheoff=-1 attislocal=t`, attributeRows)
	provide("pg_attrdef", "oid adrelid adnum adbin", func(s *state) {
		eachDefault(s.Catalog(), func(oid types.OID, t *catalog.Table, place int) {
			s.add(num(oid), num(t.OID), columnNumber(place), nodeTree(defaultTree, t, place))
		})
	})
	provide("pg_index", `indexrelid indrelid indnatts indnkeyatts indisunique indisprimary indkey indcollation indclass indoption indexprs indpred
		indimmediate=t indisvalid=t indisready=t indislive=t`, indexRows)
	provide("pg_constraint", `oid conname connamespace conrelid contype convalidated connoinherit conindid conkey conbin
		confrelid confupdtype confdeltype confmatchtype confkey confdelsetcols conislocal=t`, constraintRows)
	provide("pg_sequence", "seqrelid seqtypid seqstart seqincrement seqmax seqmin seqcache seqcycle", func(s *state) {
		for _, q := range catalog.All[*catalog.Sequence](s.Catalog()) {
			s.add(num(q.OID), num(q.Type.OID), num(q.Start), num(q.Increment), num(q.Max), num(q.Min), num(q.Cache), flag(q.Cycle))
		}
	})
	provide("pg_rewrite", "oid ev_class ev_action rulename=_RETURN ev_type=1 ev_enabled=O is_instead=t", func(s *state) {
		for _, v := range catalog.All[*catalog.View](s.Catalog()) {
			s.add(num(v.OID), num(v.OID), str(v.Query))
		}
	})
}

func classRows(s *state) {
	c, referenced := s.Catalog(), map[types.OID]bool{}
	for _, t := range tables(c) {
		for _, key := range t.ForeignKeys {
			referenced[key.Parent] = true
		}
	}
	for _, r := range s.classes() {
		method, rows, pages, own := types.OID(0), -1, int64(0), &catalog.Table{}
		if r.table != nil {
			rows = s.Table(c.Table(storedOID(r.table.OID))).Len()
			pages = relationSize(s.Snapshot, r.oid, true, false) / pageSize
		}
		if r.index != nil {
			method = indexMethod(r.index)
		} else if r.kind == "r" {
			own = cmp.Or(r.table, own)
			method = [...]types.OID{catalog.Plain: heapMethod, catalog.Tag: tagMethod, catalog.Edge: edgeMethod}[own.Kind]
		}
		owner, acl := s.ownerAndACL(c.Object(r.oid))
		if r.index != nil {
			owner = num(r.table.Access.Owner)
		}
		// psql looks for foreign keys only if relhastriggers is set.
		s.add(num(r.oid), str(r.name), num(r.schema), str(r.kind), num(len(r.columns)), num(method), types.FloatValue(float64(float32(rows))), num(pages),
			flag(len(own.Indexes) > 0), num(len(own.Checks)), flag(len(own.ForeignKeys) > 0 || referenced[r.oid]), flag(r.kind == "v"),
			str(when(c.IsTemporary(c.Object(r.schema)), "t", "p")), str(when(own.OID != 0, "d", "n")), owner, acl)
	}
}

func attributeRows(s *state) {
	for _, r := range s.classes() {
		for place := range r.columns {
			c := &r.columns[place]
			name, typeOID, layout := c.Name, c.Type.OID, factsOf(c.Type)
			if c.Dropped {
				name, typeOID = "........pg.dropped."+types.Int4.Text(nil, columnNumber(place))+"........", 0
			}
			identity := [...]string{catalog.IdentityAlways: "a", catalog.IdentityByDefault: "d"}[c.Identity]
			s.add(num(r.oid), str(name), columnNumber(place), num(typeOID), num(c.Mod), num(c.Type.Size), num(when(c.Type.Elem != nil, 1, 0)),
				flag(layout.byValue), str(layout.align), str(layout.storage), num(collationOf(c.Type)), flag(c.NotNull && !c.Dropped),
				flag(hasDefault(c)), str(identity), str(when(c.Generated != "", "s", "")), flag(c.Dropped))
		}
	}
}

func indexRows(s *state) {
	for _, t := range tables(s.Catalog()) {
		for at := range t.Indexes {
			x := &t.Indexes[at]
			keys, places := indexKeys(x), indexPlaces(x)
			columns := s.indexColumns(t, x)[:len(keys)]
			collations := each(columns, func(c catalog.Column) types.Value { return num(collationOf(c.Type)) })
			operators := each(columns, func(c catalog.Column) types.Value { return num(operatorClass(indexMethod(x), c.Type)) })
			options := each(keys, func(k catalog.IndexKey) types.Value {
				return num(types.BoolInt(k.Descending) | types.BoolInt(k.NullsFirst)<<1)
			})
			s.add(num(x.OID), num(t.OID), num(len(places)), num(len(keys)), flag(x.Unique), flag(x.Primary),
				types.VectorValue(types.Int2, each(places, columnNumber)...), types.VectorValue(types.Oid, collations...),
				types.VectorValue(types.Oid, operators...), types.VectorValue(types.Int2, options...),
				when(slices.Contains(places, -1), nodeTree(keysTree, t, at), types.Null),
				when(x.Declared != nil && x.Declared.Predicate != "", nodeTree(predicateTree, t, at), types.Null))
		}
	}
}

func columnNumbers(places []int) types.Value {
	if len(places) == 0 {
		return types.Null
	}
	return types.ArrayValue(types.Int2, each(places, columnNumber)...)
}

// parentIndex returns the OID of the unique index that a foreign key refers to.
func parentIndex(c *catalog.Catalog, key *catalog.ForeignKey) types.OID {
	wanted := slices.Sorted(slices.Values(key.Referenced))
	for _, x := range c.Table(key.Parent).Indexes {
		if x.Unique && slices.Equal(slices.Sorted(slices.Values(x.Columns)), wanted) {
			return x.OID
		}
	}
	return 0
}

// constraintRows gives a PRIMARY KEY or UNIQUE constraint the OID of its index.
func constraintRows(s *state) {
	none, blank := types.Null, str(" ")
	action := func(a catalog.Action) types.Value { return str(catalog.ActionCodes[a : a+1]) }
	for _, t := range s.tables() {
		schema, table := num(t.Schema), num(t.OID)
		for _, x := range t.Indexes {
			if x.IsConstraint() {
				s.add(num(x.OID), str(x.Name), schema, table, str(when(x.Primary, "p", "u")), flag(true), flag(true), num(x.OID), columnNumbers(x.Columns),
					none, num(0), blank, blank, blank, none, none)
			}
		}
		for at, check := range t.Checks {
			var places []int
			for _, use := range check.Uses {
				if use.OID == t.OID && use.Place >= 0 {
					places = append(places, use.Place)
				}
			}
			s.add(num(check.OID), str(check.Name), schema, table, str("c"), flag(!check.NotValid), flag(false), num(0), columnNumbers(places),
				nodeTree(checkTree, t, at), num(0), blank, blank, blank, none, none)
		}
		for _, key := range t.ForeignKeys {
			s.add(num(key.OID), str(key.Name), schema, table, str("f"), flag(!key.NotValid), flag(true), num(parentIndex(s.Catalog(), &key)),
				columnNumbers(key.Columns), none, num(key.Parent), action(key.OnUpdate), action(key.OnDelete), str(when(key.MatchFull, "f", "s")),
				columnNumbers(key.Referenced), columnNumbers(key.SetOnDelete))
		}
	}
}
