package pgwire

import (
	"bytes"
	"encoding/binary"

	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/types"
)

// part skips one part of a message's body, and returns what follows it.
type part func(body []byte) ([]byte, error)

// layouts gives the parts of each message that is decoded. The library's
// decoders trust lengths, and panic on some, so they see only what has been checked.
var layouts = [256][]part{
	'Q': {text},
	'P': {name, text, listOf(fixed(4))},
	'B': {name, name, listOf(fixed(2)), listOf(value), listOf(fixed(2))},
	'D': {objectKind, name},
	'C': {objectKind, name},
	'E': {name, fixed(4)},
}

func checkLayout(kind byte, body []byte) (err error) {
	for _, skip := range layouts[kind] {
		if body, err = skip(body); err != nil {
			return err
		}
	}
	if len(body) > 0 {
		return sqlerr.New(sqlerr.ProtocolViolation, "invalid message format")
	}
	return nil
}

func text(body []byte) ([]byte, error) {
	_, rest, isEnded := bytes.Cut(body, []byte{0})
	if !isEnded {
		return nil, sqlerr.New(sqlerr.ProtocolViolation, "invalid string in message")
	}
	return rest, nil
}

// name is text that the parser, which checks the encoding of SQL, never sees.
func name(body []byte) ([]byte, error) {
	rest, err := text(body)
	if err != nil {
		return nil, err
	}
	return rest, types.CheckEncoding(string(body[:len(body)-len(rest)-1]))
}

func objectKind(body []byte) ([]byte, error) {
	if len(body) == 0 {
		return nil, sqlerr.New(sqlerr.ProtocolViolation, "no data left in message")
	}
	return body[1:], nil
}

func skipBytes(body []byte, count int) ([]byte, error) {
	if count < 0 || count > len(body) {
		return nil, sqlerr.New(sqlerr.ProtocolViolation, "insufficient data left in message")
	}
	return body[count:], nil
}

func fixed(size int) part { return func(body []byte) ([]byte, error) { return skipBytes(body, size) } }

// value is a length and so many bytes, or -1 for NULL.
func value(body []byte) ([]byte, error) {
	rest, err := skipBytes(body, 4)
	if err != nil {
		return nil, err
	}
	if length := int32(binary.BigEndian.Uint32(body)); length != -1 {
		return skipBytes(rest, int(length))
	}
	return rest, nil
}

func listOf(item part) part {
	return func(body []byte) ([]byte, error) {
		rest, err := skipBytes(body, 2)
		for i := 0; err == nil && i < int(binary.BigEndian.Uint16(body)); i++ {
			rest, err = item(rest)
		}
		return rest, err
	}
}
