package main

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"log"
	"math"
	"os"
	"path/filepath"
	"strings"
)

// generatorVersion is part of a cached graph's name. Raise it when the generator
// changes what it writes.
const generatorVersion = 1

// maxStarts bounds how many people the queries start from.
const maxStarts = 1000

// graphSpec is all that decides a graph's content.
type graphSpec struct {
	people   int
	textVIDs bool
	seed     uint64
}

// graph is a generated graph, as two CSV files without headers.
type graph struct {
	graphSpec
	personCSV, followCSV string
	edges                int
	// starts are the VIDs of people picked at random.
	starts []string
}

func (s graphSpec) vidType() string {
	if s.textVIDs {
		return "text"
	}
	return "int64"
}

func (g *graph) String() string {
	return fmt.Sprintf("%s people, %s edges, %s VIDs", grouped(float64(g.people)), grouped(float64(g.edges)), g.vidType())
}

// open finds the graph in the cache folder, or generates it there.
func (s graphSpec) open(cache string) (*graph, error) {
	if s.people < 2 || s.people > math.MaxInt32 {
		return nil, fmt.Errorf("cannot make a graph of %d people", s.people)
	}
	folder := filepath.Join(cache, fmt.Sprintf("v%d-%d-%s-seed%d", generatorVersion, s.people, s.vidType(), s.seed))
	g := &graph{graphSpec: s, personCSV: filepath.Join(folder, "person.csv"), followCSV: filepath.Join(folder, "follow.csv")}
	if _, err := os.Stat(g.followCSV); errors.Is(err, fs.ErrNotExist) {
		log.Print("generating ", folder)
		if err := g.generate(folder); err != nil {
			return nil, err
		}
	}
	// Reading both files also puts them in the page cache, for the first engine as for the last.
	return g, errors.Join(
		eachLine(g.followCSV, func([]byte) { g.edges++ }),
		eachLine(g.personCSV, func(line []byte) {
			if len(g.starts) < maxStarts {
				vid, _, _ := strings.Cut(string(line), ",")
				g.starts = append(g.starts, vid)
			}
		}))
}

func (g *graph) generate(folder string) error {
	if err := os.MkdirAll(folder, 0o755); err != nil {
		return err
	}
	gen := newGenerator(g.graphSpec)
	if err := writeWhole(g.personCSV, gen.writePeople); err != nil {
		return err
	}
	return writeWhole(g.followCSV, gen.writeFollows)
}

// writeWhole names the file only once it is complete.
func writeWhole(path string, write func(io.Writer) error) error {
	file, err := os.Create(path + ".part")
	if err != nil {
		return err
	}
	if err := errors.Join(write(file), file.Close()); err != nil {
		return err
	}
	return os.Rename(file.Name(), path)
}

func eachLine(path string, use func(line []byte)) error {
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	defer file.Close()
	lines := bufio.NewScanner(file)
	for lines.Scan() {
		use(lines.Bytes())
	}
	return lines.Err()
}
