package ngql

import (
	"cmp"
	"fmt"
	"strconv"
	"strings"

	"github.com/edgewire-db/edgewire/cmd/edgewire/internal/cell"
	"github.com/edgewire-db/edgewire/cmd/edgewire/internal/client"
)

func (p *parser) create() {
	if p.accept("space") {
		p.createSpace()
		return
	}
	kind := client.Edge
	if !p.accept("edge") {
		if kind = client.Tag; !p.accept("tag") {
			p.unexpected("SPACE, TAG or EDGE")
		}
	}
	if p.accept("index") {
		p.createIndex(kind)
	} else {
		p.createTable(kind)
	}
}

func (p *parser) integer() int {
	n, err := strconv.Atoi(p.token(numberToken, "a number"))
	p.check(err)
	return n
}

func (p *parser) comment() (text string) {
	if p.accept("comment") {
		p.accept("=")
		return p.token(stringToken, "a string")
	}
	return ""
}

func (p *parser) createSpace() {
	ifNotExists, space := p.accept("if", "not", "exists"), p.name()
	s := client.Options{VIDType: "text", PartitionNum: 1, ReplicaFactor: 1}
	option := func() {
		name := p.name()
		switch p.expect("="); name {
		case "partition_num":
			s.PartitionNum = p.integer()
		case "replica_factor":
			s.ReplicaFactor = p.integer()
		case "vid_type":
			if s.VIDType = strings.Replace(p.columnType(), "varchar", "fixed_string", 1); s.VIDType == "bigint" {
				s.VIDType = "int64"
			}
		case "charset", "collate", "atomic_edge": // text is UTF-8 in both, and every write is atomic
			p.advance()
		default:
			p.failf("a space has no option %s", client.Readable(name))
		}
	}
	if p.sees("(") {
		p.list("()", option)
	}
	if p.accept("on") {
		for more := true; more; more = p.accept(",") {
			p.name() // a zone
		}
	}
	p.comment()
	p.check(p.handler.CreateSpace(space, s, ifNotExists))
}

// NebulaGraph's int has 64 bits. A geography is kept as its well-known text.
var columnTypes = map[string]string{
	"int": "bigint", "int64": "bigint", "int32": "integer", "int16": "smallint", "int8": "smallint", "float": "real", "double": "double precision",
	"bool": "boolean", "string": "text", "date": "date", "time": "time", "datetime": "timestamp", "timestamp": "timestamptz",
	"duration": "interval", "geography": "text",
}

func (p *parser) columnType() string {
	if p.accept("fixed_string", "(") {
		length := p.integer()
		p.expect(")")
		return fmt.Sprintf("varchar(%d)", length)
	}
	name := p.name()
	if columnTypes[name] == "" {
		p.failf("the type %s is unknown", client.Readable(name))
	}
	if name == "geography" && p.sees("(") {
		p.list("()", func() { p.name() })
	}
	return columnTypes[name]
}

func (p *parser) createTable(kind client.Kind) {
	ifNotExists, label := p.accept("if", "not", "exists"), p.name()
	table := client.Name(label)
	var options string
	// A tag and an edge type may share a label, but not a name.
	other, err := p.handler.Table(map[client.Kind]client.Kind{client.Tag: client.Edge, client.Edge: client.Tag}[kind], label)
	if p.check(err); other != nil && other.Name == label {
		table, options = client.Name(string(kind)+"_"+label), " WITH (label = "+client.Literal(label)+")"
	}
	var columns, comments []string
	p.list("()", func() {
		name := client.Name(p.name())
		definition, comment := p.column()
		if columns = append(columns, name+" "+definition); comment != "" {
			comments = append(comments, fmt.Sprintf("COMMENT ON COLUMN %s.%s IS %s", table, name, client.Literal(comment)))
		}
	})
	if comment := p.tableOptions(); comment != "" {
		comments = append(comments, fmt.Sprintf("COMMENT ON TABLE %s IS %s", table, client.Literal(comment)))
	}
	existing, err := p.handler.Table(kind, label)
	if p.check(err); existing != nil && ifNotExists {
		return
	}
	create := fmt.Sprintf("CREATE %s %s (%s)%s", strings.ToUpper(string(kind)), table, strings.Join(columns, ", "), options)
	for _, sql := range append([]string{create}, comments...) {
		p.check(p.handler.Define(sql))
	}
}

func (p *parser) column() (definition, comment string) {
	sqlType := p.columnType()
	for definition = sqlType; ; {
		switch {
		case p.accept("null"):
		case p.accept("not", "null"):
			definition += " NOT NULL"
		case p.sees("comment"):
			comment = p.comment()
		case p.accept("default"):
			definition += " DEFAULT " + p.defaultValue(sqlType)
		default:
			return definition, comment
		}
	}
}

func (p *parser) defaultValue(sqlType string) string {
	switch value, isNow := p.valueOrNow(); {
	case isNow:
		return "now()"
	case value.Form == cell.Null:
		return "NULL"
	case value.Form == cell.Bare && sqlType == "timestamptz":
		return "to_timestamp(" + client.Literal(value.Text) + "::float8)"
	default:
		return client.Literal(value.Text)
	}
}

func (p *parser) tableOptions() (comment string) {
	var lifetime int
	var column string
	for more := true; more; p.accept(",") {
		switch {
		case p.accept("ttl_duration"):
			p.accept("=")
			lifetime = p.integer()
		case p.accept("ttl_col"):
			p.accept("=")
			column = p.advance().text
		case p.sees("comment"):
			comment = p.comment()
		default:
			more = false
		}
	}
	if lifetime > 0 && column != "" {
		p.failf("rows do not expire in Edgewire; remove TTL_DURATION and TTL_COL")
	}
	return comment
}

// createIndex passes over an index of no property, since any tag or edge type can be scanned.
func (p *parser) createIndex(kind client.Kind) {
	create := "CREATE INDEX "
	if p.accept("if", "not", "exists") {
		create += "IF NOT EXISTS "
	}
	name := p.name()
	p.expect("on")
	label := p.name()
	var columns []string
	p.list("()", func() {
		if columns = append(columns, p.name()); p.sees("(") {
			p.list("()", func() { p.integer() }) // the length of a prefix
		}
	})
	p.comment()
	table, err := p.handler.Table(kind, label)
	if p.check(err); columns != nil {
		p.check(p.handler.Define(fmt.Sprintf("%s%s ON %s (%s)", create, client.Name(name), cmp.Or(table, &client.Table{Name: label}).SQL(), client.Names(columns))))
	}
}
