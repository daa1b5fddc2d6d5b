package main

import (
	"bufio"
	"errors"
	"fmt"
	"io/fs"
	"log"
	"os"
	"path/filepath"
	"runtime/debug"
	"slices"
	"strings"
)

// generatorVersion is part of a cached folder's name. Raise it when a generator
// changes what it writes.
const generatorVersion = 2

// dataset is generated tables, each a CSV file without a header.
type dataset struct {
	// content names what it holds. The same graph with text VIDs has the same name.
	content  string
	about    string
	textVIDs bool
	tables   []table
	views    []string // statements, for the engines that speak SQL

	folder string
	rows   [tableKinds]int
	// starts are the VIDs of people picked at random.
	starts []string
}

type tableKind int

const (
	plainTable tableKind = iota
	tagTable
	edgeTable
	tableKinds
)

type table struct {
	kind tableKind
	name string
	// properties are the columns that follow the key, each a name and a type.
	properties []string
}

// key gives the columns that hold VIDs.
func (t table) key() []string {
	return [tableKinds][]string{tagTable: {"vid"}, edgeTable: {"src", "dst"}}[t.kind]
}

// columns gives the name and the SQL type of each column of the table's file.
func (d *dataset) columns(t table) (columns []string) {
	for _, name := range t.key() {
		columns = append(columns, name+" "+d.vidType("bigint", "text"))
	}
	return slices.Concat(columns, t.properties)
}

// vidType chooses between an engine's names for the two types.
func (d *dataset) vidType(integer, text string) string {
	if d.textVIDs {
		return text
	}
	return integer
}

func (d *dataset) path(table string) string { return filepath.Join(d.folder, table+".csv") }

// arguments gives the VIDs for one run of a query.
func (d *dataset) arguments(q query, run int) (vids []string) {
	for i := range q.people {
		vids = append(vids, d.starts[(run*q.people+i)%len(d.starts)])
	}
	return vids
}

// files has a writer for each table. A writer keeps its first error for Flush to report.
type files map[string]*bufio.Writer

// open finds the files in the cache folder, or generates them there, and counts their rows.
func (d *dataset) open(cache string, generate func(files)) error {
	d.folder = filepath.Join(cache, fmt.Sprintf("v%d-%s-%s", generatorVersion, d.content, d.vidType("int64", "text")))
	if _, err := os.Stat(d.folder); errors.Is(err, fs.ErrNotExist) {
		log.Print("generating ", d.folder)
		if err := d.write(cache, generate); err != nil {
			return err
		}
	}
	// Reading the files also puts them in the page cache, for the first engine as for the last.
	for _, t := range d.tables {
		if err := eachLine(d.path(t.name), func([]byte) bool { d.rows[t.kind]++; return true }); err != nil {
			return err
		}
	}
	return nil
}

// write names the folder only once it is complete.
func (d *dataset) write(cache string, generate func(files)) error {
	if err := os.MkdirAll(cache, 0o755); err != nil {
		return err
	}
	partial, err := os.MkdirTemp(cache, "partial-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(partial)
	out := files{}
	for _, t := range d.tables {
		file, err := os.Create(filepath.Join(partial, t.name+".csv"))
		if err != nil {
			return err
		}
		defer file.Close()
		out[t.name] = bufio.NewWriterSize(file, 1<<16)
	}
	generate(out)
	debug.FreeOSMemory() // the engines need it
	for _, w := range out {
		if err := w.Flush(); err != nil {
			return err
		}
	}
	if err := os.Rename(partial, d.folder); !errors.Is(err, fs.ErrExist) {
		return err
	}
	return nil // another run made the same files meanwhile
}

// eachLine stops early when use gives false.
func eachLine(path string, use func(line []byte) bool) error {
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	defer file.Close()
	lines := bufio.NewScanner(file)
	for lines.Scan() && use(lines.Bytes()) {
	}
	return lines.Err()
}

// firstRows gives up to n rows of a table. No generator writes a value that needs quotes.
func (d *dataset) firstRows(table string, n int) (rows [][]string, err error) {
	err = eachLine(d.path(table), func(line []byte) bool {
		rows = append(rows, strings.Split(string(line), ","))
		return len(rows) < n
	})
	return rows, err
}

func commas(items []string) string { return strings.Join(items, ", ") }
