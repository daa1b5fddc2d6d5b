package clients

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/jackc/pgx/v5"

	"github.com/edgewire-db/edgewire/test/internal/oracle"
	"github.com/edgewire-db/edgewire/test/internal/program"
)

// Each benchmark takes turns between Edgewire and PostgreSQL, so that other load falls on both alike, and reports medians.

// pair has a value for Edgewire and one for PostgreSQL.
type pair[T any] [2]T

func startBoth(b *testing.B, tables int) pair[string] {
	b.Helper()
	urls := pair[string]{newServer(b), oracle.Start(b).URL("postgres")}
	for _, url := range urls {
		conn, err := pgx.Connect(b.Context(), url)
		check(b, err)
		for i := range tables {
			_, err := conn.Exec(b.Context(), fmt.Sprintf(
				"CREATE TABLE t%d (id bigint PRIMARY KEY, parent bigint REFERENCES t%d, name varchar(40) NOT NULL, price numeric(8, 2), made date, seen int DEFAULT 0)", i, max(i-1, 0)))
			check(b, err)
		}
		_, err = conn.Exec(b.Context(), "ANALYZE")
		check(b, err)
		check(b, conn.Close(b.Context()))
	}
	return urls
}

func report(b *testing.B, name string, times pair[[]time.Duration]) {
	var medians pair[float64]
	for i, own := range times {
		medians[i] = slices.Sorted(slices.Values(own))[len(own)/2].Seconds() * 1000
	}
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(medians[0], name+"edgewire-ms")
	b.ReportMetric(medians[1], name+"postgres-ms")
	b.ReportMetric(medians[0]/medians[1], name+"ratio")
}

func compare(b *testing.B, urls pair[string], do func(url string)) {
	var times pair[[]time.Duration]
	for b.Loop() {
		for i, url := range urls {
			start := time.Now()
			do(url)
			times[i] = append(times[i], time.Since(start))
		}
	}
	report(b, "", times)
}

func BenchmarkConnectAndQuery(b *testing.B) {
	compare(b, startBoth(b, 1), func(url string) {
		conn, err := pgx.Connect(b.Context(), url)
		check(b, err)
		rows := -1
		check(b, conn.QueryRow(b.Context(), "SELECT count(*) FROM t0").Scan(&rows))
		same(b, rows, 0)
		check(b, conn.Close(b.Context()))
	})
}

func BenchmarkThousandTables(b *testing.B) {
	urls := startBoth(b, 1000)
	for name, command := range map[string]string{"list": `\d`, "describe": `\d t500`} {
		b.Run(name, func(b *testing.B) {
			const times = 20 // so that starting psql is not what is measured
			compare(b, urls, func(url string) {
				same(b, strings.Contains(psql(b, url, slices.Repeat([]string{"--command=" + command}, times)...), "t500"), true)
			})
		})
	}
	b.Run("jdbc", func(b *testing.B) {
		var bulk, whole pair[[]time.Duration]
		for b.Loop() {
			var first, last pair[time.Duration]
			_, err := fmt.Sscan(program.Java(b, "testdata/Sync.java", jdbcURL(b, urls[0]), jdbcURL(b, urls[1])), &first[0], &first[1], &last[0], &last[1])
			check(b, err)
			for i := range urls {
				bulk[i], whole[i] = append(bulk[i], first[i]), append(whole[i], last[i])
			}
		}
		report(b, "bulk-", bulk)
		report(b, "", whole)
	})
}
