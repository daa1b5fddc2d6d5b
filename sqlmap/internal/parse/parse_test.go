package parse

import (
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	pg "github.com/pganalyze/pg_query_go/v5"

	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/types"
)

// Each text has a ^ where the error is.
func TestErrorPositionsCountCharacters(t *testing.T) {
	for _, marked := range []string{
		"SELECT 'é😀' ^1",
		"SELECT 'é'; /* ü */ SELECT 日本 FROM ^;",
		"SELECT 'é' +^",
		"SELECT 'é'; SELECT ^'never closed",
		"SELECT 'é'; CREATE TAG größe (maß int, ^)",
		"CREATE EDGE größe FROM é TO ^(a int)",
		"CREATE EDGE größe FROM é TO ü (a int ^1)",
		"CREATE TAG é (a int) ^ü",
		"CREATE SPACE é (ü ^1)",
		"DROP TAG é ^ü",
	} {
		before, after, _ := strings.Cut(marked, "^")
		_, err := Parse(before + after)
		if want := utf8.RuneCountInString(before) + 1; !sqlerr.Is(err, sqlerr.SyntaxError) || sqlerr.From(err).Position != want {
			t.Errorf("%s: got %v at %d", marked, err, sqlerr.From(err).Position)
		}
	}
}

func TestLocateMapsThroughARewrite(t *testing.T) {
	statements, err := Parse("SELECT 'é'; CREATE EDGE ü FROM é (ö nope)")
	if err != nil {
		t.Fatal(err)
	}
	s := statements[1]
	at := sqlerr.New(sqlerr.UndefinedObject, "").At(int32(strings.Index(s.source.text, "nope")))
	if got := sqlerr.From(s.Locate(at)).Position; got != 37 {
		t.Errorf("got position %d", got)
	}
}

// FuzzLexer checks that the guard sees the same brackets, separators and operators as the grammar will.
func FuzzLexer(f *testing.F) {
	for _, seed := range []string{
		`SELECT (a), 'it''s;', E'\';', "a"";", $$;$$, $t$ $$; $t$ + $1;`, "E'a'\n-- '\n'\\';' ;", "'a' /* x */\n'b';", "/* /* ; */ ; */ ; --;\r;",
		`U&'\0041;' UESCAPE '!', u&"a;", x'1f', b'1''0', n'a\';`, "1.e5+.5e-3,1..2,0x1f,1_000 and", "a$b$ ; $b$", "a+--;\n1 */* ; */ 2", "a.case, é.or", "1e+1and", "$1$a$;$a$",
		"E''--\n'\\'!",
	} {
		f.Add(seed)
	}
	counts := func(text string) bool {
		return slices.Contains([]string{"(", ")", "[", "]", ",", ";", "and", "or", "when", "case", "end", "between", "join", "union"}, strings.ToLower(text))
	}
	f.Fuzz(func(t *testing.T, text string) {
		var ours, theirs []int
		isSymbol := map[int]bool{}
		for l := (lexer{text: text}); l.offset < len(text); {
			next := l.next()
			if isSymbol[next.start] = next.kind == symbolToken; counts(next.text) && len(next.text) == utf8.RuneCountInString(next.text) {
				ours = append(ours, next.start)
			}
		}
		if types.CheckEncoding(text) != nil {
			return
		}
		scanned, err := pg.Scan(text)
		if err != nil {
			return
		}
		for _, token := range scanned.Tokens {
			if token.KeywordKind == pg.KeywordKind_NO_KEYWORD && token.Token > 255 && token.Token != pg.Token_Op {
				continue
			}
			if counts(text[token.Start:token.End]) {
				theirs = append(theirs, int(token.Start))
			}
			if (token.Token == pg.Token_Op || token.Token == pg.Token_ASCII_42) && !isSymbol[int(token.Start)] {
				t.Errorf("the operator at %d is hidden", token.Start)
			}
		}
		if !slices.Equal(ours, theirs) {
			t.Errorf("got tokens at %v, want %v", ours, theirs)
		}
	})
}

// FuzzParse checks that any text gives statements, or an error that points into the text.
func FuzzParse(f *testing.F) {
	for _, seed := range []string{
		"CREATE TAG IF NOT EXISTS s.t (a int DEFAULT (1), é text) WITH (label = 'x')", `CREATE EDGE e FROM a TO "b c" ()`,
		"CREATE SPACE IF NOT EXISTS s (vid_type = fixed_string(8), partition_num = -1, a = 'b')", "CREATE SPACE a AS b; CLEAR SPACE a",
		"DROP TAG IF EXISTS a, b; ALTER EDGE e ADD c int", "DELETE VERTEX 1, 2 WITH EDGE", "CREATE TAG t (", "PREPARE p AS SELECT $1",
		"GRANT ROLE user ON SPACE s TO a, b; REVOKE ROLE dba ON space FROM a", "GRANT SELECT ON TAG t TO a; GRANT ROLE a ON", "ALTER ROLE a PASSWORD U&'b'",
		"INSERT INTO t VALUES (1, 'a'), (2, 'b''c')", "SELECT * FROM GRAPH_TABLE (MATCH (a:t {n: 1})-[e:k]->{1,3}(b) WHERE b.n = 'x' COLUMNS (a.vid))",
	} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		if shown := Redact(text); shown != text && !strings.Contains(strings.ToLower(text), "password") {
			t.Errorf("got %q", shown)
		}
		statements, err := Parse(text)
		for _, s := range statements {
			if s.Tree == nil || !strings.Contains(text, s.Text) {
				t.Errorf("got %+v", s)
			}
		}
		if err != nil {
			if e := sqlerr.From(err); e.Code == sqlerr.InternalError || e.Position > utf8.RuneCountInString(text)+1 {
				t.Errorf("got %v at %d", e, e.Position)
			}
		}
	})
}
