package main

import (
	"bytes"
	"context"
	"errors"
	"regexp"
	"slices"
	"strconv"
	"sync"
	"time"
)

// traceCollections has Go's runtime print a line for each collection, which ends its
// heap sizes with what was found live. So the server needs no hook for the benchmark.
const traceCollections = "GODEBUG=gctrace=1"

var collectionLine = regexp.MustCompile(`^gc \d+ @.* \d+->\d+->(\d+) MB`)

// serverOutput keeps what a server prints, with the trace of collections apart.
type serverOutput struct {
	mutex         sync.Mutex
	text, partial []byte
	live          []int // bytes, after each collection
}

func (o *serverOutput) Write(p []byte) (int, error) {
	o.mutex.Lock()
	defer o.mutex.Unlock()
	o.partial = append(o.partial, p...)
	whole := bytes.LastIndexByte(o.partial, '\n') + 1
	for line := range bytes.Lines(o.partial[:whole]) {
		if match := collectionLine.FindSubmatch(line); match != nil {
			mebibytes, _ := strconv.Atoi(string(match[1]))
			o.live = append(o.live, (mebibytes+1)<<20) // the trace rounds down
		} else {
			o.text = append(o.text, line...)
		}
	}
	o.partial = o.partial[whole:]
	return len(p), nil
}

func (o *serverOutput) String() string {
	o.mutex.Lock()
	defer o.mutex.Unlock()
	return string(o.text) + string(o.partial)
}

func (o *serverOutput) collections() []int {
	o.mutex.Lock()
	defer o.mutex.Unlock()
	return slices.Clip(o.live)
}

// liveHeap gives an upper bound on Edgewire's live heap, in bytes. It has the server
// make garbage until that has collected a few times. A collection counts what is
// allocated while it runs as live, so the least of them is the nearest.
func (s *server) liveHeap(ctx context.Context) (int, error) {
	const wanted, garbageBytes = 3, "262144"
	litter, err := s.prepare(ctx, query{text: "SELECT octet_length(repeat('x', $1))"})
	if err != nil {
		return 0, err
	}
	first := len(s.output.collections()) + 1 // one may be under way
	for began := time.Now(); time.Since(began) < patience; {
		if all := s.output.collections(); len(all) >= first+wanted {
			return slices.Min(all[first:]), nil
		}
		if _, _, err := litter(ctx, garbageBytes); err != nil {
			return 0, err
		}
	}
	return 0, errors.New("the server did not collect its garbage")
}
