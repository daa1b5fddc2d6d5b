package cluster

import (
	"fmt"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/edgewire-db/edgewire/test/internal/program"
)

// BenchmarkCommits inserts an edge a commit, on a single node and on a cluster with no proxies.
func BenchmarkCommits(b *testing.B) {
	for _, size := range []int{1, 3} {
		c := &cluster{t: b, credentials: "postgres"}
		var peers []string
		for range size {
			n, free := c.newNode(), listen(b)
			n.listen = free.Addr().String()
			free.Close()
			c.nodes, peers = append(c.nodes, n), append(peers, n.listen)
		}
		for _, n := range c.nodes {
			if n.peers = peers; size == 1 {
				n.process.Store(program.Serve(b, "--data", n.data))
			} else {
				n.start()
			}
		}
		c.write("postgres", fmt.Sprintf("CREATE SPACE g (replica_factor = %d)", size))
		c.write("g", graphSchema)
		var edge atomic.Int64
		for _, clients := range []int{1, 8, 64} {
			var sessions []*session
			for range clients {
				sessions = append(sessions, c.writer("g"))
			}
			b.Run(fmt.Sprintf("nodes=%d/clients=%d", size, clients), func(b *testing.B) { commitEdges(b, sessions, &edge) })
		}
		for _, n := range c.nodes {
			n.kill()
		}
	}
}

func commitEdges(b *testing.B, sessions []*session, edge *atomic.Int64) {
	last := edge.Load() + int64(b.N)
	var clients sync.WaitGroup
	for _, s := range sessions {
		clients.Go(func() {
			for n := edge.Add(1); n <= last; n = edge.Add(1) {
				result := s.ExecParams(b.Context(), "INSERT INTO knows (src, dst) VALUES ($1, 1)", [][]byte{fmt.Append(nil, n)}, nil, nil, nil).Read()
				if result.Err != nil {
					b.Error(result.Err)
					return
				}
			}
		})
	}
	clients.Wait()
	b.ReportMetric(float64(b.N)/b.Elapsed().Seconds(), "commits/s")
}
