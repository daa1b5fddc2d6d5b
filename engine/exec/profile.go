package exec

import (
	"sync"
	"sync/atomic"

	"github.com/edgewire-db/edgewire/engine/plan"
	"github.com/edgewire-db/edgewire/engine/vector"
)

// Profile counts what each node of a plan does, for EXPLAIN ANALYZE. The zero value is ready.
type Profile struct {
	nodes sync.Map // of plan.Node to *nodeProfile
}

type nodeProfile struct {
	rows, loops atomic.Int64
}

// Of returns how often a node ran, and how many rows it gave in all.
func (p *Profile) Of(node plan.Node) (rows, loops int64) {
	counts := p.node(node)
	return counts.rows.Load(), counts.loops.Load()
}

func (p *Profile) node(node plan.Node) *nodeProfile {
	counts, _ := p.nodes.LoadOrStore(node, &nodeProfile{})
	return counts.(*nodeProfile)
}

func (p *Profile) observe(node plan.Node, out *output) *output {
	if p == nil {
		return out
	}
	counts := p.node(node)
	counts.loops.Add(1)
	return out.through(func(next sink) sink {
		return func(b *vector.Batch) error {
			counts.rows.Add(int64(len(b.Sel)))
			return next(b)
		}
	})
}
