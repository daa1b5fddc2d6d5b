package copyformat

import (
	"fmt"
	"strings"
	"unicode/utf8"

	"github.com/edgewire-db/edgewire/engine/sqlerr"
)

func errFormat(format string, args ...any) *sqlerr.Error {
	return sqlerr.New(sqlerr.BadCopyFileFormat, format, args...)
}

func errTooLong(limit int) *sqlerr.Error {
	return sqlerr.New(sqlerr.ProgramLimitExceeded, "row of COPY data is too long").
		WithDetail("A row can have at most %d bytes.", limit)
}

// within returns err with a context.
func within(err error, format string, args ...any) *sqlerr.Error {
	located := sqlerr.From(err)
	located.Where = fmt.Sprintf(format, args...)
	return located
}

func lineContext(table string, line int64) string {
	return fmt.Sprintf("COPY %s, line %d", table, line)
}

// clip shortens data that a context quotes.
func clip(text string) string {
	end := 100
	if len(text) <= end {
		return text
	}
	for !utf8.RuneStart(text[end]) {
		end--
	}
	return text[:end] + "..."
}

// headSize is enough of a stream to tell UTF-16 by.
const headSize = 4

// hintAtEncoding explains an error in the first record, if the first bytes of
// the stream show a likely cause that an editor would hide.
func hintAtEncoding(err *sqlerr.Error, head string) {
	zeros := func(a, b int) bool { return head[a] == 0 && head[a+2] == 0 && head[b] != 0 && head[b+2] != 0 }
	switch {
	case err.Hint != "":
	case strings.HasPrefix(head, "\xEF\xBB\xBF"):
		err.Hint = "The data begins with a UTF-8 byte-order mark, which COPY reads as part of the first field. Remove it."
	case strings.HasPrefix(head, "\xFF\xFE"), strings.HasPrefix(head, "\xFE\xFF"), len(head) == headSize && (zeros(0, 1) || zeros(1, 0)):
		err.Hint = "The data appears to be UTF-16, which COPY cannot read. Convert it to UTF-8."
	}
}
