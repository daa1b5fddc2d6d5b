package sqlmap

import (
	"fmt"
	"slices"

	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/types"
)

// Binding is the values and formats that make a portal of a prepared statement.
type Binding struct {
	Portal, Statement string
	// Values is nil where a parameter is NULL.
	Values [][]byte
	// Each list of formats is empty for all text, or has one for all, or one for each.
	BinaryValues, BinaryResults []bool
}

// Bind makes a portal.
func (s *Session) Bind(b Binding) (err error) {
	defer sqlerr.Recover(&err)
	prepared, err := s.statement(b.Statement)
	if err != nil {
		return err
	}
	s.startWork(prepared.text)
	binaryValues, ok := spread(b.BinaryValues, len(b.Values))
	if !ok {
		return sqlerr.New(sqlerr.ProtocolViolation, "bind message has %d parameter formats but %d parameters", len(b.BinaryValues), len(b.Values))
	}
	if len(b.Values) != len(prepared.Params) {
		return sqlerr.New(sqlerr.ProtocolViolation, `bind message supplies %d parameters, but prepared statement "%s" requires %d`,
			len(b.Values), b.Statement, len(prepared.Params))
	}
	if err := s.checkNotFailed(prepared.statement); err != nil {
		return err
	}
	if err := s.checkPortalIsFree(b.Portal); err != nil {
		return err
	}
	s.begin()
	s.refreshTypes(prepared)
	values, style := make([]types.Value, len(b.Values)), s.style()
	for i, data := range b.Values {
		if values[i], err = readParameter(prepared.Params[i], data, binaryValues != nil && binaryValues[i], style); err != nil {
			failure := sqlerr.From(err)
			if failure.Message == "incorrect binary data format" {
				failure.Message += fmt.Sprintf(" in bind parameter %d", i+1)
			}
			if failure.Where = fmt.Sprintf(`portal "%s" parameter $%d`, b.Portal, i+1); b.Portal == "" {
				failure.Where = fmt.Sprintf("unnamed portal parameter $%d", i+1)
			}
			return failure
		}
	}
	if err := s.revalidate(prepared); err != nil {
		return err
	}
	binaryResults, ok := spread(b.BinaryResults, len(prepared.Fields))
	if !ok && prepared.Fields != nil {
		return sqlerr.New(sqlerr.ProtocolViolation, "bind message has %d result formats but query has %d columns", len(b.BinaryResults), len(prepared.Fields))
	}
	p := s.newPortal(prepared, values)
	p.layout.Binary = binaryResults
	p.open(b.Portal)
	return nil
}

// spread returns a format for each of count items, or nil if all are text.
func spread(formats []bool, count int) (each []bool, ok bool) {
	switch len(formats) {
	case 0:
		return nil, true
	case 1:
		return slices.Repeat(formats, count), true
	}
	return formats, len(formats) == count
}

func readParameter(t *types.Type, data []byte, binary bool, style *types.Style) (types.Value, error) {
	if err := types.CheckValueLength(len(data)); err != nil {
		return types.Null, err
	}
	switch text := string(data); {
	case data == nil:
		return types.Null, nil
	case binary && t.Rep != types.StrRep && t.Category == types.NumericCategory && len(data) < int(t.Size):
		return types.Null, sqlerr.New(sqlerr.ProtocolViolation, "insufficient data left in message")
	case binary:
		return t.Decode(text)
	default:
		if err := types.CheckEncoding(text); err != nil {
			return types.Null, err
		}
		return t.Parse(style, text)
	}
}
