package copyformat

import (
	"encoding/binary"
	"slices"
	"strings"

	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/engine/vector"
)

// Writer writes the data of a COPY TO. It is not safe for concurrent use.
type Writer struct {
	format  *Format
	send    func(message []byte) error
	style   *types.Style
	special [256]bool // the bytes that call for an escape in text, or quotes in CSV
	started bool
	message []byte
	scratch []byte
}

// NewWriter returns a Writer that calls send once for each row, lending it the message.
func (f *Format) NewWriter(send func(message []byte) error, style *types.Style) *Writer {
	w := &Writer{format: f, send: send, style: style}
	special := append([]byte(controls), '\\', f.delimiter)
	if f.layout == csvLayout {
		special = []byte{'\n', '\r', f.quote, f.delimiter}
	}
	for _, b := range special {
		w.special[b] = true
	}
	return w
}

// Write sends the selected rows of b.
func (w *Writer) Write(b *vector.Batch) (err error) {
	defer sqlerr.Recover(&err)
	if err := w.start(); err != nil {
		return err
	}
	for _, row := range b.Sel {
		if w.format.IsBinary() {
			err = w.binaryRow(b, row)
		} else {
			err = w.line(b, row)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// Close completes the data. Call it once, and only if every row was written.
func (w *Writer) Close() error {
	if err := w.start(); err != nil || !w.format.IsBinary() {
		return err
	}
	w.message = append(w.message, trailer...)
	return w.flush()
}

// start writes the header. The binary one shares a message with what follows it.
func (w *Writer) start() error {
	f := w.format
	if w.started {
		return nil
	}
	w.started = true
	if f.IsBinary() {
		w.message = append([]byte(signature), make([]byte, 8)...)
	}
	if f.header == noHeader {
		return nil
	}
	for i, c := range f.columns {
		start := w.startField(i)
		w.message = append(w.message, c.Name...)
		w.protect(start, false)
	}
	return w.endLine()
}

func (w *Writer) flush() error {
	message := w.message
	w.message = message[:0]
	if len(message) > maxRecord {
		return errTooLong(maxRecord)
	}
	return w.send(message)
}

func (w *Writer) binaryRow(b *vector.Batch, row int32) error {
	m := binary.BigEndian.AppendUint16(w.message, uint16(len(w.format.columns)))
	for i := range w.format.columns {
		m = append(m, 0xFF, 0xFF, 0xFF, 0xFF)
		if value, start := b.Columns[i].Get(row), len(m); !value.Null {
			m = w.format.columns[i].Type.Encode(m, value)
			binary.BigEndian.PutUint32(m[start-4:], uint32(len(m)-start))
		}
		if len(m) > maxRecord {
			return errTooLong(maxRecord)
		}
	}
	w.message = m
	return w.flush()
}

func (w *Writer) line(b *vector.Batch, row int32) error {
	for i := range w.format.columns {
		c, start := &w.format.columns[i], w.startField(i)
		if value := b.Columns[i].Get(row); value.Null {
			w.message = append(w.message, w.format.null...)
		} else {
			w.message = c.Type.Format(w.style, w.message, value)
			w.protect(start, c.forceQuote)
		}
		if len(w.message) > maxRecord {
			return errTooLong(maxRecord)
		}
	}
	return w.endLine()
}

// startField returns where in the message the i-th field of a line begins.
func (w *Writer) startField(i int) int {
	if i > 0 {
		w.message = append(w.message, w.format.delimiter)
	}
	return len(w.message)
}

func (w *Writer) endLine() (err error) {
	w.message = append(w.message, '\n')
	if charset := w.format.charset; charset != nil {
		if w.message, err = charset.encode(w.message); err != nil {
			return err
		}
	}
	return w.flush()
}

// protect escapes or quotes the field that the message ends with, if it needs that.
func (w *Writer) protect(start int, forceQuote bool) {
	f, text := w.format, w.message[start:]
	csv := f.layout == csvLayout
	ambiguous := csv && (string(text) == f.null || len(f.columns) == 1 && string(text) == `\.`)
	if !forceQuote && !ambiguous && !slices.ContainsFunc(text, func(b byte) bool { return w.special[b] }) {
		return
	}
	w.scratch = append(w.scratch[:0], text...)
	if csv {
		w.message = w.appendQuoted(w.message[:start], w.scratch)
	} else {
		w.message = w.appendEscaped(w.message[:start], w.scratch)
	}
}

func (w *Writer) appendQuoted(dst, text []byte) []byte {
	f := w.format
	dst = append(dst, f.quote)
	for _, b := range text {
		if b == f.quote || b == f.escape {
			dst = append(dst, f.escape)
		}
		dst = append(dst, b)
	}
	return append(dst, f.quote)
}

func (w *Writer) appendEscaped(dst, text []byte) []byte {
	for _, b := range text {
		if w.special[b] {
			dst = append(dst, '\\')
			if i := strings.IndexByte(controls, b); i >= 0 {
				b = controlLetters[i]
			}
		}
		dst = append(dst, b)
	}
	return dst
}
