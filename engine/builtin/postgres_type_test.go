package builtin

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/edgewire-db/edgewire/engine/types"
)

// compareForms compares the four functions that read and write a type.
func compareForms(t *testing.T, pg *oracle, of *types.Type) {
	var texts, binaries [][]sample
	for _, text := range spellings(t, of) {
		texts = append(texts, []sample{{text: append([]byte{}, text...)}})
	}
	parse := func(i int) (types.Value, error) { return of.Parse(testEnv.Style, string(texts[i][0].text)) }
	pg.expect(t, "SELECT $1", takes{of}, of)
	compare(t, "text to text", texts, pg.run(t, texts, textFormat, textFormat), func(i int) (outcome, error) {
		v, err := parse(i)
		if err != nil {
			return "", err
		}
		return valueOutcome(of, v), nil
	})
	if t.Failed() {
		return
	}
	compare(t, "text to binary", texts, pg.run(t, texts, textFormat, binaryFormat), func(i int) (outcome, error) {
		v, err := parse(i)
		if err != nil {
			return "", err
		}
		data := of.Encode([]byte{}, v)
		for _, form := range [][]byte{data, data[:max(len(data)-1, 0)], slices.Concat(data, []byte{1})} {
			binaries = append(binaries, []sample{{text: form}})
		}
		return rowsOutcome([][]byte{data}), nil
	})
	want := pg.run(t, binaries, binaryFormat, textFormat)
	for i := range want {
		// Reading a value does not know which parameter it is.
		want[i] = outcome(strings.TrimSuffix(string(want[i]), " in bind parameter 1"))
	}
	compare(t, "binary to text", binaries, want, func(i int) (outcome, error) {
		v, err := of.Decode(string(binaries[i][0].text))
		if err != nil {
			return "", err
		}
		return valueOutcome(of, v), nil
	})
}

func compareModifiers(t *testing.T, pg *oracle, s subject) {
	for _, section := range s.sections {
		for _, fields := range section.lists {
			compareModifier(t, pg, s.args[0], fields)
		}
	}
	if len(s.sections) == 0 {
		t.Errorf("testdata/calls needs a section [%s]", s)
	}
}

// compareModifier compares how one modifier is packed, described and applied by a cast.
func compareModifier(t *testing.T, pg *oracle, of *types.Type, fields []string) {
	args := make([]int32, len(fields))
	for i, field := range fields {
		arg, err := strconv.ParseInt(field, 10, 32)
		if err != nil {
			t.Fatal(err)
		}
		args[i] = int32(arg)
	}
	sql := fmt.Sprintf("SELECT $1::pg_catalog.%q(%s)", of.Name, strings.Join(fields, ","))
	mod, ourErr := of.Modifier.Pack(args)
	columns, err := pg.prepare(t, sql, takes{of})
	if err != nil {
		compare(t, sql, [][]sample{nil}, []outcome{oracleFailure(t, err)}, func(int) (outcome, error) { return "", ourErr })
		return
	}
	if ourErr != nil || mod != columns[0].TypeModifier {
		t.Fatalf("%s: got modifier %d and error %v, want %d", sql, mod, ourErr, columns[0].TypeModifier)
	}
	input := inputColumns(takes{of})
	compareExpr(t, pg, Cast(input[0].Ref(), of, mod, Explicit), input, combine(newRandom(t), [][]sample{samples(t, of)}))

	pg.expect(t, fmt.Sprintf("SELECT format_type(%d, %d)", of.OID, mod), nil, types.Text)
	compare(t, "name of "+sql, [][]sample{nil}, pg.run(t, [][]sample{nil}, textFormat, textFormat), func(int) (outcome, error) {
		return valueOutcome(types.Text, types.StrValue(of.Describe(mod))), nil
	})
}
