package main

import (
	"context"
	"maps"
	"time"
)

// turns is how often each side of a close comparison is measured. A shared machine's speed
// drifts from one second to the next, so the sides take turns, and each gives its median turn.
const turns = 5

// trial is one side: a query on an instance, and the column that takes its time.
type trial struct {
	in     *instance
	query  query
	column result
}

func newResult(heading string, in *instance) result {
	return result{heading, map[string]time.Duration{loadRow: in.loadTime}, map[string]string{}}
}

// inTurns fills in the trials' times, and returns those of the first turn.
func (b *bench) inTurns(ctx context.Context, trials ...trial) (first []time.Duration, _ error) {
	count := turns
	if b.runs > 0 || b.explain {
		count = 1
	}
	times := make([][]time.Duration, len(trials))
	for range count {
		for i, t := range trials {
			if t.column.failed[t.query.name] != "" {
				continue
			}
			r, err := b.measureOn(ctx, t.in, []query{t.query})
			if err != nil {
				return nil, err
			}
			maps.Copy(t.column.failed, r.failed)
			times[i] = append(times[i], r.medians[t.query.name])
		}
	}
	for i, t := range trials {
		if first = append(first, times[i][0]); t.column.failed[t.query.name] == "" {
			t.column.medians[t.query.name] = median(times[i])
		}
	}
	return first, nil
}

// side is an engine with its data, under the heading of its column.
type side struct {
	heading string
	engine  engine
	data    *dataset
}

// twoSides times the queries on two instances in turns, once prepare, if not nil, has been given
// the second. It also returns the second's first turn. That side's engine must not be shared, if its data is the first's.
func (b *bench) twoSides(ctx context.Context, usual, other side, queries []query, prepare func(*instance) error) (columns [2]result, firstTurn result, err error) {
	err = b.with(ctx, usual.engine, usual.data, func(first *instance) error {
		return b.with(ctx, other.engine, other.data, func(second *instance) error {
			if prepare != nil {
				if err := prepare(second); err != nil {
					return err
				}
			}
			columns, firstTurn = [2]result{newResult(usual.heading, first), newResult(other.heading, second)}, newResult("", second)
			for _, q := range queries {
				times, err := b.inTurns(ctx, trial{first, q, columns[0]}, trial{second, q, columns[1]})
				if err != nil {
					return err
				}
				firstTurn.medians[q.name] = times[1]
			}
			return nil
		})
	})
	return columns, firstTurn, err
}
