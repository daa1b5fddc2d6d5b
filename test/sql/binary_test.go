package sql

import (
	"errors"
	"fmt"
	"regexp"
	"slices"

	"github.com/jackc/pgx/v5/pgproto3"
	"github.com/jackc/pgx/v5/pgtype"
)

// resultFormats asks for binary wherever pgx can decode it. An anonymous record
// stays text, because no server reads one back.
func (c *client) resultFormats(columns []column) []int16 {
	formats := make([]int16, len(columns))
	for i, col := range columns {
		t, known := c.types.TypeForOID(col.oid)
		if known && t.Codec.FormatSupported(pgtype.BinaryFormatCode) &&
			!slices.Contains([]uint32{pgtype.RecordOID, pgtype.RecordArrayOID, pgtype.UnknownOID}, col.oid) {
			formats[i] = pgtype.BinaryFormatCode
		}
	}
	return formats
}

// binaryToText replaces binary values by their text forms. The server prints
// them, given each as a parameter. A fault shared by its encoder and decoder
// would survive that trip, so pgx must also read the same value from both forms.
func (c *client) binaryToText(columns []column, formats []int16, rows [][][]byte) error {
	for i, col := range columns {
		if formats[i] == pgtype.TextFormatCode || col.oid == pgtype.TextOID {
			continue
		}
		printed := map[string][]byte{}
		for _, row := range rows {
			if row[i] == nil {
				continue
			}
			text, seen := printed[string(row[i])]
			if !seen {
				var err error
				if text, err = c.print(col.oid, row[i]); err != nil {
					return fmt.Errorf("binary value %x of column %s: %w", row[i], col.name, err)
				}
				printed[string(row[i])] = text
			}
			row[i] = text
		}
	}
	return nil
}

func (c *client) print(oid uint32, binary []byte) ([]byte, error) {
	out := c.exchange(nil,
		&pgproto3.Parse{Query: "SELECT $1", ParameterOIDs: []uint32{oid}},
		&pgproto3.Bind{ParameterFormatCodes: []int16{pgtype.BinaryFormatCode}, Parameters: [][]byte{binary}},
		&pgproto3.Execute{}, &pgproto3.Sync{})
	if err := out.err(); err != nil {
		return nil, err
	}
	if len(out.rows) != 1 || len(out.rows[0]) != 1 {
		return nil, errors.New("SELECT $1 did not give one value")
	}
	text := out.rows[0][0]
	fromText, err := c.canonical(oid, pgtype.TextFormatCode, text)
	if err != nil || c.restyled {
		return text, nil // pgx reads the usual styles only, and not every value in those
	}
	fromBinary, err := c.canonical(oid, pgtype.BinaryFormatCode, binary)
	if err == nil && fromBinary != fromText {
		err = fmt.Errorf("pgx reads it as %s, but its text form as %s", fromBinary, fromText)
	}
	return text, err
}

// zeroFraction matches the scale that pgx drops from a binary numeric zero.
var zeroFraction = regexp.MustCompile(`\b0\.0+\b|\b00+\b`)

// canonical decodes a value with pgx, and prints it as pgx would send it.
func (c *client) canonical(oid uint32, format int16, data []byte) (string, error) {
	t, _ := c.types.TypeForOID(oid)
	value, err := t.Codec.DecodeValue(c.types, oid, format, data)
	if err != nil {
		return "", err
	}
	text, err := c.types.Encode(oid, pgtype.TextFormatCode, value, nil)
	return zeroFraction.ReplaceAllString(string(text), "0"), err
}
