package parse

import "strings"

// longNouns gives the word of the grammar for what a GRANT or REVOKE is ON.
var longNouns = map[string]string{"space": "DATABASE", "tag": "TABLE", "edge": "TABLE"}

// grant rewrites ON SPACE, ON TAG and ON EDGE, and ROLE level ON [SPACE] name,
// in which the level takes the place of a privilege. The verb has been taken.
func (r *rewriter) grant(start, end int) {
	if saved := *r; r.accept("role") && r.ahead.kind == wordToken && !r.ahead.is("on") {
		if level := r.take(); r.ahead.is("on") {
			r.Graph.GrantsLevel = true
			r.source.copy(start, saved.consumed)
			r.source.insert(` "`+strings.ToLower(level.text)+`" `, level.start) // a word holds no quote
			start = r.ahead.start
		}
	}
	for !r.atEnd() && !r.accept("on") {
		r.take()
	}
	r.source.copy(start, r.ahead.start)
	start = r.ahead.start
	noun := longNouns[strings.ToLower(r.take().text)]
	switch {
	case noun != "" && r.ahead.isName() && !r.ahead.is("to") && !r.ahead.is("from"):
		r.source.insert(noun+" ", start)
		start = r.ahead.start
	case r.Graph.GrantsLevel:
		r.source.insert(" DATABASE ", start)
	}
	r.source.copy(start, end)
}
