package cluster

import (
	"context"
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"github.com/anishathalye/porcupine"
	"github.com/jackc/pgx/v5/pgconn"

	"github.com/edgewire-db/edgewire/test/internal/program"
)

var (
	rounds = flag.Int("rounds", 3, "how many times to kill, pause or cut off the leader")
	within = flag.Duration("within", time.Minute, "how soon writes must resume")
)

const (
	registers, writers = 4, 6
	anyValue           = -1
)

// swap gives a register a value that no other swap has, if it holds the one expected.
type swap struct {
	register        int
	expected, value int64
}

// The ledger has a row for each swap that took place. Its keys would catch a number that was drawn twice.
const swapSchema = `
	CREATE TABLE register (id int PRIMARY KEY, value bigint, previous bigint);
	INSERT INTO register SELECT n, 0, 0 FROM generate_series(0, 9) n;
	CREATE TAG ledger (value bigint UNIQUE, previous bigint, number bigserial UNIQUE)`

func (s swap) sql() string {
	return fmt.Sprintf(`WITH swapped AS (UPDATE register SET previous = value, value = %d WHERE id = %d AND %d IN (%d, value) RETURNING value, previous)
		INSERT INTO ledger (value, previous) SELECT value, previous FROM swapped RETURNING previous`, s.value, s.register, s.expected, anyValue)
}

// registerModel takes as a swap's output the value that it replaced, in text, or nothing.
var registerModel = porcupine.Model{
	Partition: func(history []porcupine.Operation) [][]porcupine.Operation {
		parts := make([][]porcupine.Operation, registers)
		for _, op := range history {
			parts[op.Input.(swap).register] = append(parts[op.Input.(swap).register], op)
		}
		return parts
	},
	Init: func() any { return int64(0) },
	Step: func(state, input, output any) (bool, any) {
		if s := input.(swap); s.expected == anyValue || s.expected == state {
			return output == fmt.Sprint(state), s.value
		}
		return output == "", state
	},
}

// attempt is a swap as its client saw it.
type attempt struct {
	swap
	address        string
	called, ended  time.Time
	previous, code string
	failed         bool
}

type history struct {
	mu       sync.Mutex
	attempts []attempt
}

func (h *history) since(t time.Time) (acknowledged []attempt) {
	h.mu.Lock()
	defer h.mu.Unlock()
	for _, a := range slices.Backward(h.attempts) {
		if a.ended.Before(t) {
			break
		}
		if !a.failed && a.called.After(t) {
			acknowledged = append(acknowledged, a)
		}
	}
	return acknowledged
}

// keepWriting finds the leader as any client would. With patience it outwaits a leader that is paused.
func (h *history) keepWriting(ctx context.Context, c *cluster, id int, patience time.Duration) {
	random, value := rand.New(rand.NewPCG(1, uint64(id))), int64(id)
	var known [registers]int64
	for ctx.Err() == nil {
		conn, err := pgconn.Connect(ctx, c.url("g", "read-write"))
		for err == nil && ctx.Err() == nil {
			value += writers
			a := attempt{swap: swap{random.IntN(registers), anyValue, value}, address: conn.Conn().RemoteAddr().String(), called: time.Now()}
			if random.IntN(2) == 0 {
				a.expected = known[a.register]
			}
			waiting, cancel := context.WithTimeout(c.t.Context(), patience)
			if a.previous, err = query(waiting, conn, a.sql()); err == nil && a.previous != "" {
				known[a.register] = value
			}
			cancel()
			h.mu.Lock()
			a.ended, a.failed, a.code = time.Now(), err != nil, failure(err).Code
			h.attempts = append(h.attempts, a)
			h.mu.Unlock()
		}
		if conn != nil {
			conn.Close(ctx)
		}
		time.Sleep(50 * time.Millisecond)
	}
}

// faults each strike a node, and return what mends it.
var faults = []func(*node) (mend func()){
	func(n *node) func() {
		n.kill()
		return n.start
	},
	func(n *node) func() {
		p := n.process.Load().Process
		_ = p.Signal(syscall.SIGSTOP)
		return func() { _ = p.Signal(syscall.SIGCONT) }
	},
	func(n *node) func() {
		n.setCut(true)
		return func() { n.setCut(false) }
	},
}

func TestFailover(t *testing.T) {
	t.Parallel()
	c := newCluster(t, 3, "--checkpoint-bytes", "100000").start()
	c.write("postgres", "CREATE SPACE g (replica_factor = 3, vid_type = int64)")
	c.write("g", swapSchema)
	h := &history{}
	ctx, stop := context.WithCancel(t.Context())
	var clients sync.WaitGroup
	defer clients.Wait()
	defer stop()
	for id := range writers {
		clients.Go(func() { h.keepWriting(ctx, c, id, []time.Duration{2 * time.Second, time.Minute}[id%2]) })
	}
	// awaitWrites returns when the first of some commits on a node other than one was acknowledged.
	awaitWrites := func(since time.Time, except string) (first time.Time) {
		c.eventually("writes", func() error {
			others := slices.DeleteFunc(h.since(since), func(a attempt) bool { return a.address == except })
			if len(others) < 100 {
				return fmt.Errorf("there were %d", len(others))
			}
			first = others[len(others)-1].ended
			return nil
		})
		return first
	}
	var outages []time.Duration
	for round := range *rounds {
		awaitWrites(time.Now(), "")
		leader := c.leader("g")
		address := leader.address()
		mend := faults[round%len(faults)](leader)
		struck := time.Now()
		outages = append(outages, awaitWrites(struck, address).Sub(struck))
		if leader.isCut.Load() && slices.ContainsFunc(h.since(struck), func(a attempt) bool { return a.address == address }) {
			t.Errorf("round %d: a minority acknowledged a write", round)
		}
		mend()
		leader.awaitRows("g", "SELECT 1", "1")
	}
	stop()
	clients.Wait()
	slices.Sort(outages)
	if t.Logf("writes resumed after a median of %v, and at most %v", outages[len(outages)/2], slices.Max(outages)); slices.Max(outages) > *within {
		t.Errorf("that is more than %v", *within)
	}
	c.settle()
	c.expectEqual("g", "SELECT * FROM register ORDER BY id; SELECT _uuid, * FROM ledger ORDER BY value")
	c.writer("g").expect("SELECT count(*) - count(DISTINCT _uuid) FROM ledger", "0")
	h.check(t, c.write("g", "SELECT value, previous FROM ledger"))
	for _, n := range c.nodes {
		n.kill()
		program.Command(t, true, "is sound", "check", "--data", n.data)
	}
}

// check holds what clients were told against the ledger, which settles the attempts that they could not.
func (h *history) check(t *testing.T, ledger string) {
	took := map[int64]string{}
	for line := range strings.SplitSeq(ledger, "\n") {
		text, previous, _ := strings.Cut(line, "|")
		value, _ := strconv.ParseInt(text, 10, 64)
		took[value] = previous
	}
	var operations []porcupine.Operation
	outcomes := map[string]int{}
	for _, a := range h.attempts {
		op := porcupine.Operation{Input: a.swap, Output: took[a.value], Call: int64(a.called.Sub(h.attempts[0].called)), Return: int64(a.ended.Sub(h.attempts[0].called))}
		switch isUnknown := a.code == "" || a.code == "40003" || a.code == "57P01"; {
		case !a.failed && a.previous != took[a.value]:
			t.Errorf("%+v was acknowledged, but the ledger has %q", a, took[a.value])
		case !a.failed:
			operations = append(operations, op)
			outcomes["acknowledged"]++
		case !isUnknown && (took[a.value] != "" || a.code != "40001" && a.code != "25006"):
			t.Errorf("%+v was refused, and the ledger has %q", a, took[a.value])
		case took[a.value] != "":
			op.Return = math.MaxInt64
			operations = append(operations, op)
			outcomes["took place after error "+a.code]++
		default:
			outcomes["absent after error "+a.code]++
		}
	}
	if t.Log(outcomes); !porcupine.CheckOperations(registerModel, operations) {
		t.Error("the history is not linearizable")
	}
}
