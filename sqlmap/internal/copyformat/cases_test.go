package copyformat

import (
	"fmt"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/types"
)

var caseColumns = []Column{{"a", types.Int2, types.NoMod}, {"b", types.Varchar, types.LengthMod(5)}}

const (
	binaryHeader = signature + "\x00\x00\x00\x00" + "\x00\x00\x00\x00"
	binaryOne    = "\x00\x02" + "\x00\x00\x00\x02\x00\x01" // a row up to its second field
	binaryRow    = binaryOne + "\x00\x00\x00\x01x"
)

// readCases give the rows read, and then any error.
var readCases = []struct{ options, data, want string }{
	{"", "", ``},
	{"", "1\tx\n\\N\t\\N\n -2 \t", `1 "x"; null null; -2 ""`},
	{"", "-32768\tx\r\n+32767\ty\r\n", `-32768 "x"; 32767 "y"`},
	{"", "1\tx\r2\ty\r", `1 "x"; 2 "y"`},
	{"", "\\061\t\\t\\x41\\303\\251\\q\\\n\n", `1 "\tAéq\n"`},
	{"", "1\t\\\\N\n2\tx\\", `1 "\\N"; 2 "x"`},
	{"", "1\tabcde   \n", `1 "abcde"`},
	{"", "1\tx\n\\.\nignored\xff", `1 "x"`},
	{"", "1\tx\\.\nignored", `1 "x"`},
	{"null=7", "7\t7\n77\t\\N\n", `null null; 77 "N"`},
	{"header=match", "a\tb\n1\tx\n", `1 "x"`},
	{"encoding=latin1", "1\t\xe9\x80\n", `1 "é\u0080"`},
	{"encoding=win1252", "1\t\xe9\x80\n", `1 "é€"`},
	{"format=csv", "1,\n,\"\"\n\"3\",\"a,\"\"\n\"\n4,a\" \"b\n", `1 null; null ""; 3 "a,\"\n"; 4 "a b"`},
	{"format=csv", "1,\\.\n\\.\n2,y\n", `1 "\\."`},
	{"format=csv escape=\\", `1,"\"\\\x"`, `1 "\"\\\\x"`},
	{"format=csv force_not_null=(b)", "1,\n", `1 ""`},
	{"format=csv force_null=(b)", "1,\"\"\n", `1 null`},
	{"format=csv header", "\xef\xbb\xbfa,b\n1,x\n", `1 "x"`},
	{"format=binary", binaryHeader + binaryRow + binaryOne + "\xff\xff\xff\xff" + trailer, `1 "x"; 1 null`},
	{"format=binary", signature + "\x00\x00\x00\x01\x00\x00\x00\x02ab" + binaryRow, `1 "x"`},

	{"", "1\tx\n2\n", `1 "x"; 22P04 missing data for column "b" [COPY t, line 2: "2"]`},
	{"", "x\ty\tz\n", "22P04 extra data after last expected column [COPY t, line 1: \"x\ty\tz\"]"},
	{"", "x\n", `22P02 invalid input syntax for type smallint: "x" [COPY t, line 1, column a: "x"]`},
	{"", "32768\tx\n", `22003 value "32768" is out of range for type smallint [COPY t, line 1, column a: "32768"]`},
	{"", "18446744073709551617\tx\n", `22003 value "18446744073709551617" is out of range for type smallint [COPY t, line 1, column a: "18446744073709551617"]`},
	{"", "1\t" + strings.Repeat("€", 40), `22001 value too long for type character varying(5) [COPY t, line 1, column b: "` + strings.Repeat("€", 33) + `..."]`},
	{"", "1\tx\n2\ty\r\n", `1 "x"; 22P04 literal carriage return found in data [COPY t, line 2]`},
	{"", "1\tx\r\n2\ty\n", `1 "x"; 22P04 literal newline found in data [COPY t, line 2]`},
	{"", "1\tx\n\\.", `1 "x"; 22P04 end-of-copy marker corrupt [COPY t, line 2]`},
	{"", "1\tx\r\n\\.\n", `1 "x"; 22P04 end-of-copy marker does not match previous newline style [COPY t, line 2]`},
	{"", "1\tx\n2\t\xe9\n", `1 "x"; 22021 invalid byte sequence for encoding "UTF8": 0xe9 0x0a [COPY t, line 2]`},
	{"", "1\t\\0\n", "22021 invalid byte sequence for encoding \"UTF8\": 0x00 [COPY t, line 1: \"1\t\\0\"]"},
	{"encoding=win1252", "1\t\x81\n", `22P05 character with byte sequence 0x81 in encoding "WIN1252" has no equivalent in encoding "UTF8" [COPY t, line 1]`},
	{"format=csv", "1,x\n2,\"\n\"\n,,\n", `1 "x"; 2 "\n"; 22P04 extra data after last expected column [COPY t, line 4: ",,"]`},
	{"format=csv", "1,\"x", `22P04 unterminated CSV quoted field [COPY t, line 1: "1,"x"]`},
	{"format=csv", "1,x\n2,\ry\n", `1 "x"; 22P04 unquoted carriage return found in data [COPY t, line 2]`},
	{"format=csv header=match", "a,c\n", `22P04 column name mismatch in header line field 2: got "c", expected "b" [COPY t, line 1: "a,c"]`},
	{"format=csv header=match", "a,\n", `22P04 column name mismatch in header line field 2: got null value (""), expected "b" [COPY t, line 1: "a,"]`},
	{"format=csv header=match", "", `22P04 wrong number of fields in header line: got 1, expected 2 [COPY t, line 1: ""]`},
	{"format=binary", "1,x\n", `22P04 COPY file signature not recognized []`},
	{"format=binary", signature + "\x00\x01\x00\x00", `22P04 invalid COPY file header (WITH OIDS) []`},
	{"format=binary", binaryHeader + "\x00\x03", `22P04 row field count is 3, expected 2 [COPY t, line 1]`},
	{"format=binary", binaryHeader + trailer + "x", `22P04 received copy data after EOF marker [COPY t, line 1]`},
	{"format=binary", binaryHeader + binaryRow + binaryOne + "\x00\x10\x00\x00x", `1 "x"; 22P04 unexpected EOF in COPY data [COPY t, line 2, column b]`},
	{"format=binary", binaryHeader + binaryOne + "\x7f\xff\xff\xff", `54000 out of memory [COPY t, line 1, column b]`},
	{"format=binary", binaryHeader + binaryOne + "\xff\xff\xff\xfe", `22P04 invalid field size [COPY t, line 1, column b]`},
	{"format=binary", binaryHeader + "\x00\x02\x00\x00\x00\x03abc\x00", `22P03 incorrect binary data format [COPY t, line 1, column a]`},
}

// outcome shows the result of reading into caseColumns.
func outcome(rows [][]types.Value, err error) string {
	var parts []string
	for _, row := range rows {
		b := "null"
		if !row[1].Null {
			b = fmt.Sprintf("%q", row[1].Str)
		}
		parts = append(parts, types.Int2.Text(nil, row[0])+" "+b)
	}
	if err != nil {
		e := sqlerr.From(err)
		parts = append(parts, fmt.Sprintf("%s %s [%s]", e.Code, e.Message, e.Where))
	}
	return strings.Join(parts, "; ")
}

func TestReadCases(t *testing.T) {
	for _, c := range readCases {
		f := mustFormat(t, strings.Fields(c.options), caseColumns, true)
		if got := outcome(read(f, strings.NewReader(c.data))); got != c.want {
			t.Errorf("%q with %q:\n got %s\nwant %s", c.data, c.options, got, c.want)
		}
	}
}

func TestBadOptions(t *testing.T) {
	for _, c := range []struct{ options, want string }{
		{"header header", "42601 conflicting or redundant options"},
		{"oids", `42601 option "oids" not recognized`},
		{"format=json", `22023 COPY format "json" not recognized`},
		{"format=binary null=", "42601 cannot specify NULL in BINARY mode"},
		{"delimiter=||", "0A000 COPY delimiter must be a single one-byte character"},
		{"format=csv force_quote=*", "0A000 COPY force quote only available using COPY TO"},
		{"format=csv force_null=(z)", `42P10 FORCE_NULL column "z" not referenced by COPY`},
		{"encoding=utf16", `22023 argument to option "encoding" must be a valid encoding name`},
		{"encoding=SJIS", `0A000 COPY with encoding "SJIS" is not supported`},
	} {
		_, err := NewFormat(options(strings.Fields(c.options)...), caseColumns, true)
		if got := outcome(nil, err); got != c.want+" []" {
			t.Errorf("%s: got %s, want %s", c.options, got, c.want)
		}
	}
}

// FuzzReader checks that no input is a fault of the reader's own, and that it
// does not matter where the stream is cut.
func FuzzReader(f *testing.F) {
	for _, c := range readCases {
		f.Add(c.options, c.data)
	}
	f.Fuzz(func(t *testing.T, words, data string) {
		format, err := NewFormat(options(strings.Fields(words)...), caseColumns, true)
		if err != nil {
			return
		}
		rows, err := read(format, iotest.DataErrReader(strings.NewReader(data)))
		if sqlerr.Is(err, sqlerr.InternalError) {
			t.Fatal(err)
		}
		whole := outcome(rows, err)
		if cut := outcome(read(format, iotest.OneByteReader(strings.NewReader(data)))); cut != whole {
			t.Fatalf("read whole: %s\nbyte by byte: %s", whole, cut)
		}
	})
}
