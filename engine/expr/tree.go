package expr

import "slices"

// Contains reports whether match holds for e or any expression inside it. It
// sees a subquery's arguments but not its plan. A nil e contains nothing.
func (e *Expr) Contains(match func(*Expr) bool) bool {
	if e == nil {
		return false
	}
	return match(e) || slices.ContainsFunc(e.Args, func(arg *Expr) bool { return arg.Contains(match) })
}

// Walk calls visit for e and every expression inside it, parents first.
func (e *Expr) Walk(visit func(*Expr)) {
	e.Contains(func(inner *Expr) bool {
		visit(inner)
		return false
	})
}

// MapArgs returns e with each argument replaced by f's result, sharing e if none changed.
func (e *Expr) MapArgs(f func(*Expr) *Expr) *Expr {
	result := e
	for i, arg := range e.Args {
		if mapped := f(arg); mapped != arg {
			if result == e {
				result = e.WithArgs(slices.Clone(e.Args)...)
			}
			result.Args[i] = mapped
		}
	}
	return result
}

// WithArgs returns a copy of e with other arguments.
func (e *Expr) WithArgs(args ...*Expr) *Expr {
	clone := *e
	clone.Args = args
	return &clone
}

// Rewrite returns e with every expression replaced by f's result, arguments first.
func (e *Expr) Rewrite(f func(*Expr) *Expr) *Expr {
	if e == nil {
		return nil
	}
	return f(e.MapArgs(func(arg *Expr) *Expr { return arg.Rewrite(f) }))
}

// Substitute returns e with the given columns replaced by expressions.
func (e *Expr) Substitute(replacements map[*Column]*Expr) *Expr {
	if len(replacements) == 0 {
		return e
	}
	return e.Rewrite(func(inner *Expr) *Expr {
		if replacement, ok := replacements[inner.Column]; ok {
			return replacement
		}
		return inner
	})
}

// Same reports whether two expressions are written alike.
func (e *Expr) Same(other *Expr) bool {
	if e == other || e == nil || other == nil {
		return e == other
	}
	return e.Op == other.Op && e.Type == other.Type && e.Index == other.Index && e.Column == other.Column &&
		e.Function == other.Function && e.Subquery == other.Subquery && e.Value.Identical(other.Value) &&
		slices.EqualFunc(e.Args, other.Args, (*Expr).Same)
}

// IsVolatile reports whether e may have an effect, or differ between two
// evaluations on one row, so that it must not be moved, repeated or dropped.
func (e *Expr) IsVolatile() bool {
	return e.Contains(func(inner *Expr) bool {
		return inner.Op == Apply && inner.Function.Volatility == Volatile || inner.Op == Nested && inner.Subquery.Volatile
	})
}

// ReturnsSet reports whether e itself is a call of a set function.
func (e *Expr) ReturnsSet() bool { return e.Op == Apply && e.Function.Rows != nil }

// Columns lists the columns that e reads, each once.
func (e *Expr) Columns() []*Column {
	var columns []*Column
	e.Walk(func(inner *Expr) {
		if inner.Op == ColumnRef && !slices.Contains(columns, inner.Column) {
			columns = append(columns, inner.Column)
		}
	})
	return columns
}

// Reads reports whether e reads any of the columns.
func (e *Expr) Reads(columns []*Column) bool {
	return e.Contains(func(inner *Expr) bool { return inner.Op == ColumnRef && slices.Contains(columns, inner.Column) })
}

// Unlabelled returns e without the casts around it that change no value.
func (e *Expr) Unlabelled() *Expr {
	for e.Op == Relabel {
		e = e.Args[0]
	}
	return e
}

// Conjuncts returns the conditions that e joins by AND. A nil e has none.
func (e *Expr) Conjuncts() []*Expr {
	switch {
	case e == nil || e.Same(True):
		return nil
	case e.Op != And:
		return []*Expr{e}
	}
	var conjuncts []*Expr
	for _, arg := range e.Args {
		conjuncts = append(conjuncts, arg.Conjuncts()...)
	}
	return conjuncts
}

// Conjunction joins conditions by AND. It returns nil if there are none.
func Conjunction(conditions []*Expr) *Expr {
	switch len(conditions) {
	case 0:
		return nil
	case 1:
		return conditions[0]
	}
	return NewTest(And, slices.Clone(conditions)...)
}

// CallsAnything reports whether e has a function or a subquery. One that has none cannot fail.
func (e *Expr) CallsAnything() bool {
	return e.Contains(func(inner *Expr) bool { return inner.Op == Apply || inner.Op == Nested })
}
