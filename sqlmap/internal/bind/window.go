package bind

import (
	"cmp"
	"slices"

	"github.com/edgewire-db/edgewire/engine/builtin"
	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/plan"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/sqlmap/internal/parse"
)

// windows collects the window calls of one query level.
type windows struct {
	named map[string]*windowSpec
	// nodes has one for each way to sort, as yet without an input.
	nodes []*plan.Window
}

// windowSpec is what follows OVER.
type windowSpec struct {
	partition []*expr.Expr
	order     []plan.SortKey
	frame     plan.Frame
	hasFrame  bool
}

// find returns the first use of one of the level's window calls in e, or nil.
func (w *windows) find(e *expr.Expr) *expr.Expr {
	if w == nil || len(w.nodes) == 0 {
		return nil
	}
	return firstOf(e, func(inner *expr.Expr) bool {
		return slices.ContainsFunc(w.nodes, func(node *plan.Window) bool {
			return slices.ContainsFunc(node.Calls, func(call *plan.WindowCall) bool { return call.Column == inner.Column })
		})
	})
}

// forbidWindows refuses an expression of a clause that has a window call in it.
func (b *binder) forbidWindows(e *expr.Expr, s *scope, clause string) error {
	if use := s.windows.find(e); use != nil {
		return errWindowIn(clause, b.at(use))
	}
	return nil
}

func errWindowIn(clause string, location int32) error {
	return sqlerr.New(sqlerr.WindowingError, "window functions are not allowed in %s", clause).At(location)
}

func (b *binder) windowClause(nodes []*parse.Node, s *scope) (err error) {
	s.windows.named = make(map[string]*windowSpec, len(nodes))
	for _, node := range nodes {
		def := node.GetWindowDef()
		if s.windows.named[def.Name] != nil {
			return sqlerr.New(sqlerr.WindowingError, `window "%s" is already defined`, def.Name).At(def.Location)
		}
		if s.windows.named[def.Name], err = b.windowSpec(def, s); err != nil {
			return err
		}
	}
	return nil
}

func (w *windows) lookUp(name string, location int32) (*windowSpec, error) {
	if spec := w.named[name]; spec != nil {
		return spec, nil
	}
	return nil, sqlerr.New(sqlerr.UndefinedObject, `window "%s" does not exist`, name).At(location)
}

// base returns a copy of the window that a definition starts from.
func (w *windows) base(def *parse.WindowDef) (*windowSpec, error) {
	if def.Refname == "" {
		return &windowSpec{}, nil
	}
	base, err := w.lookUp(def.Refname, def.Location)
	var fault string
	switch {
	case err != nil:
		return nil, err
	case len(def.PartitionClause) > 0:
		fault = `cannot override PARTITION BY clause of window "%s"`
	case len(def.OrderClause) > 0 && len(base.order) > 0:
		fault = `cannot override ORDER BY clause of window "%s"`
	case base.hasFrame:
		fault = `cannot copy window "%s" because it has a frame clause`
	default:
		return &windowSpec{partition: base.partition, order: base.order}, nil
	}
	return nil, sqlerr.New(sqlerr.WindowingError, fault, def.Refname).At(def.Location)
}

func (b *binder) windowSpec(def *parse.WindowDef, s *scope) (*windowSpec, error) {
	spec, err := s.windows.base(def)
	if err != nil {
		return nil, err
	}
	bindKey := func(node *parse.Node) (*expr.Expr, error) {
		value, err := b.typedExpr(node, s)
		return value, cmp.Or(err, b.forbidWindows(value, s, "window definitions"))
	}
	for _, node := range def.OrderClause {
		value, err := bindKey(node.GetSortBy().Node)
		if err != nil {
			return nil, err
		}
		key, err := b.sortKey(node.GetSortBy(), value)
		if spec.order = append(spec.order, key); err != nil {
			return nil, err
		}
	}
	for _, node := range def.PartitionClause {
		value, err := bindKey(node)
		if err == nil {
			err = b.checkEquality(value)
		}
		if spec.partition = append(spec.partition, value); err != nil {
			return nil, err
		}
	}
	return spec, b.frame(def, spec, s)
}

// windowCall adds a call to its level, and returns a reference to its result.
func (b *binder) windowCall(n *parse.FuncCall, overload builtin.Overload, args []*expr.Expr, s *scope) (_ *expr.Expr, err error) {
	if err := b.checkWindowCall(n, overload.Function, args, s); err != nil {
		return nil, err
	}
	call := &plan.WindowCall{AggregateCall: plan.AggregateCall{Function: overload.Function, Args: args}}
	if call.Filter, err = b.aggregateFilter(n, s); err != nil {
		return nil, err
	}
	var spec *windowSpec
	if n.Over.Name != "" {
		spec, err = s.windows.lookUp(n.Over.Name, n.Over.Location)
	} else {
		spec, err = b.windowSpec(n.Over, s)
	}
	if err != nil {
		return nil, err
	}
	call.Frame = spec.frame
	node := s.windows.nodeFor(spec)
	for _, other := range node.Calls {
		if sameCall(&call.AggregateCall, &other.AggregateCall) && call.Frame.Same(other.Frame) {
			return other.Column.Ref(), nil
		}
	}
	call.Column = expr.NewColumn(call.String(), expr.NewCall(call.Function, overload.Result))
	node.Calls = append(node.Calls, call)
	return call.Column.Ref(), nil
}

func (b *binder) checkWindowCall(n *parse.FuncCall, f *expr.Function, args []*expr.Expr, s *scope) error {
	refuse := func(message string) error {
		return sqlerr.New(sqlerr.FeatureNotSupported, "%s", message).At(n.Location)
	}
	inputs := bundle(args...)
	switch {
	case n.AggDistinct:
		return refuse("DISTINCT is not implemented for window functions")
	case len(n.AggOrder) > 0:
		return refuse("aggregate ORDER BY is not implemented for window functions")
	case n.AggFilter != nil && f.Window != nil:
		return refuse("FILTER is not implemented for non-aggregate window functions")
	case s.windows.find(inputs) != nil:
		return sqlerr.New(sqlerr.WindowingError, "window function calls cannot be nested").At(b.at(s.windows.find(inputs)))
	case s.windows == nil || s.clause != "":
		return errWindowIn(s.place(), n.Location)
	}
	return b.forbidSets(inputs, "window function calls cannot contain set-returning function calls")
}

func (w *windows) nodeFor(spec *windowSpec) *plan.Window {
	for _, node := range w.nodes {
		if slices.EqualFunc(node.Partition, spec.partition, (*expr.Expr).Same) && sameOrder(node.Order, spec.order) {
			return node
		}
	}
	node := &plan.Window{Partition: slices.Clone(spec.partition), Order: slices.Clone(spec.order)}
	w.nodes = append(w.nodes, node)
	return node
}

// over stacks the level's windows on an input. As in PostgreSQL, the rows come
// out in the order of the first window that has one.
func (w *windows) over(input plan.Node, sets *unrolling) plan.Node {
	nodes := slices.Clone(w.nodes)
	slices.Reverse(nodes)
	keys := func(n *plan.Window) int { return min(len(n.Partition)+len(n.Order), 1) }
	slices.SortStableFunc(nodes, func(a, b *plan.Window) int { return keys(b) - keys(a) })
	var exprs []**expr.Expr
	for _, node := range nodes {
		exprs = append(exprs, node.Exprs()...)
	}
	input = sets.unroll(input, exprs)
	for _, node := range nodes {
		node.Input, input = input, node
	}
	return input
}
