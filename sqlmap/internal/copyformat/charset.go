package copyformat

import (
	"slices"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"

	"github.com/edgewire-db/edgewire/engine/sqlerr"
)

// charset is a single-byte encoding that agrees with ASCII.
type charset struct {
	name    string
	table   *charmap.Charmap
	aliases string
}

var charsets = []charset{
	{"LATIN1", charmap.ISO8859_1, "iso88591"},
	{"LATIN2", charmap.ISO8859_2, "iso88592"},
	{"LATIN3", charmap.ISO8859_3, "iso88593"},
	{"LATIN4", charmap.ISO8859_4, "iso88594"},
	{"LATIN5", charmap.ISO8859_9, "iso88599"},
	{"LATIN6", charmap.ISO8859_10, "iso885910"},
	{"LATIN7", charmap.ISO8859_13, "iso885913"},
	{"LATIN8", charmap.ISO8859_14, "iso885914"},
	{"LATIN9", charmap.ISO8859_15, "iso885915"},
	{"LATIN10", charmap.ISO8859_16, "iso885916"},
	{"ISO_8859_5", charmap.ISO8859_5, ""},
	{"ISO_8859_6", charmap.ISO8859_6, ""},
	{"ISO_8859_7", charmap.ISO8859_7, ""},
	{"ISO_8859_8", charmap.ISO8859_8, ""},
	{"KOI8R", charmap.KOI8R, "koi8"},
	{"WIN866", charmap.CodePage866, "windows866 alt"},
	{"WIN874", charmap.Windows874, "windows874"},
	{"WIN1250", charmap.Windows1250, "windows1250"},
	{"WIN1251", charmap.Windows1251, "windows1251 win"},
	{"WIN1252", charmap.Windows1252, "windows1252"},
	{"WIN1253", charmap.Windows1253, "windows1253"},
	{"WIN1254", charmap.Windows1254, "windows1254"},
	{"WIN1256", charmap.Windows1256, "windows1256"},
	{"WIN1257", charmap.Windows1257, "windows1257"},
	{"WIN1258", charmap.Windows1258, "windows1258 abc tcvn tcvn5712 vscii"},
}

// unsupportedEncodings are PostgreSQL's other names. For these encodings no
// table at hand is known to map every character as PostgreSQL does.
const unsupportedEncodings = `big5 euccn eucjis2004 eucjp euckr euctw gb18030 gbk johab koi8u mskanji
	muleinternal shiftjis shiftjis2004 sjis uhc win932 win936 win949 win950 win1255
	windows932 windows936 windows949 windows950 windows1255`

// findCharset returns the named encoding, or nil if it needs no conversion.
func findCharset(name string) (*charset, error) {
	key := encodingKey(name)
	if key == "utf8" || key == "unicode" || key == "sqlascii" {
		return nil, nil
	}
	for i, c := range charsets {
		if key == encodingKey(c.name) || slices.Contains(strings.Fields(c.aliases), key) {
			return &charsets[i], nil
		}
	}
	if slices.Contains(strings.Fields(unsupportedEncodings), key) {
		return nil, sqlerr.Unsupported(`COPY with encoding "%s"`, name).WithHint("Use UTF8.")
	}
	return nil, errInvalid(`argument to option "encoding" must be a valid encoding name`)
}

// encodingKey drops the case and the punctuation of an encoding's name.
func encodingKey(name string) string {
	return strings.Map(func(r rune) rune {
		if 'a' <= r && r <= 'z' || '0' <= r && r <= '9' {
			return r
		}
		return -1
	}, strings.ToLower(name))
}

// keepsAsIs reports whether r is a byte of its own value in the encoding: ASCII,
// and in ISO 8859 the second set of controls, which charmap leaves out.
func (c *charset) keepsAsIs(r rune) bool {
	return r < utf8.RuneSelf || r < 0xA0 && (c.name[0] == 'L' || c.name[0] == 'I')
}

// decode appends src as UTF-8, up to the first byte that is no character.
func (c *charset) decode(dst, src []byte) ([]byte, *sqlerr.Error) {
	for _, b := range src {
		r := rune(b)
		if !c.keepsAsIs(r) {
			r = c.table.DecodeByte(b)
		}
		switch r {
		case 0:
			return dst, sqlerr.New(sqlerr.CharacterNotInRepertoire, `invalid byte sequence for encoding "%s": 0x00`, c.name)
		case utf8.RuneError:
			return dst, errUntranslatable([]byte{b}, c.name, "UTF8")
		}
		dst = utf8.AppendRune(dst, r)
	}
	return dst, nil
}

// encode converts UTF-8 in place.
func (c *charset) encode(text []byte) ([]byte, error) {
	encoded := text[:0]
	for len(text) > 0 {
		r, size := utf8.DecodeRune(text)
		b, ok := byte(r), c.keepsAsIs(r)
		if !ok {
			b, ok = c.table.EncodeRune(r)
		}
		if !ok {
			return nil, errUntranslatable(text[:size], "UTF8", c.name)
		}
		encoded, text = append(encoded, b), text[size:]
	}
	return encoded, nil
}

func errUntranslatable(character []byte, from, to string) *sqlerr.Error {
	return sqlerr.New(sqlerr.UntranslatableCharacter,
		`character with byte sequence % #x in encoding "%s" has no equivalent in encoding "%s"`, character, from, to)
}
