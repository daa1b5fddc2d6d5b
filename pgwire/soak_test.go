package pgwire_test

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"math/rand/v2"
	"runtime"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/jackc/pgx/v5/pgconn"

	"github.com/edgewire-db/edgewire/engine/limits"
	"github.com/edgewire-db/edgewire/pgwire/pgtest"
)

var soakTime = flag.Duration("soak", 2*time.Second, "how long TestSoak keeps its clients going")

const rewireQuery = "DELETE FROM knows WHERE src = %[1]d; INSERT INTO knows SELECT %[1]d, generate_series(%d, 500, 50)"

// soakClient has a row of the table account, and the edges from its number, to itself.
type soakClient struct {
	url    string
	number int
	random *rand.Rand
	conn   *pgconn.PgConn
	// deposits counts the commits that were acknowledged.
	deposits int
}

// TestSoak keeps 500 clients reading, writing, cancelling and dropping their connections.
// Afterwards no write is lost, and goroutines and the heap are back where they began.
func TestSoak(t *testing.T) {
	const clients, longestPause = 500, 2 * time.Second
	const heapSlack = 3 << 20 // for the rows, and the records of goroutines that Go keeps for good
	url := pgtest.Start(t).URL
	admin := serverAt(t, url).connect(t)
	admin.query(fmt.Sprintf(`CREATE EDGE knows; CREATE TABLE account (id int PRIMARY KEY, balance int);
		INSERT INTO account SELECT generate_series(0, %d), 0`, clients-1))
	// The caches of statements and plans are bounded, and are filled first so that they do not pass for a leak.
	for i := range 1100 {
		admin.query(fmt.Sprintf(rewireQuery, i%clients, i%50+i/clients))
	}
	goroutines, heap := footprint()

	var steps, deposits atomic.Int64
	var running sync.WaitGroup
	end := time.Now().Add(*soakTime)
	for number := range clients {
		running.Go(func() {
			c := &soakClient{url: url, number: number, random: rand.New(rand.NewPCG(1, uint64(number)))}
			for isLast := false; !isLast && !t.Failed(); steps.Add(1) {
				time.Sleep(time.Duration(c.random.Int64N(int64(longestPause))))
				if err := c.step(t.Context()); err != nil {
					t.Errorf("client %d: %v", number, err)
				}
				isLast = time.Now().After(end)
			}
			deposits.Add(int64(c.deposits))
			c.drop()
		})
	}
	running.Wait()

	if got := admin.query(fmt.Sprintf("SELECT FROM account HAVING sum(balance) = %d", deposits.Load())); !strings.HasSuffix(got, "SELECT 1") {
		t.Errorf("the balances do not add up to %d", deposits.Load())
	}
	for deadline := time.Now().Add(patience); ; time.Sleep(100 * time.Millisecond) {
		goroutinesNow, heapNow := footprint()
		isBack := goroutinesNow <= goroutines && heapNow <= heap+heapSlack && limits.Reserved() == 0
		if !isBack && time.Now().Before(deadline) {
			continue
		}
		t.Logf("%d steps; goroutines %d, then %d; heap %d kB, then %d kB; %d bytes reserved", steps.Load(), goroutines, goroutinesNow, heap>>10, heapNow>>10, limits.Reserved())
		if !isBack {
			t.Error("something has leaked")
		}
		return
	}
}

func footprint() (goroutines int, heap int64) {
	runtime.GC()
	return runtime.NumGoroutine(), limits.Live()
}

func (c *soakClient) step(ctx context.Context) (err error) {
	if c.conn == nil {
		if c.conn, err = pgconn.Connect(ctx, c.url); err != nil {
			return err
		}
	}
	deposit := fmt.Sprintf("UPDATE account SET balance = balance + 1 WHERE id = %d", c.number)
	switch c.random.IntN(12) {
	case 0, 1:
		c.deposits++
		return c.conn.Exec(ctx, deposit).Close()
	case 2, 3:
		return c.conn.Exec(ctx, fmt.Sprintf(rewireQuery, c.number, c.random.IntN(50))).Close()
	case 4, 5:
		return c.conn.Exec(ctx, fmt.Sprintf("SELECT b.dst, count(*) FROM knows a JOIN knows b ON b.src = a.dst WHERE a.src = %d GROUP BY 1 ORDER BY 2", c.number)).Close()
	case 6:
		return c.cancel(ctx)
	case 7:
		defer c.drop()
		return c.conn.Exec(ctx, "BEGIN; "+deposit+"; DECLARE c CURSOR FOR SELECT * FROM account ORDER BY balance; FETCH 1 FROM c").Close()
	case 8:
		defer c.drop()
		_, err := c.conn.Conn().Write(compose("Query LISTEN news; SELECT pg_sleep(3600)", nil))
		return err
	}
	result := c.conn.ExecParams(ctx, "SELECT balance FROM account WHERE id = $1", [][]byte{fmt.Append(nil, c.number)}, nil, nil, nil).Read()
	if result.Err == nil && (len(result.Rows) != 1 || string(result.Rows[0][0]) != fmt.Sprint(c.deposits)) {
		return fmt.Errorf("got the balance %s, want %d", result.Rows, c.deposits)
	}
	return result.Err
}

// cancel asks until it has worked, since a request that comes before its query does nothing.
func (c *soakClient) cancel(ctx context.Context) error {
	results, ended := c.conn.Exec(ctx, "SELECT pg_sleep(3600)"), make(chan error, 1)
	go func() { ended <- results.Close() }()
	for {
		select {
		case err := <-ended:
			if failure := new(pgconn.PgError); errors.As(err, &failure) && failure.Code == "57014" {
				return nil
			}
			return errors.Join(errors.New("the query was not cancelled"), err)
		case <-time.After(50 * time.Millisecond):
			if err := c.conn.CancelRequest(ctx); err != nil {
				return err
			}
		}
	}
}

// drop closes the socket without a word.
func (c *soakClient) drop() {
	if c.conn != nil {
		c.conn.Conn().Close()
		c.conn = nil
	}
}
