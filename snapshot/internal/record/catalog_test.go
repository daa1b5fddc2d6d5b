package record

import (
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/edgewire-db/edgewire/engine"
	"github.com/edgewire-db/edgewire/engine/catalog"
	"github.com/edgewire-db/edgewire/engine/types"
)

func TestEveryKindOfObjectIsListed(t *testing.T) {
	paths, _ := filepath.Glob("../../../engine/catalog/*.go")
	found := 0
	for _, path := range paths {
		source, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		for _, match := range regexp.MustCompile(`(?m)^func \(\w* ?\*(\w+)\) ID\(\)`).FindAllSubmatch(source, -1) {
			if found++; objectKind(string(match[1])) == nil {
				t.Errorf("catalog.%s cannot be stored: add it to objectKinds", match[1])
			}
		}
	}
	if found != len(objectKinds) {
		t.Errorf("found %d kinds of object, want %d", found, len(objectKinds))
	}
}

// describe adds a table row for each struct that a type holds.
func describe(t reflect.Type, rows *[]string) string {
	switch {
	case t == reflect.TypeFor[*types.Type]():
		return "type"
	case t == reflect.TypeFor[types.Value]():
		return "value"
	case t.Kind() == reflect.Pointer:
		return describe(t.Elem(), rows)
	case t.Kind() == reflect.Slice:
		return "[" + describe(t.Elem(), rows) + "]"
	case t.Kind() != reflect.Struct:
		return strings.TrimRight(t.Kind().String(), "123468")
	}
	var fields []string
	for field := range t.Fields() {
		fields = append(fields, fmt.Sprintf("`%s` %s", field.Name, describe(field.Type, rows)))
	}
	if row := fmt.Sprintf("| %s | %s |", t.Name(), strings.Join(fields, ", ")); !slices.Contains(*rows, row) {
		*rows = append(*rows, row)
	}
	return t.Name()
}

func TestFormatPageListsEveryField(t *testing.T) {
	page, err := os.ReadFile("../../../docs/storage-format.md")
	if err != nil {
		t.Fatal(err)
	}
	var rows []string
	for _, kind := range objectKinds {
		describe(kind, &rows)
	}
	for _, row := range rows {
		if !strings.Contains(string(page), row) {
			t.Errorf("docs/storage-format.md lacks this row. Changing a released format takes a new number.\n%s", row)
		}
	}
}

var mood = types.NewEnum(20000, 20001, "mood", "mood", []types.Label{{OID: 20002, Name: "sad", Rank: -5}})

// fill sets everything within a value to something other than zero.
func fill(v reflect.Value) {
	switch kind := v.Kind(); {
	case v.Type() == reflect.TypeFor[*types.Type]():
		v.Set(reflect.ValueOf(types.Numeric.Array))
	case v.Type() == reflect.TypeFor[types.Value]():
		v.Set(reflect.ValueOf(types.StrValue("\xff\x00")))
	case kind == reflect.Bool:
		v.SetBool(true)
	case v.CanInt():
		v.SetInt(-3)
	case v.CanUint():
		v.SetUint(200)
	case kind == reflect.String:
		v.SetString("é")
	case kind == reflect.Pointer:
		v.Set(reflect.New(v.Type().Elem()))
		fill(v.Elem())
	case kind == reflect.Slice:
		v.Set(reflect.MakeSlice(v.Type(), 2, 2))
		fill(v.Index(0))
		fill(v.Index(1))
	default: // it panics on what the format has no place for
		for i := range v.NumField() {
			fill(v.Field(i))
		}
	}
}

func roundTrip(t *testing.T, d *Decoder, object catalog.Object) catalog.Object {
	change, err := d.Decode(Encode(&engine.Change{Catalog: []catalog.Change{catalog.Put(object)}}))
	if err != nil {
		t.Fatal(err)
	}
	return change.Catalog[0].Object
}

func TestEveryFieldIsKept(t *testing.T) {
	for _, kind := range objectKinds {
		object := reflect.New(kind)
		fill(object.Elem())
		if got := roundTrip(t, &Decoder{}, object.Interface().(catalog.Object)); !reflect.DeepEqual(got, object.Interface()) {
			t.Errorf("got %+v, want %+v", got, object)
		}
	}
}

func TestOneTypeHasOnePointer(t *testing.T) {
	var d Decoder
	enum := roundTrip(t, &d, &catalog.Enum{Type: mood}).(*catalog.Enum).Type
	row := func(t *types.Type) *types.Type { return types.RecordOf([]types.Field{{Name: "m", Type: t}}) }
	view := roundTrip(t, &d, &catalog.View{Columns: []catalog.Column{{Type: mood.Array}, {Type: row(mood)}}}).(*catalog.View)
	if view.Columns[0].Type != enum.Array || view.Columns[1].Type != row(enum) || !slices.Equal(enum.Labels, mood.Labels) {
		t.Errorf("got %+v and %+v", enum, view.Columns)
	}
}
