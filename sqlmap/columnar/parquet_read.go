package columnar

import (
	"bufio"
	"io"
	"slices"

	"github.com/apache/arrow/go/v15/arrow/memory"
	"github.com/apache/arrow/go/v15/parquet"
	"github.com/apache/arrow/go/v15/parquet/file"
	"github.com/apache/arrow/go/v15/parquet/schema"

	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/engine/types/jsontext"
	"github.com/edgewire-db/edgewire/engine/vector"
)

// parquetDecoder puts rows together from Parquet's columns. The library's own
// bridge to Arrow would lose UUIDs, JSON, intervals and whether a timestamp is in UTC.
type parquetDecoder struct {
	source   *io.SectionReader
	file     *file.Reader
	columns  []*node
	leaves   []*leaf
	group    int // the next one
	rowsLeft int64
	scratch  []byte
}

type nodeKind uint8

const (
	leafNode nodeKind = iota
	structNode
	listNode
	mapNode // a list whose element has a key and a value
)

// node is a part of a schema. A list has one child, its element.
type node struct {
	kind     nodeKind
	name     string
	children []*node
	leaves   []*leaf
	// def is the least definition level at which the node is not NULL. Above it, a list is not empty.
	def int16
	// rep is the repetition level of what the node lies in. Above it, a list goes on.
	rep int16
}

func (r *Reader) openParquet(source *io.SectionReader) (recorded string) {
	checkFooter(source)
	d := &parquetDecoder{source: source, file: must(file.NewParquetReader(source))}
	metadata := d.file.MetaData()
	for i := range metadata.Schema.Root().NumFields() {
		n := d.newNode(metadata.Schema.Root().Field(i), 0, 0)
		column := Column{n.name, types.JSONB, types.NoMod}
		if l := n.leaves[0]; n.kind == leafNode {
			column.Type, column.Mod = l.Type, l.Mod
		} else if n.isArray() {
			column.Type, column.Mod = l.Type.Array, l.Mod
		}
		d.columns, r.Columns = append(d.columns, n), append(r.Columns, column)
	}
	r.decoder, r.Rows = d, d.file.NumRows()
	if value := metadata.KeyValueMetadata().FindValue(typesKey); value != nil {
		return *value
	}
	return ""
}

func (n *node) isArray() bool { return n.kind == listNode && n.children[0].kind == leafNode }

// newNode describes a field whose parent has the given levels.
func (d *parquetDecoder) newNode(field schema.Node, def, rep int16) *node {
	switch field.RepetitionType() {
	case parquet.Repetitions.Optional:
		def++
	case parquet.Repetitions.Repeated:
		element := d.newElement(field, def+1, rep+1)
		return &node{kind: listNode, name: field.Name(), children: []*node{element}, leaves: element.leaves, def: def, rep: rep}
	}
	return d.newElement(field, def, rep)
}

// newElement describes a field, or one repetition of it, that has the given levels itself.
func (d *parquetDecoder) newElement(field schema.Node, def, rep int16) *node {
	n, first := &node{name: field.Name(), def: def, rep: rep}, len(d.leaves)
	group, isGroup := field.(*schema.GroupNode)
	if !isGroup {
		d.leaves = append(d.leaves, newLeaf(d.file.MetaData().Schema.Column(first)))
		n.leaves = d.leaves[first:]
		return n
	}
	for i := range group.NumFields() {
		n.children = append(n.children, d.newNode(group.Field(i), def, rep))
	}
	n.kind, n.leaves = structNode, d.leaves[first:]
	if group.NumFields() != 1 || group.Field(0).RepetitionType() != parquet.Repetitions.Repeated {
		return n
	}
	list := n.children[0]
	switch element := list.children[0]; {
	case group.LogicalType().Equals(schema.ListLogicalType{}):
		// The repeated group is only a wrapper, except in these older layouts.
		if element.kind == structNode && len(element.children) == 1 && list.name != "array" && list.name != n.name+"_tuple" {
			list.children = element.children
		}
	case group.LogicalType().Equals(schema.MapLogicalType{}) && element.kind == structNode && len(element.children) == 2:
		list.kind = mapNode
	default:
		return n
	}
	list.name = n.name
	return list
}

func (d *parquetDecoder) advance() int {
	for ; d.rowsLeft <= 0; d.group++ {
		// Values that are left over would mean that rows were put together wrongly.
		if d.group > 0 && slices.ContainsFunc(d.leaves, (*leaf).hasMore) {
			panic("a column has too many values")
		}
		if d.group == d.file.NumRowGroups() {
			return 0
		}
		group := d.file.MetaData().RowGroup(d.group)
		for i, l := range d.leaves {
			chunk := must(group.ColumnChunk(i))
			start := chunk.DataPageOffset()
			if dictionary := chunk.DictionaryPageOffset(); dictionary > 0 && dictionary < start {
				start = dictionary
			}
			size := d.source.Size() - start
			in := bufio.NewReader(io.NewSectionReader(d.source, start, size))
			pages := &pages{in: in, size: size, column: l.stored, codec: chunk.Compression(), valuesLeft: chunk.NumValues()}
			l.chunk, l.level, l.levels = file.NewColumnReader(l.stored, pages, boundedAllocator{memory.DefaultAllocator}, d.file.BufferPool()), 0, 0
		}
		d.rowsLeft = group.NumRows()
	}
	rows := min(d.rowsLeft, vector.MaxBatch)
	d.rowsLeft -= rows
	return int(rows)
}

func (d *parquetDecoder) value(column int, _ int32) types.Value {
	n := d.columns[column]
	switch l := n.leaves[0]; {
	case n.kind == leafNode:
		return l.take()
	case l.def() < n.def:
		n.skip()
		return types.Null
	case n.isArray():
		length := 0
		d.scratch = d.scratch[:0]
		n.eachElement(func() { d.scratch, length = appendItem(d.scratch, l.Type, l.take()), length+1 })
		return arrayValue(d.scratch, length)
	}
	d.scratch = n.appendJSON(d.scratch[:0])
	return jsonbValue(d.scratch)
}

// skip moves past a NULL or an empty list. Each leaf should have one level
// for it, but DuckDB writes one for every element that a fixed-size array lacks.
func (n *node) skip() {
	for _, l := range n.leaves {
		for l.take(); l.repeatsWithin(n); {
			l.take()
		}
	}
}

func (l *leaf) repeatsWithin(n *node) bool { return l.hasMore() && l.reps[l.level] > n.rep }

// eachElement calls take, which must move past an element, until a list ends.
func (n *node) eachElement(take func()) {
	l := n.leaves[0]
	if l.def() == n.def {
		n.skip()
		return
	}
	for take(); l.repeatsWithin(n); {
		take()
	}
}

func (n *node) appendJSON(dst []byte) []byte {
	l := n.leaves[0]
	if n.kind == leafNode {
		return appendJSON(dst, l.Type, l.take())
	}
	if l.def() < n.def {
		n.skip()
		return append(dst, "null"...)
	}
	start := len(dst)
	switch element := n.children[0]; n.kind {
	case listNode:
		n.eachElement(func() { dst = grown(len(dst), element.appendJSON(append(dst, ','))) })
		return enclose(dst, start, "[]")
	case mapNode:
		n.eachElement(func() {
			dst = grown(len(dst), element.children[1].appendJSON(appendKey(append(dst, ','), element.children[0].appendJSON(nil))))
		})
	default:
		for _, child := range n.children {
			dst = child.appendJSON(append(jsontext.AppendString(append(dst, ','), child.name), ':'))
		}
	}
	return enclose(dst, start, "{}")
}

// enclose puts brackets around the parts from start on, each of which begins with a comma.
func enclose(dst []byte, start int, brackets string) []byte {
	if len(dst) == start {
		return append(dst, brackets...)
	}
	dst[start] = brackets[0]
	return append(dst, brackets[1])
}
