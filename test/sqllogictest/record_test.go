package sqllogictest

import (
	"crypto/md5" //nolint:gosec // the format's checksum
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/edgewire-db/edgewire/test/internal/answer"
)

const engineName = "postgresql"

// record is a statement or a query.
type record struct {
	line int
	// header is "statement", then "ok" or "error"; or "query", a letter for each column, and how to sort.
	header []string
	sql    string
	want   []string
}

// parseRecords gives the records of a file that are meant for this engine.
func parseRecords(text string) (records []record, err error) {
	lines := strings.Split(strings.ReplaceAll(text, "\r\n", "\n")+"\n", "\n")
	skipped := false
	for at := 0; at < len(lines); at++ {
		words := strings.Fields(lines[at])
		switch {
		case len(words) == 0 || words[0][0] == '#' || words[0] == "hash-threshold":
		case words[0] == "halt" && !skipped:
			return records, nil
		case words[0] == "halt":
			skipped = false
		case len(words) < 2 || !slices.Contains([]string{"skipif", "onlyif", "statement", "query"}, words[0]):
			return nil, fmt.Errorf("line %d starts no record: %s", at+1, lines[at])
		case words[0] == "skipif" || words[0] == "onlyif":
			skipped = skipped || (words[1] == engineName) == (words[0] == "skipif")
		default:
			body := lines[at+1 : at+slices.Index(lines[at:], "")]
			r := record{line: at + 1, header: words, sql: strings.Join(body, "\n")}
			if mark := slices.Index(body, "----"); mark >= 0 {
				r.sql, r.want = strings.Join(body[:mark], "\n"), body[mark+1:]
			}
			if !skipped {
				records = append(records, r)
			}
			at, skipped = at+len(body), false
		}
	}
	return records, nil
}

func (r *record) isQuery() bool { return r.header[0] == "query" }

func (r *record) isOrdered() bool { return len(r.header) < 3 || r.header[2] == "nosort" }

// difference compares an answer with the result in the file.
func (r *record) difference(a answer.Answer) string {
	switch {
	case (a.Err != nil) != (r.header[1] == "error"):
		return fmt.Sprintf("got error %v, want %s", a.Err, strings.Join(r.header, " "))
	case !r.isQuery():
		return ""
	case len(a.Types) != len(r.header[1]):
		return fmt.Sprintf("got %d columns, want %d", len(a.Types), len(r.header[1]))
	}
	got := r.values(a)
	if len(r.want) == 1 && strings.Contains(r.want[0], " values hashing to ") {
		sum := md5.Sum([]byte(strings.Join(got, "\n") + "\n")) //nolint:gosec // the format's checksum
		got = []string{fmt.Sprintf("%d values hashing to %x", len(got), sum)}
	}
	if !slices.Equal(got, r.want) {
		return fmt.Sprintf("got %q, want %q", got, r.want)
	}
	return ""
}

// values lists an answer's values as the files write them.
func (r *record) values(a answer.Answer) []string {
	rows := make([][]string, len(a.Rows))
	for i, row := range a.Rows {
		for k, value := range row {
			rows[i] = append(rows[i], format(r.header[1][k], value))
		}
	}
	if !r.isOrdered() {
		slices.SortFunc(rows, slices.Compare)
	}
	values := slices.Concat(rows...)
	if slices.Contains(r.header, "valuesort") {
		slices.Sort(values)
	}
	return values
}

func format(letter byte, value string) string {
	number, _ := strconv.ParseFloat(value, 64) // what is no number counts as 0
	_, notInteger := strconv.ParseInt(value, 10, 64)
	switch {
	case value == answer.Null:
		return "NULL"
	case letter == 'I' && notInteger != nil:
		return strconv.FormatInt(int64(number), 10)
	case letter == 'R':
		return strconv.FormatFloat(number, 'f', 3, 64)
	case value == "":
		return "(empty)"
	}
	return value
}
