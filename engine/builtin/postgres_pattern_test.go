package builtin

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/types"
)

// TestPostgresPatterns compares random patterns, since the ways that their parts combine are too many to list.
func TestPostgresPatterns(t *testing.T) {
	pg := connectOracle(t)
	soup := func(parts ...string) func(*rand.Rand) string {
		return func(random *rand.Rand) string { return randomJoin(random, 7, parts...) }
	}
	syntax := soup("a", "b", "(", ")", "(?:", "[", "]", "^", "$", "-", "|", "*", "+", "?", "{", "}", "{1", ",", "2}", `\w`, `\.`, ".")
	wellFormed := func(random *rand.Rand) string { return randomRegexp(random, 2) }
	for i, test := range []struct {
		name, sql string
		pattern   func(*rand.Rand) string
		more      []string
	}{
		{"~~", "$1 ~~ $2", soup("a", "b", "é", "%", "%", "_", `\_`), nil},
		{"substring", `"substring"($1, $2, $3)`, soup("a", "b", "%", "_", "[ab]", "(a|b)", "a*", `#"`, `#"`), []string{"#"}},
		{"~", "$1 ~ $2", syntax, nil},
		{"regexp_match", "regexp_match($1, $2)", wellFormed, nil},
		{"regexp_replace", "regexp_replace($1, $2, $3, $4)", wellFormed, []string{`<\&|\1|\2>`, "g"}},
	} {
		t.Run(fmt.Sprint(i, test.name), func(t *testing.T) {
			random, lists := newRandom(t), make([][]sample, 10**caseCount)
			var args takes
			for i := range lists {
				args = args[:0]
				for _, text := range append([]string{randomJoin(random, 7, "a", "a", "b", "b", "é", " "), test.pattern(random)}, test.more...) {
					s, _ := parseSample(types.Text, text)
					lists[i], args = append(lists[i], s), append(args, types.Text)
				}
			}
			o, err := resolve(test.name, args)
			if err != nil {
				t.Fatal(err)
			}
			input := inputColumns(args)
			pg.expect(t, "SELECT "+test.sql, args, o.Result)
			compareExpr(t, pg, o.Call(expr.Refs(input)...), input, lists)
		})
	}
}

func pick(random *rand.Rand, parts ...string) string { return parts[random.IntN(len(parts))] }

func randomJoin(random *rand.Rand, most int, parts ...string) string {
	var joined strings.Builder
	for range random.IntN(most + 1) {
		joined.WriteString(pick(random, parts...))
	}
	return joined.String()
}

func randomRegexp(random *rand.Rand, depth int) string {
	var source strings.Builder
	for range 1 + random.IntN(3) {
		switch choice := random.IntN(12); {
		case choice == 0:
			source.WriteString(pick(random, "^", "$", `\y`, `\m`, `\M`, "(?=a)", "(?!b)", "(?<=a)", "(?<!b)"))
			continue
		case choice == 1:
			source.WriteString("|")
			continue
		case choice < 7 && depth > 0:
			source.WriteString(pick(random, "(", "(", "(?:") + randomRegexp(random, depth-1) + ")")
		default:
			source.WriteString(pick(random, "a", "b", ".", "[ab]", "[^a]"))
		}
		source.WriteString(pick(random, "", "", "", "", "*", "+", "?", "*?", "+?", "??", "{2}", "{1,2}", "{0,2}?", "{1,1}", "{1,1}?"))
	}
	return source.String()
}
