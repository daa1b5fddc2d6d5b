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

func (b *bench) pgbenchSuite(ctx context.Context) (string, error) { return b.pgbenchOn(ctx, b.people) }

func (b *bench) pgbenchTenthSuite(ctx context.Context) (string, error) {
	return b.pgbenchOn(ctx, b.people/10)
}

func (b *bench) pgbenchOn(ctx context.Context, people int) (string, error) {
	engines := b.among(edgewireName, postgresName)
	if len(engines) == 0 || len(b.shortQueries()) == 0 {
		return "", errNothingChosen
	}
	g, err := b.graph(graphSpec{people: people, seed: b.seed})
	if err != nil {
		return "", err
	}
	t := grid{{"Query, protocol, clients"}}
	err = b.withAll(ctx, engines, g, nil, func(instances []*instance) error {
		for _, in := range instances {
			if err := b.checkPgbench(ctx, in); err != nil {
				return err
			}
			t[0] = append(t[0], in.engine)
		}
		if len(instances) == 2 {
			t[0] = append(t[0], "Times PostgreSQL's", "Target")
		}
		for _, r := range b.pgbenchRuns() {
			row, err := b.pgbenchRow(ctx, instances, r)
			if err != nil {
				return err
			}
			t = append(t, row)
		}
		return nil
	})
	return fmt.Sprintf("%s. Queries a second, each from a random person. pgbench shares the server's cores.\n\n%s", g.about, t), err
}

func (b *bench) pgbenchRuns() (runs []pgbenchRun) {
	for _, q := range b.shortQueries() {
		for _, mode := range []string{"simple", "prepared"} {
			for _, clients := range pgbenchClients {
				runs = append(runs, pgbenchRun{q, mode, clients})
			}
		}
	}
	return runs
}

// checkPgbench makes up for pgbench's reading no answer. It checks the queries, and that real people are picked: \gset needs a row.
func (b *bench) checkPgbench(ctx context.Context, in *instance) error {
	if _, err := b.measureOn(ctx, in, b.shortQueries()); err != nil {
		return err
	}
	_, err := b.pgbench(ctx, in, `SELECT vid FROM person WHERE vid = $1 \gset`, "--transactions=100")
	return err
}

// pgbenchRow has the servers take turns, and gives the median rate of each. A long run needs only one turn.
func (b *bench) pgbenchRow(ctx context.Context, instances []*instance, r pgbenchRun) ([]string, error) {
	count := 3
	if r.clients > clientsPerDuration || b.runs > 0 {
		count = 1
	}
	rates := make([][]float64, len(instances))
	for range count {
		for i, in := range instances {
			rate, err := b.pgbenchRate(ctx, in, r)
			if err != nil {
				return nil, err
			}
			in.log(r.String(), grouped(rate)+" /s")
			rates[i] = append(rates[i], rate)
		}
	}
	row := []string{r.String()}
	for _, each := range rates {
		row = append(row, grouped(median(each)))
	}
	if len(rates) == 2 {
		own, peer := median(rates[0]), median(rates[1])
		row = append(row, ratio(own, peer), verdict(exactly(throughputTarget), own >= throughputTarget*peer))
	}
	return row, nil
}

const clientsPerDuration = 8

// pgbenchRate gives queries a second in the last third of a run, which is longer for more
// clients: each of PostgreSQL's processes is slow until it has touched its shared buffers.
func (b *bench) pgbenchRate(ctx context.Context, in *instance, r pgbenchRun) (float64, error) {
	seconds := int(b.duration.Seconds()) * (1 + r.clients/clientsPerDuration)
	length, line := fmt.Sprint("--time=", seconds), progressLine
	if seconds < 2 {
		length, line = "--transactions=5", totalLine // it reports no progress before a second is over
	}
	output, err := b.pgbench(ctx, in, r.query.text, length, "--progress=1", "--protocol="+r.mode,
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
func (b *bench) pgbench(ctx context.Context, in *instance, sql string, flags ...string) (string, error) {
	program, err := findPgbench()
	if err != nil {
		return "", err
	}
	cmd := exec.CommandContext(ctx, program, append(flags, "--no-vacuum", "--file=-", fmt.Sprint("--random-seed=", b.seed), in.server().url())...)
	cmd.Stdin = strings.NewReader(fmt.Sprintf("\\set n random(0, %d)\n\\set vid %s\n%s\n", in.data.rows[tagTable]-1, pgbenchVID, strings.ReplaceAll(sql, "$1", ":vid")))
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
