package builtin

import (
	"errors"
	"flag"
	"hash/fnv"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/edgewire-db/edgewire/engine/types"
)

var (
	caseCount = flag.Int("cases", 150, "the most argument lists to draw from the samples for one overload")
	caseSeed  = flag.Uint64("seed", 1, "the seed for drawing argument lists")
)

// sample is an argument as each side takes it. The text of NULL is nil.
type sample struct {
	text  []byte
	value types.Value
}

var nullSample = sample{value: types.Null}

func (s sample) String() string {
	if s.text == nil {
		return "NULL"
	}
	return strconv.Quote(string(s.text))
}

func parseSample(t *types.Type, text string) (sample, error) {
	value, err := t.Parse(testEnv.Style, text)
	return sample{append([]byte{}, text...), value}, err
}

// dataLines returns the lines of a file that count, or none if it does not exist.
func dataLines(t *testing.T, path string) []string {
	data, err := os.ReadFile(path)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		t.Fatal(err)
	}
	return slices.DeleteFunc(strings.Split(string(data), "\n"), func(line string) bool { return line == "" || line[0] == '#' })
}

func unescape(t *testing.T, field string) string {
	if !strings.HasPrefix(field, `e"`) {
		return field
	}
	text, err := strconv.Unquote(field[1:])
	if err != nil {
		t.Fatalf("%s: %v", field, err)
	}
	return text
}

// spellings returns a type's samples as text, valid or not.
func spellings(t *testing.T, of *types.Type) []string {
	path := filepath.Join("testdata", "values", of.Name+".txt")
	lines := dataLines(t, path)
	for i, line := range lines {
		lines[i] = unescape(t, line)
	}
	switch {
	case len(lines) > 0:
		return lines
	case of.Elem == nil && of.Category == types.PseudoCategory:
		t.Skipf("PostgreSQL cannot read a parameter of type %s", of)
	case of.Elem == nil:
		t.Fatalf("type %s needs samples in %s", of, path)
	}
	var items []string
	for _, s := range samples(t, of.Elem)[1:] {
		items = append(items, `"`+strings.NewReplacer(`\`, `\\`, `"`, `\"`).Replace(string(s.text))+`"`)
	}
	first, last := items[0], items[len(items)-1]
	for _, list := range [][]string{nil, {"NULL"}, {first}, {last, "NULL", first, last}, items} {
		lines = append(lines, "{"+strings.Join(list, ",")+"}")
	}
	return lines
}

var sampleCache = map[*types.Type][]sample{}

// samples returns NULL and then the valid samples of a type.
func samples(t *testing.T, of *types.Type) []sample {
	if sampleCache[of] == nil {
		valid := []sample{nullSample}
		for _, text := range spellings(t, of) {
			if s, err := parseSample(of, text); err == nil {
				valid = append(valid, s)
			}
		}
		sampleCache[of] = valid
	}
	return sampleCache[of]
}

// newRandom depends on the test's name, so that a test draws the same alone as among others.
func newRandom(t *testing.T) *rand.Rand {
	name := fnv.New64()
	_, _ = name.Write([]byte(t.Name()))
	return rand.New(rand.NewPCG(*caseSeed, name.Sum64()))
}

// combine returns lists of one item from each pool: all of them if there are
// few, and otherwise a choice in which the items of a pool are equally common.
func combine(random *rand.Rand, pools [][]sample) [][]sample {
	total, limit := 1, *caseCount
	for _, pool := range pools {
		limit = max(limit, len(pool))
		total = min(total*len(pool), 1<<30)
	}
	lists := make([][]sample, min(total, limit))
	stride := 1
	for _, pool := range pools {
		order := random.Perm(len(lists))
		for i := range lists {
			pick := order[i]
			if total <= limit {
				pick = i / stride
			}
			lists[i] = append(lists[i], pool[pick%len(pool)])
		}
		stride *= len(pool)
	}
	return lists
}

// section is what the files in testdata/calls say under one heading.
type section struct {
	name string
	// args is nil if the section is for every overload.
	args       []*types.Type
	skip, only string
	lists      [][]string
}

func readSections(t *testing.T) []*section {
	paths, err := filepath.Glob(filepath.Join("testdata", "calls", "*.txt"))
	if err != nil {
		t.Fatal(err)
	}
	var sections []*section
	for _, path := range paths {
		var current *section
		for _, line := range dataLines(t, path) {
			if heading := parseHeading(t, line); heading != nil {
				current, sections = heading, append(sections, heading)
			} else if current == nil {
				t.Fatalf("%s: %q comes before any heading", path, line)
			} else if reason, ok := strings.CutPrefix(line, "skip: "); ok {
				current.skip = reason
			} else if reason, ok := strings.CutPrefix(line, "only: "); ok {
				current.only = reason
			} else {
				current.lists = append(current.lists, strings.Split(line, " | "))
			}
		}
	}
	return sections
}

// parseHeading returns nil for any other line, such as a JSON array.
func parseHeading(t *testing.T, line string) *section {
	if len(line) < 3 || line[0] != '[' || line[len(line)-1] != ']' {
		return nil
	}
	name, args, hasArgs := strings.Cut(line[1:len(line)-1], "(")
	if functions[name] == nil && operators[name] == nil && name != "cast" && name != "typmod" && name != "io" {
		return nil
	}
	s := &section{name: name}
	if hasArgs {
		s.args = takes{}
	}
	for _, arg := range strings.FieldsFunc(args, func(r rune) bool { return strings.ContainsRune(", )", r) }) {
		if types.ByName(arg) == nil {
			t.Fatalf("%s: there is no type %s", line, arg)
		}
		s.args = append(s.args, types.ByName(arg))
	}
	return s
}

// argumentLists expands the section's lines for arguments of the given types.
func (s *section) argumentLists(t *testing.T, args []*types.Type) (lists [][]sample) {
	for _, fields := range s.lists {
		if pools := fieldPools(t, fields, args); pools != nil {
			lists = append(lists, combine(newRandom(t), pools)...)
		} else if s.args != nil {
			t.Errorf("%q are not valid arguments", fields)
		}
	}
	return lists
}

// fieldPools returns what each field stands for, or nil if they do not suit the types.
func fieldPools(t *testing.T, fields []string, args []*types.Type) (pools [][]sample) {
	if len(fields) != len(args) {
		return nil
	}
	for i, field := range fields {
		switch field {
		case "*":
			pools = append(pools, samples(t, args[i]))
		case `\N`:
			pools = append(pools, []sample{nullSample})
		default:
			s, err := parseSample(args[i], unescape(t, field))
			if err != nil {
				return nil
			}
			pools = append(pools, []sample{s})
		}
	}
	return pools
}
