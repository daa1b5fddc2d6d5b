package sql

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
)

const (
	resultMark   = "----"
	inputMark    = "<<<<"
	quotedMark   = inputMark + " quoted"
	edgewireOnly = "edgewire-only"
)

// script is a parsed test file. Its records hold every line, so it can be
// written back with new results.
type script struct {
	path    string
	records []*record
	trailer []string // comments after the last record
}

// record is one step of a script.
type record struct {
	line    int      // of the header, from 1
	leader  []string // blank lines, comments and marks before the header
	header  []string // in words: the kind, then its arguments
	body    []string // the SQL and any COPY input, as written
	checked bool     // whether a result mark follows the body
	want    []string // the lines after it

	edgewireOnly bool
	sql          string
	input        []byte
}

func readScript(path string) (*script, error) {
	text, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	return parseScript(path, string(text))
}

func parseScript(path, text string) (*script, error) {
	s := &script{path: path}
	lines := strings.Split(strings.TrimRight(text, "\n"), "\n")
	r, restEdgewireOnly := &record{}, false
	for i := 0; i < len(lines); i++ {
		line := lines[i]
		if line == edgewireOnly {
			r.edgewireOnly = true
			restEdgewireOnly = restEdgewireOnly || i+1 == len(lines) || lines[i+1] == ""
		}
		if line == edgewireOnly || strings.TrimSpace(line) == "" || line[0] == '#' {
			r.leader = append(r.leader, line)
			continue
		}
		r.line, r.header = i+1, strings.Fields(line)
		for i+1 < len(lines) && lines[i+1] != "" {
			i++
			r.body = append(r.body, lines[i])
		}
		if err := r.parseBody(); err != nil {
			return nil, fmt.Errorf("%s:%d: %w", path, r.line, err)
		}
		s.records = append(s.records, r)
		r = &record{edgewireOnly: restEdgewireOnly}
	}
	s.trailer = r.leader
	return s, nil
}

// parseBody splits the lines after the header into SQL, input and results.
func (r *record) parseBody() error {
	if at := slices.Index(r.body, resultMark); at >= 0 {
		r.body, r.checked, r.want = r.body[:at], true, r.body[at+1:]
	}
	sql := r.body
	if at := slices.IndexFunc(sql, func(line string) bool { return line == inputMark || line == quotedMark }); at >= 0 {
		for _, line := range sql[at+1:] {
			if sql[at] == inputMark {
				r.input = append(r.input, line+"\n"...)
				continue
			}
			text, err := strconv.Unquote(line)
			if err != nil {
				return fmt.Errorf("input line %s is not a Go string literal", line)
			}
			r.input = append(r.input, text...)
		}
		sql = sql[:at]
	}
	r.sql = strings.Join(sql, "\n")
	return r.validate()
}

func (r *record) validate() error {
	kind, args := r.header[0], r.header[1:]
	switch kind {
	case "statement":
		if len(args) == 0 || args[0] != "ok" && (args[0] != "error" || len(args) > 2) {
			return errors.New(`want "statement ok [TAG]" or "statement error [SQLSTATE]"`)
		}
	case "query":
		for _, option := range args {
			if option != "rowsort" && option != "names" && option != "types" {
				return fmt.Errorf("unknown query option %q", option)
			}
		}
	case "explain":
		if len(args) > 0 || len(r.want) == 0 {
			return errors.New(`explain takes a query, then "has" or "lacks" lines`)
		}
	case "send":
		if len(args) > 0 || r.sql == "" || r.checked {
			return errors.New("send takes a statement and nothing else")
		}
	case "connect", "connection", "include":
		if len(args) != 1 || len(r.body) > 0 || r.checked {
			return fmt.Errorf("%s takes one word, then a blank line", kind)
		}
	default:
		return fmt.Errorf("unknown record %q", kind)
	}
	return nil
}

func (r *record) has(option string) bool { return slices.Contains(r.header[1:], option) }

func (s *script) String() string {
	var lines []string
	for _, r := range s.records {
		lines = append(lines, r.leader...)
		lines = append(lines, strings.Join(r.header, " "))
		lines = append(lines, r.body...)
		if r.checked {
			lines = append(append(lines, resultMark), r.want...)
		}
	}
	return strings.Join(append(lines, s.trailer...), "\n") + "\n"
}

// save replaces the file in one step, since another test may be including it.
func (s *script) save() error {
	temp, err := os.CreateTemp(filepath.Dir(s.path), ".update-*")
	if err != nil {
		return err
	}
	_, err = temp.WriteString(s.String())
	if err := errors.Join(err, temp.Chmod(0o644), temp.Close()); err != nil {
		return errors.Join(err, os.Remove(temp.Name()))
	}
	return os.Rename(temp.Name(), s.path)
}
