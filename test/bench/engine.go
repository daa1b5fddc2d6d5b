package main

import (
	"context"
	"errors"
	"fmt"
	"log"
	"time"
)

// engine is a database to measure.
type engine struct {
	name      string
	installed func() error
	start     func(ctx context.Context) (database, error)
	// shared lets it keep the standard graph from one suite to the next.
	shared bool
}

// database is a running engine, empty at first.
type database interface {
	// load returns when the data is ready to query.
	load(ctx context.Context, d *dataset) error
	prepare(ctx context.Context, q query) (statement, error)
	close() error
}

// statement runs a prepared query, with the VIDs that it takes. It times itself,
// so that an engine driven through another process can leave that hop out.
type statement func(ctx context.Context, args ...string) (answer, time.Duration, error)

func allEngines(o options) []engine {
	return []engine{edgewireEngine(o), nodeEngine(kuzuName), nodeEngine(duckDBName), postgresEngine, igraphEngine}
}

// instance is a database that holds a data set.
type instance struct {
	database
	engine   string
	data     *dataset
	loadTime time.Duration
}

// with lends use an instance of the engine that holds the data.
func (b *bench) with(ctx context.Context, e engine, d *dataset, use func(*instance) error) (err error) {
	keep := e.shared && d == b.graphs[b.standard()]
	in := b.kept[e.name]
	if keep && in != nil {
		delete(b.kept, e.name)
	} else if in, err = b.loadRepeatedly(ctx, e, d); err != nil {
		return fmt.Errorf("%s: %w", e.name, err)
	}
	if err = use(in); err == nil && keep {
		b.kept[e.name] = in
	} else if err = errors.Join(err, in.close()); err != nil {
		return fmt.Errorf("%s: %w", e.name, err)
	}
	return nil
}

// withAll is with for several engines at once. Their instances follow those that are lent already.
func (b *bench) withAll(ctx context.Context, engines []engine, d *dataset, lent []*instance, use func([]*instance) error) error {
	if len(engines) == 0 {
		return use(lent)
	}
	return b.with(ctx, engines[0], d, func(in *instance) error { return b.withAll(ctx, engines[1:], d, append(lent, in), use) })
}

// withServers lends use Edgewire and then PostgreSQL, each with the standard graph.
func (b *bench) withServers(ctx context.Context, use func(*instance, *server) error) error {
	engines := b.among(edgewireName, postgresName)
	if len(engines) == 0 {
		return errNothingChosen
	}
	g, err := b.standardGraph()
	for i := 0; err == nil && i < len(engines); i++ {
		err = b.with(ctx, engines[i], g, func(in *instance) error { return use(in, in.server()) })
	}
	return err
}

// discard stops the engine's kept instance, so that the next suite loads its own.
func (b *bench) discard(engine string) error {
	in := b.kept[engine]
	if in == nil {
		return nil
	}
	delete(b.kept, engine)
	return in.close()
}

// loadRepeatedly returns the last of a few instances, with the median of their times. The first
// load pays more for the system's fresh memory, by an amount that depends on what ran before.
func (b *bench) loadRepeatedly(ctx context.Context, e engine, d *dataset) (*instance, error) {
	const loads, enough = 3, 12 * time.Second
	var times []time.Duration
	for began := time.Now(); ; {
		in, err := newInstance(ctx, e, d)
		if err != nil {
			return nil, err
		}
		if times = append(times, in.loadTime); len(times) == loads || b.runs == 1 || time.Since(began) > enough {
			in.loadTime = median(times)
			return in, nil
		}
		if err := in.close(); err != nil {
			return nil, err
		}
	}
}

func newInstance(ctx context.Context, e engine, d *dataset) (*instance, error) {
	db, err := e.start(ctx)
	if err != nil {
		return nil, err
	}
	began := time.Now()
	err = db.load(ctx, d)
	in := &instance{db, e.name, d, time.Since(began)}
	if s := in.server(); s != nil && err == nil {
		// Or it would write its files later, while queries are timed.
		err = s.exec(ctx, "CHECKPOINT")
	}
	if err != nil {
		return nil, errors.Join(fmt.Errorf("load: %w", err), db.close())
	}
	in.log("load", millis(in.loadTime)+" ms")
	return in, nil
}

// server is nil for an engine that runs in process.
func (in *instance) server() *server {
	switch db := in.database.(type) {
	case edgewire:
		return db.server
	case postgres:
		return db.server
	}
	return nil
}

func (in *instance) log(what, figure string) { log.Printf("%-10s %-22s %12s", in.engine, what, figure) }
