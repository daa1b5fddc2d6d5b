package main

import (
	"context"
	"errors"
	"fmt"
	"log"
	"slices"
	"strings"
	"time"

	"github.com/jackc/pgx/v5/pgconn"
)

// loadRow is the load's name among the queries' times.
const loadRow = "load"

// queryCanceled is the SQLSTATE of a statement that is cancelled or runs out of time.
const queryCanceled = "57014"

// result is a column of a table of times.
type result struct {
	heading string
	medians map[string]time.Duration // by query, of those that ran to the end
	failed  map[string]string        // by query, what to show in place of a time
}

// measure times the queries on the engine, and checks their answers.
func (b *bench) measure(ctx context.Context, e engine, d *dataset, queries []query) (r result, err error) {
	err = b.with(ctx, e, d, func(in *instance) error {
		r, err = b.measureOn(ctx, in, queries)
		return err
	})
	return r, err
}

func (b *bench) measureOn(ctx context.Context, in *instance, queries []query) (result, error) {
	r := newResult(in.engine, in)
	for _, q := range queries {
		if b.runs > 0 {
			q.runs = b.runs
		}
		q, asked := q.on(in.engine)
		if !asked {
			continue
		}
		median, err := b.measureQuery(ctx, in, q)
		if refusal, ok := errors.AsType[*pgconn.PgError](err); ok && in.engine == edgewireName {
			if r.failed[q.name] = "failed"; refusal.Code == queryCanceled {
				r.failed[q.name] = "over " + millis(b.timeout)
			}
			b.failures = append(b.failures, fmt.Errorf("%s on %s: %w", q.name, in.data.about, err))
			in.log(q.name, err.Error())
			continue
		}
		if err != nil {
			return r, fmt.Errorf("%s: %w", q.name, err)
		}
		r.medians[q.name] = median
		in.log(q.name, millis(median)+" ms")
		if b.explain && in.engine == edgewireName {
			if err := logPlan(ctx, in, q); err != nil {
				return r, err
			}
		}
	}
	return r, nil
}

// measureQuery has no warm-up: the median drops a slow first run, and a query
// that runs once pays for it on every engine.
func (b *bench) measureQuery(ctx context.Context, in *instance, q query) (time.Duration, error) {
	execute, err := in.prepare(ctx, q)
	if err != nil {
		return 0, err
	}
	var times []time.Duration
	for run, began := 0, time.Now(); run < q.runs && (b.runs > 0 || !q.enough(time.Since(began))); run++ {
		took, err := b.runChecked(ctx, in, q, execute, run)
		if err != nil {
			return 0, err
		}
		times = append(times, took)
	}
	return median(times), nil
}

func (b *bench) runChecked(ctx context.Context, in *instance, q query, execute statement, run int) (time.Duration, error) {
	args := in.data.arguments(q, run)
	rows, took, err := execute(ctx, args...)
	if err != nil {
		return 0, err
	}
	return took, b.answers.check(in, q, args, rows)
}

func median[T time.Duration | float64](values []T) T {
	slices.Sort(values)
	return (values[(len(values)-1)/2] + values[len(values)/2]) / 2
}

func logPlan(ctx context.Context, in *instance, q query) error {
	explain, err := in.prepare(ctx, query{text: "EXPLAIN ANALYZE " + q.text})
	if err != nil {
		return err
	}
	plan, _, err := explain(ctx, in.data.arguments(q, 0)...)
	log.Printf("%s\n\n", strings.Join(plan, "\n"))
	return err
}
