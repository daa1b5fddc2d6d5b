package parse

// ClearSpaceStmt is CLEAR SPACE, which has no long form.
type ClearSpaceStmt struct {
	Name      string
	MissingOk bool
}

// ProtoMessage implements Syntax.
func (*ClearSpaceStmt) ProtoMessage() {}

// finish makes the tree of a statement that borrowed the grammar of another.
func (form GraphForm) finish(tree Syntax) Syntax {
	if n, ok := tree.(*DropdbStmt); ok && form.clears {
		return &ClearSpaceStmt{n.Dbname, n.MissingOk}
	}
	return tree
}

// clearSpace rewrites [IF EXISTS] name, for the grammar to read the name.
func (r *rewriter) clearSpace() error {
	r.Graph.clears = true
	start := r.ahead.start
	r.accept("if", "exists")
	_, end, err := r.name()
	if err != nil {
		return err
	}
	r.source.insert("DROP DATABASE ", start)
	r.source.copy(start, end)
	return r.expectEnd()
}

func (r *rewriter) atEnd() bool { return r.ahead.kind == endToken || r.ahead.is(";") }

func (r *rewriter) expectEnd() error {
	if r.atEnd() {
		return nil
	}
	return r.unexpected()
}

// WithEdge is the alias that graph_vertices has in the long form of DELETE
// VERTEX … WITH EDGE. It is in the tree so that EXPLAIN and PREPARE keep it.
const WithEdge = "vertex with edge"

// findDeleteVertex takes the tokens up to and including DELETE VERTEX, if the
// statement is one, or explains or prepares one, and returns where those words start.
func (r *rewriter) findDeleteVertex() (start int, found bool) {
	saved := *r
	for nests := r.ahead.is("explain") || r.ahead.is("prepare"); ; r.take() {
		if start = r.ahead.start; r.accept("delete", "vertex") {
			return start, true
		}
		if !nests || r.atEnd() {
			*r = saved
			return 0, false
		}
	}
}

// deleteVertex rewrites vid, … [WITH EDGE].
func (r *rewriter) deleteVertex(keyword int) error {
	start, end, alias := r.ahead.start, r.ahead.start, ""
	for depth := 0; !r.atEnd() && alias == ""; {
		if depth == 0 && r.accept("with", "edge") {
			alias = ` AS "` + WithEdge + `"`
		} else if depth += r.ahead.nesting(); depth < 0 {
			return r.unexpected()
		} else {
			end = r.take().end()
		}
	}
	r.source.insert("DELETE FROM pg_catalog.graph_vertices"+alias+" WHERE vid IN (", keyword)
	r.source.copy(start, end)
	r.source.insert(")", end)
	return r.expectEnd()
}
