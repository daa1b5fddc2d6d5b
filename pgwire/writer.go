package pgwire

import (
	"encoding/binary"
	"io"
	"strings"

	"github.com/jackc/pgproto3/v2"

	"github.com/edgewire-db/edgewire/engine/limits"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/engine/vector"
	"github.com/edgewire-db/edgewire/sqlmap"
)

// writer gathers messages and writes them together. Its first failure is final.
type writer struct {
	socket  io.Writer
	buffer  []byte
	failed  error
	onError func(sqlerr.Code)
}

func (w *writer) send(message pgproto3.BackendMessage) {
	if encoded, err := message.Encode(w.buffer); err == nil {
		w.buffer = encoded
	} else if w.failed == nil {
		w.failed = err
	}
}

func (w *writer) flush() error {
	if w.failed == nil && len(w.buffer) > 0 {
		_, w.failed = w.socket.Write(w.buffer)
	}
	if w.buffer = w.buffer[:0]; cap(w.buffer) > 8*bufferBytes {
		w.buffer = nil
	}
	return w.failed
}

// flushIfFull keeps a long result streaming. It blocks while the client is not reading.
func (w *writer) flushIfFull() error {
	if len(w.buffer) < 2*bufferBytes {
		return w.failed
	}
	return w.flush()
}

func errorFields(severity string, e *sqlerr.Error) *pgproto3.ErrorResponse {
	// A message may quote bytes that would end its field early, or that are not text.
	clean := func(text string) string {
		return strings.ToValidUTF8(strings.ReplaceAll(text, "\x00", "\uFFFD"), "\uFFFD")
	}
	return &pgproto3.ErrorResponse{
		Severity: severity, SeverityUnlocalized: severity, Code: string(e.Code),
		Message: clean(e.Message), Detail: clean(e.Detail), Hint: clean(e.Hint), Position: int32(e.Position), Where: clean(e.Where),
		SchemaName: e.Schema, TableName: e.Table, ColumnName: e.Column, DataTypeName: e.DataType, ConstraintName: e.Constraint, Routine: e.Routine,
	}
}

func (w *writer) sendError(severity string, e *sqlerr.Error) {
	if w.onError != nil {
		w.onError(e.Code)
	}
	w.send(errorFields(severity, e))
}

// Notice implements sqlmap.Client.
func (w *writer) Notice(severity string, notice *sqlerr.Error) {
	w.send((*pgproto3.NoticeResponse)(errorFields(severity, notice)))
}

// Complete implements sqlmap.Client.
func (w *writer) Complete(tag string) { w.send(&pgproto3.CommandComplete{CommandTag: []byte(tag)}) }

// Suspend implements sqlmap.Client.
func (w *writer) Suspend() { w.send(&pgproto3.PortalSuspended{}) }

// Empty implements sqlmap.Client.
func (w *writer) Empty() { w.send(&pgproto3.EmptyQueryResponse{}) }

// Describe implements sqlmap.Client.
func (w *writer) Describe(layout sqlmap.Layout) {
	if layout.Fields == nil {
		w.send(&pgproto3.NoData{})
		return
	}
	fields := make([]pgproto3.FieldDescription, len(layout.Fields))
	for i, f := range layout.Fields {
		fields[i] = pgproto3.FieldDescription{
			Name: []byte(f.Name), TableOID: uint32(f.Table), TableAttributeNumber: uint16(f.Number),
			DataTypeOID: uint32(f.Type.OID), DataTypeSize: f.Type.Size, TypeModifier: f.Mod, Format: int16(types.BoolInt(layout.IsBinary(i))),
		}
	}
	w.send(&pgproto3.RowDescription{Fields: fields})
}

// Rows implements sqlmap.Client. It writes each DataRow in place, where the library would need a slice for every value.
func (w *writer) Rows(layout sqlmap.Layout, style *types.Style, rows *vector.Batch) error {
	for _, row := range rows.Sel {
		// w.buffer takes the row only once it is whole, since formatting a value can fail.
		start := len(w.buffer) + 1
		message := binary.BigEndian.AppendUint16(append(w.buffer, 'D', 0, 0, 0, 0), uint16(len(layout.Fields)))
		for i, column := range rows.Columns {
			message = append(message, 0xFF, 0xFF, 0xFF, 0xFF) // the length of a NULL
			if column.IsNull(row) {
				continue
			}
			value, v := len(message), column.Get(row)
			if err := limits.AdmitGrowth(2*value, 2*(value+len(v.Str))); err != nil { // text may be twice as long as its value
				return err
			}
			if t := layout.Fields[i].Type; layout.IsBinary(i) {
				message = t.Encode(message, v)
			} else {
				message = t.Format(style, message, v)
			}
			if len(message)-start > maxMessageBytes {
				return sqlerr.New(sqlerr.ProgramLimitExceeded, "a row of the result is too long to send")
			}
			binary.BigEndian.PutUint32(message[value-4:], uint32(len(message)-value))
		}
		binary.BigEndian.PutUint32(message[start:], uint32(len(message)-start))
		w.buffer = message
		if err := w.flushIfFull(); err != nil {
			return err
		}
	}
	return nil
}
