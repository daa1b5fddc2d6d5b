package builtin

import (
	"slices"
	"testing"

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
