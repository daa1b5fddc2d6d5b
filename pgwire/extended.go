package pgwire

import (
	"cmp"

	"github.com/jackc/pgproto3/v2"

	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/sqlmap"
)

func (c *conn) parse(m *pgproto3.Parse) error {
	if err := c.session.Prepare(m.Name, m.Query, m.ParameterOIDs); err != nil {
		return err
	}
	c.send(&pgproto3.ParseComplete{})
	return nil
}

func (c *conn) bind(m *pgproto3.Bind) error {
	values, badValues := binaryFormats(m.ParameterFormatCodes)
	results, badResults := binaryFormats(m.ResultFormatCodes)
	if err := cmp.Or(badValues, badResults); err != nil {
		return err
	}
	binding := sqlmap.Binding{Portal: m.DestinationPortal, Statement: m.PreparedStatement, Values: m.Parameters, BinaryValues: values, BinaryResults: results}
	if err := c.session.Bind(binding); err != nil {
		return err
	}
	c.send(&pgproto3.BindComplete{})
	return nil
}

func binaryFormats(codes []int16) ([]bool, error) {
	formats := make([]bool, len(codes))
	for i, code := range codes {
		if formats[i] = code == pgproto3.BinaryFormat; !formats[i] && code != pgproto3.TextFormat {
			return nil, sqlerr.New(sqlerr.InvalidParameterValue, "unsupported format code: %d", code)
		}
	}
	return formats, nil
}

func (c *conn) describe(m *pgproto3.Describe) error {
	switch m.ObjectType {
	case 'P':
		layout, err := c.session.DescribePortal(m.Name)
		if err == nil {
			c.Describe(layout)
		}
		return err
	case 'S':
		statement, err := c.session.DescribeStatement(m.Name)
		if statement == nil {
			return err
		}
		oids := make([]uint32, len(statement.Params))
		for i, t := range statement.Params {
			oids[i] = uint32(t.OID)
		}
		c.send(&pgproto3.ParameterDescription{ParameterOIDs: oids})
		if err == nil {
			c.Describe(sqlmap.Layout{Fields: statement.Fields})
		}
		return err
	}
	return sqlerr.New(sqlerr.ProtocolViolation, "invalid DESCRIBE message subtype %d", m.ObjectType)
}

func (c *conn) close(m *pgproto3.Close) error {
	switch m.ObjectType {
	case 'P':
		c.session.ClosePortal(m.Name)
	case 'S':
		c.session.CloseStatement(m.Name)
	default:
		return sqlerr.New(sqlerr.ProtocolViolation, "invalid CLOSE message subtype %d", m.ObjectType)
	}
	c.send(&pgproto3.CloseComplete{})
	return nil
}
