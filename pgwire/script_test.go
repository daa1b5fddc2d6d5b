package pgwire_test

import (
	"flag"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/jackc/pgproto3/v2"
)

var update = flag.Bool("update", false, "record PostgreSQL's replies in the scripts that have none")

// TestScripts plays the conversations in testdata, each on an empty database.
// Blank lines separate them, and their lines are:
//
//	== name       the first; "== name (edgewire only)" is not played on PostgreSQL
//	# comment
//	$ SQL         a simple query that must succeed
//	> message     sent, in the notation of compose
//	< message     the next reply, in the notation of render
//	@ name        makes another connection current; the first is "main"
//
// A connection starts up by itself, unless its first message is Startup or its name is "raw".
// No reply may be left over at the end.
func TestScripts(t *testing.T) {
	for path, scripts := range readScripts(t) {
		for i, script := range scripts {
			name, edgewireOnly := strings.CutSuffix(strings.TrimPrefix(script[0], "== "), " (edgewire only)")
			t.Run(strings.TrimSuffix(filepath.Base(path), ".txt")+"/"+name, func(t *testing.T) {
				switch {
				case *update && !slices.ContainsFunc(script, func(line string) bool { return line[0] == '<' }):
					scripts[i] = play(t, postgres(t), script, true)
					writeScripts(t, path, scripts)
				case edgewireOnly:
					play(t, edgewire(t), script, false)
				default:
					onBoth(t, func(t *testing.T, s server) { play(t, s, script, false) })
				}
			})
		}
	}
}

func readScripts(t testing.TB) map[string][][]string {
	paths, _ := filepath.Glob("testdata/*.txt")
	files := map[string][][]string{}
	for _, path := range paths {
		text, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		for script := range strings.SplitSeq(strings.TrimSpace(string(text)), "\n\n") {
			files[path] = append(files[path], strings.Split(script, "\n"))
		}
	}
	return files
}

func writeScripts(t *testing.T, path string, scripts [][]string) {
	texts := make([]string, len(scripts))
	for i, script := range scripts {
		texts[i] = strings.Join(script, "\n") + "\n"
	}
	must(t, os.WriteFile(path, []byte(strings.Join(texts, "\n")), 0o644))
}

// play checks a script's replies, or returns it with them recorded.
func play(t *testing.T, s server, script []string, record bool) (recorded []string) {
	peers, current := map[string]*peer{}, "main"
	for i, line := range script {
		recorded = append(recorded, line)
		mark, text, _ := strings.Cut(line, " ")
		if mark == "@" {
			current = text
		}
		switch {
		case mark == "==" || mark == "#":
			continue
		case peers[current] != nil:
		case current == "raw" || strings.HasPrefix(text, "Startup"):
			peers[current] = s.dial(t)
		default:
			peers[current] = s.connect(t)
		}
		switch p := peers[current]; mark {
		case "$":
			p.query(text)
		case ">":
			p.write(compose(text, s.startup))
		case "<":
			if got := p.receive(patience); got != text {
				t.Fatalf("after\n%s\nwant %s\n got %s", strings.Join(script[max(i-8, 0):i], "\n"), text, got)
			}
		}
		if record && mark != "$" {
			recorded = append(recorded, peers[current].drain()...)
		}
	}
	for _, p := range peers {
		_, _ = p.socket.Write(encode(&pgproto3.Terminate{})) // the server may have hung up
		if got := p.receive(patience); got != closed {
			t.Errorf("left over: %s", got)
		}
	}
	return recorded
}

// drain returns, as lines of a script, the replies that come without delay.
func (p *peer) drain() (lines []string) {
	for !slices.Contains(lines, "< "+closed) {
		line := p.receive(60 * time.Millisecond)
		if line == silence {
			break
		}
		lines = append(lines, "< "+line)
	}
	return lines
}
