package pgcatalog

import (
	"strings"

	"github.com/edgewire-db/edgewire/engine/builtin"
	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/types"
)

func registerSet(name string, args takes, fields []types.Field, rows func(args []types.Value) [][]types.Value) {
	record := types.RecordOf(fields)
	builtin.Register(&expr.Function{Name: name, Args: args, Result: record, Rows: func(_ expr.Signature, args []types.Value, emit emitter) error {
		for _, row := range rows(args) {
			if err := emit(record.RecordValue(row...)); err != nil {
				return err
			}
		}
		return nil
	}})
}

func init() {
	field := func(name string, t *types.Type) types.Field { return types.Field{Name: name, Type: t} }
	for _, t := range types.Builtins() {
		if t.Elem == nil {
			continue
		}
		registerSet(informationPrefix+"_pg_expandarray", takes{t}, []types.Field{field("x", t.Elem), field("n", types.Int4)},
			func(args []types.Value) (rows [][]types.Value) {
				for i, element := range t.ReadArray(args[0].Str).All() {
					rows = append(rows, []types.Value{element, num(i + 1)})
				}
				return rows
			})
	}
	registerSet("pg_options_to_table", takes{types.Text.Array}, []types.Field{field("option_name", types.Text), field("option_value", types.Text)},
		func(args []types.Value) (rows [][]types.Value) {
			for _, option := range types.Text.Array.ReadArray(args[0].Str).All() {
				name, value, hasValue := strings.Cut(option.Str, "=")
				rows = append(rows, []types.Value{str(name), {Str: value, Null: !hasValue}})
			}
			return rows
		})
	categories := map[string]string{
		"U": "unreserved", "C": "unreserved (cannot be function or type name)", "T": "reserved (can be function or type name)", "R": "reserved",
	}
	registerSet("pg_get_keywords", nil, []types.Field{
		field("word", types.Text), field("catcode", types.Char), field("barelabel", types.Bool), field("catdesc", types.Text), field("baredesc", types.Text),
	},
		func([]types.Value) [][]types.Value {
			return each(facts("pg_get_keywords"), func(row []string) []types.Value {
				isBare := row[2] == "t"
				return []types.Value{str(row[0]), str(row[1]), flag(isBare), str(categories[row[1]]), str(when(isBare, "can be bare label", "requires AS"))}
			})
		})
	// No table is a partition.
	builtin.Register(&expr.Function{
		Name: "pg_partition_ancestors", Args: takes{types.Regclass}, Result: types.Regclass, Out: []expr.Column{{Name: "relid", Type: types.Regclass}},
		Rows: func(expr.Signature, []types.Value, emitter) error { return nil },
	})
}
