package source

import (
	"io"
	"strings"
	"unsafe"
)

const (
	blockSize = 256 << 10
	// maxRow keeps a quote that is never closed from taking a whole file into memory.
	maxRow = 64 << 20
)

// window is the next text of a stream. Cells are parts of it, and extend overwrites its bytes, so what outlives a row must be cloned.
type window struct {
	*Stream
	block   []byte
	text    string
	isFinal bool  // the stream has no more
	line    int64 // on which text starts
}

// extend reads more, and reports false if the text is as long as a row may be.
func (w *window) extend() (bool, error) {
	if len(w.text) >= maxRow {
		return false, nil
	}
	if size := max(blockSize, 2*len(w.text)); size > len(w.block) {
		w.block = make([]byte, size)
	}
	block := w.block
	size := copy(block, w.text)
	for size < len(block) && !w.isFinal {
		n, err := w.Read(block[size:])
		if size, w.isFinal = size+n, err == io.EOF; err != nil && !w.isFinal {
			return false, err
		}
	}
	w.text = unsafe.String(&block[0], size)
	return true, nil
}

// lineEnd returns where the line that includes from ends, and where the next begins. Without a line end both are len(text).
func lineEnd(text string, from int) (end, next int) {
	end = from
	for end < len(text) && text[end] != '\n' && text[end] != '\r' {
		end++
	}
	if strings.HasPrefix(text[end:], "\r\n") {
		return end, end + 2
	}
	return end, min(end+1, len(text))
}

func countLines(text string) int64 {
	n := strings.Count(text, "\n")
	if strings.IndexByte(text, '\r') >= 0 {
		n += strings.Count(text, "\r") - strings.Count(text, "\r\n")
	}
	return int64(n)
}

// isFence reports whether a line opens or closes a block of code in Markdown.
func isFence(line string) bool {
	return strings.HasPrefix(line, "```") && !strings.ContainsAny(strings.TrimSpace(line[3:]), ",;|\t` ")
}
