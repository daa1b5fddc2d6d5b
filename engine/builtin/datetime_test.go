package builtin

import (
	"slices"
	"testing"

	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/types"
)

// useStyle changes the zone and the order of dates on both sides, for one test.
func useStyle(t *testing.T, pg *oracle, zoneName, orderName string) {
	zone, _, err := types.ParseTimeZone(zoneName)
	if err != nil {
		t.Fatal(err)
	}
	if err := pg.conn.Exec(t.Context(), "SET timezone = '"+zoneName+"'; SET datestyle = "+orderName).Close(); err != nil {
		t.Fatal(err)
	}
	before := *testEnv.Style
	testEnv.Style.TimeZone = zone
	testEnv.Style.DateOrder = map[string]types.DateOrder{"MDY": types.MDY, "DMY": types.DMY, "YMD": types.YMD}[orderName]
	clear(sampleCache)
	t.Cleanup(func() {
		*testEnv.Style = before
		clear(sampleCache)
	})
}

// TestPostgresInZones repeats the comparisons that depend on the session, in zones
// whose clocks jump by an hour at night, by half an hour, and at midnight.
func TestPostgresInZones(t *testing.T) {
	sections := readSections(t)
	dependent := slices.DeleteFunc(subjects(sections), func(s subject) bool {
		if s.name == "io" || s.name == "cast" {
			return s.args[0].Category != types.DatetimeCategory
		}
		return !slices.Contains(s.args, types.Timestamptz) && s.name != "to_timestamp" && s.name != "make_timestamptz"
	})
	for order, zone := range map[string]string{"MDY": "America/New_York", "YMD": "Australia/Lord_Howe", "DMY": "America/Sao_Paulo"} {
		t.Run(order, func(t *testing.T) {
			pg := connectOracle(t)
			useStyle(t, pg, zone, order)
			compareSubjects(t, pg, dependent, sections)
		})
	}
}

// TestPostgresOnIntervalLiterals compares literals whose meaning depends on their type's fields.
func TestPostgresOnIntervalLiterals(t *testing.T) {
	pg := connectOracle(t)
	for _, fields := range []string{"year", "year to month", "day", "day to hour", "hour to minute", "minute to second", "day to second(1)", "second(0)"} {
		for _, text := range []string{"1", "-1.56", "1-2", "1 2", "1 2:03", "12:34.56", "1 +2:03:04.56", "1 2.5 hours", "P1.5D"} {
			sql := "SELECT interval '" + text + "' " + fields
			columns, err := pg.prepare(t, "SELECT NULL::interval "+fields, nil)
			if err != nil {
				t.Fatal(err)
			}
			var want []outcome
			if _, err := pg.prepare(t, sql, nil); err != nil {
				want = []outcome{oracleFailure(t, err)}
			} else {
				want = pg.run(t, [][]sample{nil}, textFormat, textFormat)
			}
			compare(t, sql, [][]sample{nil}, want, func(int) (outcome, error) {
				v, err := testEnv.Value(Cast(expr.NewConstant(types.Unknown, types.StrValue(text)), types.Interval, columns[0].TypeModifier, Explicit))
				if err != nil {
					return "", err
				}
				return valueOutcome(types.Interval, v), nil
			})
		}
	}
}
