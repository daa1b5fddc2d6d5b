package pgcatalog

import (
	"cmp"
	_ "embed"
	"maps"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/edgewire-db/edgewire/engine"
	"github.com/edgewire-db/edgewire/engine/catalog"
	"github.com/edgewire-db/edgewire/engine/plan"
	"github.com/edgewire-db/edgewire/engine/types"
)

// relationsText has a line for each of PostgreSQL's relations: its name, OID and
// relkind, then each column as name:type, with a ! if it is NOT NULL. One that
// has neither a provider nor a view is empty, as what it lists cannot be created.
//
//go:embed relations.txt
var relationsText string

// viewsText defines each view after a line "-- name".
//
//go:embed views.sql
var viewsText string

// factsText has constants of PostgreSQL's, in sections that each start with a line "# name column …".
//
//go:embed facts.txt
var factsText string

// section returns the text after a heading, up to the next one.
func section(text, marker, name string) string {
	_, after, _ := strings.Cut(text, marker+name)
	body, _, _ := strings.Cut(after, "\n"+marker)
	return body
}

func facts(name string) (rows [][]string) {
	for line := range strings.Lines(section(factsText, "# ", name+" ")) {
		rows = append(rows, strings.Split(strings.TrimSuffix(line, "\n"), "\t"))
	}
	return rows[1:]
}

func parseOID(text string) types.OID {
	oid, _ := strconv.Atoi(text) // the text is embedded
	return types.OID(oid)
}

type lazyRelation struct{ relation func() *plan.SystemRelation }

var standard = sync.OnceValue(func() map[catalog.Name]*lazyRelation {
	all := map[catalog.Name]*lazyRelation{}
	for line := range strings.Lines(relationsText) {
		schema, rest, _ := strings.Cut(line, ".")
		name := catalog.Name{Namespace: catalog.RelationNames, Schema: catalog.SystemSchema}
		if name.Name, rest, _ = strings.Cut(rest, " "); schema != "pg_catalog" {
			name.Schema = catalog.InformationSchema
		}
		all[name] = &lazyRelation{sync.OnceValue(func() *plan.SystemRelation { return readRelation(name, strings.Fields(rest)) })}
	}
	return all
})

var systemRelations = sync.OnceValue(func() []*plan.SystemRelation {
	all := slices.Collect(maps.Values(relations))
	for _, lazy := range standard() {
		all = append(all, lazy.relation())
	}
	slices.SortFunc(all, func(a, b *plan.SystemRelation) int { return cmp.Compare(a.OID, b.OID) })
	return all
})

func readRelation(name catalog.Name, words []string) *plan.SystemRelation {
	r := &plan.SystemRelation{OID: parseOID(words[0]), Schema: name.Schema, Name: name.Name, IsTable: words[1] == "r"}
	r.IsSecret = r.Name == "pg_authid" || r.Name == "pg_shadow"
	for _, word := range words[2:] {
		columnName, typeName, _ := strings.Cut(word, ":")
		typeName, notNull := strings.CutSuffix(typeName, "!")
		r.Columns = append(r.Columns, catalog.Column{Name: columnName, Type: types.ByName(typeName), Mod: types.NoMod, NotNull: notNull})
	}
	if p, isProvided := providers[r.Name]; isProvided {
		r.Rows = p.rowsOf(r)
		if estimate, isKept := keptRelations[r.Name]; isKept {
			keep(r, estimate)
		}
	} else if r.View = section(viewsText, "-- ", r.Name+"\n"); r.View == "" {
		r.Rows = func(plan.SystemState, emitter) error { return nil }
		r.Size = func(*engine.Snapshot) int { return 1 }
	}
	return r
}

// provider computes the rows of one of PostgreSQL's relations.
type provider struct {
	columns string
	rows    func(*state)
}

var providers = map[string]provider{}

// provide gives a relation its rows. columns names those that rows adds values for, in order, and
// has name=text for one that is the same in every row. Any other is NULL, or zero if it cannot be.
func provide(name, columns string, rows func(*state)) { providers[name] = provider{columns, rows} }

// state is one reading of a relation.
type state struct {
	plan.SystemState
	places []int
	row    []types.Value
	emit   emitter
	err    error
}

func (s *state) add(values ...types.Value) {
	for i, place := range s.places {
		s.row[place] = values[i]
	}
	if s.err == nil {
		s.err = s.emit(s.row...)
	}
}

func (p provider) rowsOf(r *plan.SystemRelation) func(plan.SystemState, emitter) error {
	template := make([]types.Value, len(r.Columns))
	for i, c := range r.Columns {
		if template[i].Null = !c.NotNull; c.NotNull && c.Type.Elem != nil {
			template[i] = types.ArrayValue(c.Type.Elem)
		}
	}
	var places []int
	var fault error
	for _, word := range strings.Fields(p.columns) {
		name, text, isConstant := strings.Cut(word, "=")
		place := slices.IndexFunc(r.Columns, func(c catalog.Column) bool { return c.Name == name })
		if !isConstant {
			places = append(places, place)
		} else if fault == nil {
			template[place], fault = r.Columns[place].Type.Parse(nil, text)
		}
	}
	return func(system plan.SystemState, emit emitter) error {
		s := &state{SystemState: system, places: places, row: slices.Clone(template), emit: emit, err: fault}
		p.rows(s)
		return s.err
	}
}

var (
	str  = types.StrValue
	flag = types.BoolValue
)

func num[T ~int | ~int16 | ~int32 | ~int64 | ~uint32](n T) types.Value {
	return types.IntValue(int64(n))
}

func strOrNull(s string) types.Value { return types.Value{Str: s, Null: s == ""} }

func when[T any](condition bool, then, otherwise T) T {
	if condition {
		return then
	}
	return otherwise
}

func each[T, R any](list []T, f func(T) R) []R {
	results := make([]R, len(list))
	for i, item := range list {
		results[i] = f(item)
	}
	return results
}

// The OIDs that PostgreSQL fixes, and those of the graph's access methods.
const (
	typeClass       types.OID = 1247
	relationClass   types.OID = 1259
	defaultClass    types.OID = 2604
	constraintClass types.OID = 2606
	schemaClass     types.OID = 2615
	ruleClass       types.OID = 2618

	heapMethod  types.OID = 2
	btreeMethod types.OID = 403
	hashMethod  types.OID = 405
	tagMethod   types.OID = 9100
	edgeMethod  types.OID = 9101

	defaultCollation  types.OID = 100
	bytewiseCollation types.OID = 950
)
