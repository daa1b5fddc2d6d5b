package parse

import (
	"strconv"
	"strings"

	pg "github.com/pganalyze/pg_query_go/v5"
)

// Names returns the strings of a list of name nodes, such as a qualified name.
func Names(nodes []*Node) []string {
	names := make([]string, len(nodes))
	for i, node := range nodes {
		names[i] = node.GetString_().GetSval()
	}
	return names
}

// Location returns where the text of a node starts, or -1.
func Location(node *Node) int32 {
	var first *Node
	switch n := Unwrap(node).(type) {
	case *A_Expr:
		first = n.Lexpr
	case *TypeCast:
		first = n.Arg
	case *NullTest:
		first = n.Arg
	case *BooleanTest:
		first = n.Arg
	case *SubLink:
		first = n.Testexpr
	case *BoolExpr:
		first = n.Args[0]
	case *A_Indirection:
		first = n.Arg
	}
	own, inner := int32(-1), int32(-1)
	if located, ok := Unwrap(node).(interface{ GetLocation() int32 }); ok {
		own = located.GetLocation()
	}
	if first != nil {
		inner = Location(first)
	}
	if own < 0 || inner >= 0 && inner < own {
		return inner
	}
	return own
}

// ValueText returns the value of an option or setting as text. It reports false if there is none, or a list.
func ValueText(node *Node) (string, bool) {
	switch n := Unwrap(node).(type) {
	case *String:
		return n.Sval, true
	case *Integer:
		return strconv.Itoa(int(n.Ival)), true
	case *Float:
		return n.Fval, true
	case *Boolean:
		return strconv.FormatBool(n.Boolval), true
	case *TypeName:
		return strings.Join(Names(n.Names), "."), true
	case *A_Const:
		switch {
		case n.GetIval() != nil:
			return strconv.Itoa(int(n.GetIval().Ival)), true
		case n.GetFval() != nil:
			return n.GetFval().Fval, true
		}
		return n.GetSval().GetSval(), !n.Isnull
	}
	return "", false
}

// Keywords returns the words with which the statement starts, in capitals, to name it in a refusal.
func (s *Statement) Keywords() string {
	l := lexer{text: s.Text}
	words := []string{strings.ToUpper(l.next().text)}
	if words[0] != "CREATE" && words[0] != "ALTER" && words[0] != "DROP" {
		return words[0]
	}
	for t := l.next(); t.kind == wordToken; t = l.next() {
		word := strings.ToUpper(t.text)
		if words = append(words, word); !modifiers[word] {
			break
		}
	}
	return strings.Join(words, " ")
}

// modifiers are the words after CREATE, ALTER or DROP that do not yet say what kind of object is meant.
var modifiers = map[string]bool{
	"OR": true, "REPLACE": true, "TEMP": true, "TEMPORARY": true, "UNIQUE": true, "MATERIALIZED": true, "FOREIGN": true,
	"EVENT": true, "TEXT": true, "DEFAULT": true, "CONSTRAINT": true, "ACCESS": true, "RECURSIVE": true,
}

// Call returns the node of a plain call of a function.
func Call(name []*Node, location int32, args ...*Node) *Node {
	return pg.MakeFuncCallNode(name, args, location)
}
