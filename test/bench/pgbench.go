package main

import (
	"context"
	"fmt"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"strconv"
	"strings"
)

const throughputTarget = 1.5 // times PostgreSQL's

var pgbenchClients = []int{1, 8, 64}

// pgbenchRun is a row of the table.
type pgbenchRun struct {
	query   query
	mode    string
	clients int
}

func (r pgbenchRun) String() string {
	return fmt.Sprintf("%s, %s, %d", r.query.name, r.mode, r.clients)
}

func (b *bench) pgbenchSuite(ctx context.Context) (string, error) {
	var runs []pgbenchRun
	t := grid{{"Query, protocol, clients"}}
	for _, q := range b.shortQueries() {
		for _, mode := range []string{"simple", "prepared"} {
			for _, clients := range pgbenchClients {
				r := pgbenchRun{q, mode, clients}
				runs, t = append(runs, r), append(t, []string{r.String()})
			}
		}
	}
	if len(runs) == 0 {
		return "", errNothingChosen
	}
	var rates []map[string]float64 // for each engine, by row
	err := b.withServers(ctx, func(in *instance, s *server) error {
		// pgbench reads no answer, so these two check the queries, and that it picks real people: \gset needs a row.
		if _, err := b.measureOn(ctx, in, b.shortQueries()); err != nil {
			return err
		}
		if _, err := b.pgbench(ctx, s, `SELECT vid FROM person WHERE vid = $1 \gset`, "--transactions=100"); err != nil {
			return err
		}
		rate := map[string]float64{}
		for _, r := range runs {
			var err error
			if rate[r.String()], err = b.pgbenchRate(ctx, s, r); err != nil {
				return err
			}
			in.log(r.String(), grouped(rate[r.String()])+" /s")
		}
		t.addColumn(in.engine, func(row string) string { return grouped(rate[row]) })
		rates = append(rates, rate)
		return nil
	})
	if len(rates) == 2 {
		t.addColumn("Times PostgreSQL's", func(row string) string { return ratio(rates[0][row], rates[1][row]) })
		t.addColumn("Target", func(row string) string {
			return verdict(exactly(throughputTarget), rates[0][row] >= throughputTarget*rates[1][row])
		})
	}
	return b.captioned("Queries a second, each from a random person, once the server is warm. pgbench shares the server's cores.", t), err
}

// pgbenchRate gives queries a second in the last third of a run, which is longer for more
// clients: each of PostgreSQL's processes is slow until it has touched its shared buffers.
func (b *bench) pgbenchRate(ctx context.Context, s *server, r pgbenchRun) (float64, error) {
	const clientsPerDuration = 8
	seconds := int(b.duration.Seconds()) * (1 + r.clients/clientsPerDuration)
	length, line := fmt.Sprint("--time=", seconds), progressLine
	if seconds < 2 {
		length, line = "--transactions=5", totalLine // it reports no progress before a second is over
	}
	output, err := b.pgbench(ctx, s, r.query.text, length, "--progress=1", "--protocol="+r.mode,
		fmt.Sprint("--client=", r.clients), fmt.Sprint("--jobs=", min(r.clients, runtime.NumCPU())))
	if err != nil {
		return 0, err
	}
	matches := line.FindAllStringSubmatch(output, -1)
	last := matches[len(matches)*2/3:]
	var rate float64
	for _, match := range last {
		x, _ := strconv.ParseFloat(match[1], 64) // the pattern is that of a number
		rate += x / float64(len(last))
	}
	if rate == 0 {
		return 0, fmt.Errorf("pgbench gave no rate:\n%s", output)
	}
	return rate, nil
}

// pgbench runs a query whose parameter is the VID of a random person.
func (b *bench) pgbench(ctx context.Context, s *server, sql string, flags ...string) (string, error) {
	program, err := findPgbench()
	if err != nil {
		return "", err
	}
	cmd := exec.CommandContext(ctx, program, append(flags, "--no-vacuum", "--file=-", fmt.Sprint("--random-seed=", b.seed), s.url())...)
	cmd.Stdin = strings.NewReader(fmt.Sprintf("\\set n random(0, %d)\n\\set vid %s\n%s\n", b.people-1, pgbenchVID, strings.ReplaceAll(sql, "$1", ":vid")))
	output, err := cmd.CombinedOutput()
	if err != nil {
		return "", fmt.Errorf("%s: %w:\n%s", cmd, err, output)
	}
	return string(output), nil
}

func findPgbench() (string, error) {
	programs, _ := findPostgres() // without it, this looks on PATH
	return exec.LookPath(filepath.Join(programs, "pgbench"))
}

var (
	progressLine = regexp.MustCompile(`progress: [\d.]+ s, ([\d.]+) tps`)
	totalLine    = regexp.MustCompile(`tps = ([\d.]+) \((?:without initial|excluding) connection`)
)
