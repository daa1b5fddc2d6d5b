package sqlmap

import (
	"fmt"
	"strings"
	"testing"

	"github.com/edgewire-db/edgewire/engine"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
)

func nest(open, core, closing string, n int) string {
	return strings.Repeat(open, n) + core + strings.Repeat(closing, n)
}

// series repeats a format n times, with numbers from 1 in the place of <i> and <i-1>.
func series(format string, n int) string {
	var text strings.Builder
	for i := 1; i <= n; i++ {
		text.WriteString(strings.NewReplacer("<i>", fmt.Sprint(i), "<i-1>", fmt.Sprint(i-1)).Replace(format))
	}
	return text.String()
}

// Each statement gives one value. Work that doubled with each level would never end.
func TestLargeStatements(t *testing.T) {
	for name, test := range map[string]struct{ sql, want string }{
		"sum":              {"SELECT a" + series("+a", 1000) + " FROM t", "1001"},
		"concatenation":    {"SELECT length(s" + series("||s", 900) + ") FROM t", "901"},
		"casts":            {"SELECT a" + series("::text::int", 300) + " FROM t", "1"},
		"not":              {"SELECT " + nest("NOT ", "b", "", 1000) + " FROM t", "true"},
		"union":            {"SELECT count(*) FROM (SELECT 0" + series(" UNION SELECT <i>", 2000) + ") u", "2001"},
		"union all":        {"SELECT count(*) FROM (SELECT a FROM t" + series(" UNION ALL SELECT a FROM t", 2000) + ") u WHERE a > 0", "2001"},
		"except":           {"SELECT 0" + series(" EXCEPT SELECT <i>", 1000), "0"},
		"join":             {"SELECT count(*) FROM t t0" + series(" JOIN t t<i> ON t<i>.a = t<i-1>.a", 200), "1"},
		"left join":        {"SELECT count(t200.a) FROM t t0" + series(" LEFT JOIN t t<i> ON t<i>.a = t<i-1>.a", 200), "1"},
		"full join":        {"SELECT a FROM t t0" + series(" FULL JOIN t t<i> USING (a)", 100), "1"},
		"comma join":       {"SELECT count(*) FROM t t0" + series(", t t<i>", 200), "1"},
		"hops":             {"SELECT count(*) FROM e t0" + series(" JOIN e t<i> ON t<i>.src = t<i-1>.dst", 100), "1"},
		"case":             {"SELECT " + nest("CASE WHEN b THEN ", "a", " END", 300) + " FROM t", "1"},
		"simple case":      {"SELECT " + nest("CASE ", "a", " WHEN 0 THEN 0 WHEN 1 THEN 1 END", 100) + " FROM t", "1"},
		"wide case":        {"SELECT CASE a" + series(" WHEN -<i> THEN 0", 10_000) + " ELSE 7 END FROM t", "7"},
		"between":          {"SELECT " + nest("(", "b", " BETWEEN false AND true)", 100) + " FROM t", "true"},
		"nested in":        {"SELECT " + nest("(", "b", " IN (b, NOT b))", 100) + " FROM t", "true"},
		"nullif":           {"SELECT " + nest("nullif(", "a", ", 0)", 100) + " FROM t", "1"},
		"coalesce":         {"SELECT " + nest("coalesce(", "a", ", 0)", 100) + " FROM t", "1"},
		"greatest":         {"SELECT " + nest("greatest(", "a", ", 0)", 100) + " FROM t", "1"},
		"distinct":         {"SELECT " + nest("(", "b", " IS DISTINCT FROM false)", 100) + " FROM t", "true"},
		"and or":           {"SELECT a FROM t WHERE " + nest("a > 0 AND (a < 0 OR ", "b", ")", 200), "1"},
		"many or":          {"SELECT a FROM t WHERE b" + series(" OR a = <i> AND s = '<i>'", 10_000), "1"},
		"many and":         {"SELECT a FROM t WHERE b" + series(" AND a > -<i>", 10_000), "1"},
		"scalar subquery":  {"SELECT " + nest("(SELECT ", "a", ")", 200) + " FROM t", "1"},
		"exists":           {"SELECT a FROM t o WHERE " + nest("EXISTS (SELECT FROM t WHERE a = o.a AND ", "b", ")", 100), "1"},
		"in subquery":      {"SELECT a FROM t WHERE " + nest("a IN (SELECT a FROM t WHERE ", "b", ")", 100), "1"},
		"from subquery":    {"SELECT a FROM " + nest("(SELECT a+a-a AS a FROM ", "t", ") x", 200) + " WHERE a = 1", "1"},
		"aggregates":       {"SELECT a FROM " + nest("(SELECT max(a) AS a FROM ", "t", " GROUP BY a) x", 200), "1"},
		"chained with":     {"WITH c0 AS (TABLE t)" + series(", c<i> AS (SELECT a FROM c<i-1>)", 1000) + " TABLE c1000", "1"},
		"doubling with":    {"WITH c0 AS (TABLE t)" + series(", c<i> AS (SELECT x.a FROM c<i-1> x, c<i-1> y)", 100) + " TABLE c100", "1"},
		"nested with":      {nest("WITH c AS (", "SELECT 1 AS a", ") SELECT x.a FROM c x, c y", 100), "1"},
		"nested recursive": {nest("WITH RECURSIVE c AS (SELECT a FROM (", "SELECT 1 AS a", ") x UNION SELECT a FROM c) SELECT a FROM c", 50), "1"},
		"in list":          {"SELECT a FROM t WHERE a IN (0" + series(",<i>", 100_000) + ")", "1"},
		"values list":      {"SELECT count(x) FROM (VALUES (0)" + series(",(<i>)", 100_000) + ") v (x)", "100001"},
		"row in list":      {"SELECT a FROM t WHERE (a, s) IN ((1, 'x')" + series(",(<i>, '')", 10_000) + ")", "1"},
	} {
		t.Run(name, func(t *testing.T) {
			if err := checkValue(t, test.sql, test.want); err != nil {
				t.Error(err)
			}
		})
	}
}

func TestExponentialStatementsAreRefused(t *testing.T) {
	for name, sql := range map[string]string{
		"symmetric":        "SELECT " + nest("(true BETWEEN SYMMETRIC false AND ", "b", ")", 100) + " FROM t",
		"row comparison":   "SELECT " + nest("((", "b", ", 1) > (false, 0))", 100) + " FROM t",
		"not materialized": "WITH c0 AS (TABLE t)" + series(", c<i> AS NOT MATERIALIZED (SELECT x.a FROM c<i-1> x, c<i-1> y)", 100) + " TABLE c100",
	} {
		if err := checkValue(t, sql, ""); !sqlerr.Is(err, sqlerr.StatementTooComplex) {
			t.Errorf("%s: got %v, want 54001", name, err)
		}
	}
}

// checkValue runs a query on tables of one row. Any value but the one wanted breaks a NOT NULL constraint.
func checkValue(t *testing.T, sql, want string) error {
	e := engine.New()
	defer e.Close()
	return New(e).Run(t.Context(), engine.DefaultSpace, fmt.Sprintf(`
		CREATE TABLE t (a int, b bool, s text); INSERT INTO t VALUES (1, true, 'x');
		CREATE EDGE e; INSERT INTO e VALUES (1, 1);
		CREATE TABLE result (is_right bool NOT NULL);
		INSERT INTO result SELECT nullif((%s)::text = '%s', false)`, sql, want))
}
