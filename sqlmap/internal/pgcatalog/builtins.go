package pgcatalog

import (
	"cmp"
	"slices"
	"strings"
	"sync"

	"github.com/edgewire-db/edgewire/engine/builtin"
	"github.com/edgewire-db/edgewire/engine/catalog"
	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/types"
)

// typeFacts is what pg_type says of a type that means nothing to the engine.
type typeFacts struct {
	byValue        bool
	align, storage string
	// procs are the functions for input, output, receive and send.
	procs []types.Value
}

var builtinFacts = sync.OnceValue(func() map[types.OID]typeFacts {
	all := map[types.OID]typeFacts{}
	for _, row := range facts("pg_type") {
		all[parseOID(row[0])] = typeFacts{row[1] == "t", row[5], row[6], each(row[8:], func(oid string) types.Value { return num(parseOID(oid)) })}
	}
	return all
})

func factsOf(t *types.Type) typeFacts {
	if found, ok := builtinFacts()[t.OID]; ok {
		return found
	}
	if t.Elem != nil {
		return builtinFacts()[types.Text.ArrayOID]
	}
	const enumIn, enumOut, enumReceive, enumSend = 3506, 3507, 3532, 3533
	return typeFacts{true, "i", "p", []types.Value{num(enumIn), num(enumOut), num(enumReceive), num(enumSend)}}
}

var operatorClasses = sync.OnceValue(func() map[[2]types.OID]types.OID {
	all := map[[2]types.OID]types.OID{}
	for _, row := range facts("pg_opclass") {
		all[[2]types.OID{parseOID(row[1]), parseOID(row[4])}] = parseOID(row[0])
	}
	return all
})

func operatorClass(method types.OID, t *types.Type) types.OID {
	switch {
	case t.Elem != nil:
		t = types.AnyArray
	case t.Category == types.EnumCategory:
		t = types.AnyEnum
	case t == types.Varchar:
		t = types.Text
	}
	return operatorClasses()[[2]types.OID{method, t.OID}]
}

// proc is a function or an operator.
type proc struct {
	oid, schema types.OID
	name        string
	*expr.Function
}

// firstProcOID is above the OIDs of the types' own functions, which are PostgreSQL's.
const firstProcOID = 6500

var procs = sync.OnceValue(func() (all []proc) {
	typeOf := func(oid string) *types.Type {
		return cmp.Or(types.ByOID(parseOID(oid)), &types.Type{OID: parseOID(oid), SQLName: "internal"})
	}
	for _, row := range append(facts("pg_proc"), []string{"3506", "enum_in", "3500", "2275 26"}, []string{"3507", "enum_out", "2275", "3500"},
		[]string{"3532", "enum_recv", "3500", "2281 26"}, []string{"3533", "enum_send", "17", "3500"}) {
		all = append(all, proc{parseOID(row[0]), catalog.SystemSchema, row[1], &expr.Function{Result: typeOf(row[2]), Args: each(strings.Fields(row[3]), typeOf)}})
	}
	for i, f := range builtin.All() {
		name, isStandard := strings.CutPrefix(f.Name, informationPrefix)
		all = append(all, proc{types.OID(firstProcOID + i), when(isStandard, catalog.InformationSchema, catalog.SystemSchema), name, f})
	}
	slices.SortFunc(all, func(a, b proc) int { return cmp.Compare(a.oid, b.oid) })
	return all
})

func findProc(oid types.OID) *proc {
	if at, found := slices.BinarySearchFunc(procs(), oid, func(p proc, oid types.OID) int { return cmp.Compare(p.oid, oid) }); found {
		return &procs()[at]
	}
	return nil
}

// Procs is the types.Names of regproc.
type Procs struct{}

// NameOf implements types.Names.
func (Procs) NameOf(_ *types.Type, oid types.OID) string {
	if p := findProc(oid); p != nil {
		return builtin.QuoteIdent(p.name)
	}
	return ""
}

// Resolve implements types.Names. It refuses a name that has overloads.
func (Procs) Resolve(_ *types.Type, text string) (oid types.OID, err error) {
	parts, err := builtin.SplitName(text)
	if err != nil {
		return 0, err
	}
	name := strings.TrimPrefix(strings.Join(parts, "."), "pg_catalog.")
	for _, p := range procs() {
		if p.name == name && oid != 0 {
			return 0, sqlerr.New(sqlerr.AmbiguousFunction, `more than one function named "%s"`, text)
		} else if p.name == name {
			oid = p.oid
		}
	}
	if oid == 0 {
		return 0, sqlerr.New(sqlerr.UndefinedFunction, `function "%s" does not exist`, text)
	}
	return oid, nil
}

func typeOID(t *types.Type) types.Value {
	if t == nil {
		return num(0)
	}
	return num(t.OID)
}

func init() {
	provide("pg_type", `oid typname typnamespace typlen typbyval typtype typcategory typispreferred typelem typarray typalign typstorage typcollation
		typinput typoutput typreceive typsend typowner typacl typisdefined=t typdelim=, typtypmod=-1`, typeRows)
	provide("pg_enum", "oid enumtypid enumsortorder enumlabel", func(s *state) {
		for _, enum := range catalog.All[*catalog.Enum](s.Catalog()) {
			for i, label := range enum.Type.Labels {
				s.add(num(label.OID), num(enum.ID()), types.FloatValue(float64(i+1)), str(label.Name))
			}
		}
	})
	provide("pg_proc", `oid proname pronamespace prokind proisstrict proretset provolatile pronargs pronargdefaults prorettype proargtypes prosrc
		proowner=10 prolang=12 procost=1 proparallel=s`, procRows)
	provide("pg_operator", "oid oprname oprkind oprleft oprright oprresult oprnamespace=11 oprowner=10", func(s *state) {
		for _, p := range procs() {
			if isBinary := len(p.Args) == 2; p.Syntax == expr.OperatorSyntax {
				s.add(num(p.oid), str(p.name), str(when(isBinary, "b", "l")), typeOID(when(isBinary, p.Args[0], nil)), typeOID(p.Args[len(p.Args)-1]), typeOID(p.Result))
			}
		}
	})
	provide("pg_cast", "oid castsource casttarget castcontext castmethod", func(s *state) {
		const firstOID = 10000
		for i, c := range builtin.Casts() {
			s.add(num(firstOID+i), num(c.From.OID), num(c.To.OID), str("iae"[c.Context:c.Context+1]), str(when(c.IsRelabel, "b", "f")))
		}
	})
	provide("pg_opclass", "oid opcmethod opcname opcfamily opcintype opcnamespace=11 opcowner=10 opcdefault=t", func(s *state) {
		for _, row := range facts("pg_opclass") {
			if t := types.ByOID(parseOID(row[4])); t != nil {
				s.add(num(parseOID(row[0])), num(parseOID(row[1])), str(row[2]), num(parseOID(row[3])), num(t.OID))
			}
		}
	})
}

func typeRows(s *state) {
	add := func(t *types.Type, schema types.OID) {
		f, kind := factsOf(t), "b"
		category := when(t.Elem != nil && t.Elem.IsRecord(), types.PseudoCategory, t.Category)
		switch category {
		case types.PseudoCategory, types.UnknownCategory:
			kind = "p"
		case types.EnumCategory:
			kind = "e"
		}
		owner, acl := s.ownerAndACL(when(t.OID < catalog.FirstUserOID, nil, s.Catalog().Object(cmp.Or(t.Elem, t).OID)))
		s.add(num(t.OID), str(t.Name), num(schema), num(t.Size), flag(f.byValue), str(kind), types.CharValue(byte(category)), flag(t.Preferred),
			typeOID(when(t == types.Name, types.Char, t.Elem)), num(t.ArrayOID), str(f.align), str(f.storage), num(collationOf(t)),
			f.procs[0], f.procs[1], f.procs[2], f.procs[3], owner, when(t.Elem == nil, acl, types.Null))
	}
	for _, t := range types.Builtins() {
		if t != types.Record {
			add(t, catalog.SystemSchema)
		}
	}
	record := types.RecordOf(nil)
	add(record, catalog.SystemSchema)
	add(record.Array, catalog.SystemSchema)
	for _, enum := range catalog.All[*catalog.Enum](s.Catalog()) {
		add(enum.Type, enum.Schema)
		add(enum.Type.Array, enum.Schema)
	}
}

func procRows(s *state) {
	for _, p := range procs() {
		kind := "f"
		switch {
		case p.Syntax == expr.OperatorSyntax:
			continue
		case p.Window != nil:
			kind = "w"
		case p.NewAccumulator != nil || p.WithinGroup:
			kind = "a"
		}
		s.add(num(p.oid), str(p.name), num(p.schema), str(kind), flag(!p.TakesNulls), flag(p.Rows != nil), str("isv"[p.Volatility:p.Volatility+1]),
			num(len(p.Args)), num(len(p.Defaults)), typeOID(p.Result), types.VectorValue(types.Oid, each(p.Args, typeOID)...), str(p.name))
	}
}
