package source

import (
	"bufio"
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// charset is a file's encoding. Unless one is marked or given, the text is UTF-8,
// and a byte that is not is Windows-1252. So no pass is needed to tell the two apart.
type charset struct {
	name       string
	encoding   encoding.Encoding // nil for UTF-8
	isGiven    bool
	isRepaired bool
}

const byteOrderMark = "\uFEFF"

// The longer marks come first.
var marks = []struct {
	mark string
	charset
}{
	{"\xFF\xFE\x00\x00", charset{name: "UTF-32", encoding: utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)}},
	{"\x00\x00\xFE\xFF", charset{name: "UTF-32", encoding: utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)}},
	{"\xFF\xFE", utf16(unicode.LittleEndian)},
	{"\xFE\xFF", utf16(unicode.BigEndian)},
}

func utf16(order unicode.Endianness) charset {
	return charset{name: "UTF-16", encoding: unicode.UTF16(order, unicode.IgnoreBOM)}
}

// otherNames are those of Windows and PostgreSQL for what the web calls otherwise.
var otherNames = map[string]string{"cp932": "shift_jis", "cp936": "gbk", "cp949": "euc-kr", "cp950": "big5", "win1252": "cp1252", "win1251": "cp1251", "win1250": "cp1250"}

func detectCharset(head []byte, given string) (charset, error) {
	for _, m := range marks {
		if bytes.HasPrefix(head, []byte(m.mark)) {
			return m.charset, nil
		}
	}
	if given != "" && !bytes.HasPrefix(head, []byte(byteOrderMark)) {
		found, err := htmlindex.Get(cmp.Or(otherNames[strings.ToLower(given)], given))
		if err != nil {
			return charset{}, fmt.Errorf("--encoding %q is unknown; try a name such as utf-8, windows-1251, shift_jis or gbk", given)
		}
		if found == unicode.UTF8 {
			found = nil
		}
		return charset{name: given, encoding: found, isGiven: true}, nil
	}
	var zeros [2]int
	head = head[:min(len(head), 1024)]
	for i, b := range head {
		if b == 0 {
			zeros[i%2]++
		}
	}
	switch many := len(head) / 8; {
	case zeros[1] > many && zeros[0] < zeros[1]/4+1:
		return utf16(unicode.LittleEndian), nil
	case zeros[0] > many && zeros[1] < zeros[0]/4+1:
		return utf16(unicode.BigEndian), nil
	}
	return charset{}, nil
}

func (c *charset) decode(r io.Reader) io.Reader {
	if c.encoding != nil {
		r = c.encoding.NewDecoder().Reader(r)
	}
	buffered := bufio.NewReader(r)
	if start, _ := buffered.Peek(len(byteOrderMark)); string(start) == byteOrderMark { // Open has met any error here
		_, _ = buffered.Discard(len(start))
	}
	return buffered
}

// ReadText reads a small file that has no --encoding to go by, so it must be UTF-8, UTF-16 or UTF-32.
func ReadText(read func(name string) ([]byte, error), name string) (string, error) {
	data, err := read(name)
	if err != nil {
		return "", err
	}
	found, _ := detectCharset(data, "") // only a given name can be unknown
	if data, err = io.ReadAll(found.decode(bytes.NewReader(data))); err != nil || !utf8.Valid(data) {
		return "", fmt.Errorf("%s %w; save it as that", name, errNotUTF8)
	}
	return string(data), nil
}

func (c *charset) describe() string {
	if c.isRepaired {
		return "Windows-1252 (--encoding names another)"
	}
	return c.name
}

var (
	errEncoding = errors.New("is neither UTF-8 nor Windows-1252; name the file's encoding with --encoding")
	errNotUTF8  = errors.New("is not valid UTF-8")
	errNUL      = errors.New("has a NUL character, which text cannot hold")
)

// Repair returns a piece of the file's text as valid UTF-8.
func (f *File) Repair(text string) (string, error) {
	switch {
	case strings.IndexByte(text, 0) >= 0:
		return text, errNUL
	case utf8.ValidString(text):
		return text, nil
	case f.charset.isGiven:
		return text, errNotUTF8
	}
	// Western words do not have this many accents in a row, and those of other scripts do.
	const foreignRun = 4
	var repaired []byte
	run, isRunBroken := 0, false
	for rest := text; rest != ""; {
		r, size := utf8.DecodeRuneInString(rest)
		if r < utf8.RuneSelf {
			run, isRunBroken = 0, false
		} else if run += size; size == 1 {
			r, isRunBroken = charmap.Windows1252.DecodeByte(rest[0]), true
		}
		if isRunBroken && (run >= foreignRun || r == utf8.RuneError) {
			return text, errEncoding
		}
		repaired, rest = utf8.AppendRune(repaired, r), rest[size:]
	}
	f.charset.isRepaired = true
	return string(repaired), nil
}
