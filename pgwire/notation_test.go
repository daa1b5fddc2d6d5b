package pgwire_test

import (
	"cmp"
	"encoding/binary"
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"github.com/jackc/pgproto3/v2"
)

var (
	optionPattern = regexp.MustCompile(`^(name|portal|types|formats|results|rows|version)=(\S*) *`)
	valuePattern  = regexp.MustCompile(`NULL|"(?:[^"\\]|\\.)*"`)
)

// compose returns the bytes that a line of a script stands for: a verb, options, and then SQL or quoted values.
func compose(line string, startup []string) []byte {
	verb, rest, _ := strings.Cut(line, " ")
	options := map[string]string{}
	for m := optionPattern.FindStringSubmatch(rest); m != nil; m = optionPattern.FindStringSubmatch(rest) {
		options[m[1]], rest = m[2], rest[len(m[0]):]
	}
	name, values := options["name"], quotedValues(rest)
	portal, ofPortal := options["portal"]
	object := byte('S')
	if ofPortal {
		object = 'P'
	}
	execute := &pgproto3.Execute{Portal: portal, MaxRows: append(numbers[uint32](options["rows"]), 0)[0]}
	switch verb {
	case "Query":
		return encode(&pgproto3.Query{String: rest})
	case "Parse":
		return encode(&pgproto3.Parse{Name: name, Query: rest, ParameterOIDs: numbers[uint32](options["types"])})
	case "Bind":
		return encode(&pgproto3.Bind{
			PreparedStatement: name, DestinationPortal: portal, Parameters: values,
			ParameterFormatCodes: numbers[int16](options["formats"]), ResultFormatCodes: numbers[int16](options["results"]),
		})
	case "Describe":
		return encode(&pgproto3.Describe{ObjectType: object, Name: name + portal})
	case "Close":
		return encode(&pgproto3.Close{ObjectType: object, Name: name + portal})
	case "Execute":
		return encode(execute)
	case "Run":
		return encode(&pgproto3.Parse{Query: rest}, &pgproto3.Bind{DestinationPortal: portal}, execute)
	case "Sync":
		return encode(&pgproto3.Sync{})
	case "Flush":
		return encode(&pgproto3.Flush{})
	case "CopyData":
		return encode(&pgproto3.CopyData{Data: values[0]})
	case "CopyDone":
		return encode(&pgproto3.CopyDone{})
	case "CopyFail":
		return encode(&pgproto3.CopyFail{Message: rest})
	case "Message":
		return append([]byte{rest[0]}, withLength(values[0])...)
	case "Bytes":
		return values[0]
	case "Startup":
		for _, value := range values {
			startup = append(startup, string(value))
		}
		version := numbers[uint32](options["version"])
		return startupPacket(version[0]<<16|version[1], startup)
	}
	panic("unknown verb in " + line)
}

func quotedValues(text string) (values [][]byte) {
	for _, quoted := range valuePattern.FindAllString(text, -1) {
		if value, err := strconv.Unquote(quoted); err == nil {
			values = append(values, []byte(value))
		} else {
			values = append(values, nil)
		}
	}
	return values
}

func numbers[T int16 | uint32](list string) (all []T) {
	for _, digits := range strings.FieldsFunc(list, func(r rune) bool { return r == ',' || r == '.' }) {
		n, _ := strconv.Atoi(digits)
		all = append(all, T(n))
	}
	return all
}

var bareReplies = map[byte]string{
	'1': "Parsed", '2': "Bound", '3': "Closed", 'n': "NoData", 's': "Suspended", 'I': "Empty", 'c': "CopyDone", 'K': "Key", 'R': "Authenticated",
}

// render writes a server's message as a line, without what differs from one server to the next.
func render(kind byte, body []byte) (string, error) {
	switch kind {
	case 'Z':
		return "Ready " + string(body), nil
	case 'C':
		return "Complete " + strings.TrimSuffix(string(body), "\x00"), nil
	case 'd':
		return fmt.Sprintf("CopyData %q", body), nil
	case 'G':
		return fmt.Sprintf("CopyIn %x", body), nil
	case 'H':
		return fmt.Sprintf("CopyOut %x", body), nil
	case 'v':
		return fmt.Sprintf("Negotiate %x %q", body[:8], body[8:]), nil
	case 'A':
		return fmt.Sprintf("Notification %q", strings.Split(string(body[4:]), "\x00")[:2]), nil
	case 'S':
		words := strings.Split(string(body), "\x00")
		if words[0] == "server_version" {
			words[1], _, _ = strings.Cut(words[1], ".")
		}
		return fmt.Sprintf("Status %s %q", words[0], words[1]), nil
	case 't':
		oids := make([]uint32, binary.BigEndian.Uint16(body))
		_, err := binary.Decode(body[2:], binary.BigEndian, oids)
		return fmt.Sprint("Parameters ", oids), err
	case 'T':
		return renderFields(body)
	case 'D':
		return renderRow(body)
	case 'E', 'N':
		return renderError(body)
	}
	if line, ok := bareReplies[kind]; ok {
		return line, nil
	}
	return "", fmt.Errorf("unknown message %q", kind)
}

func renderFields(body []byte) (string, error) {
	var m pgproto3.RowDescription
	err := m.Decode(body)
	line := "Fields"
	for _, f := range m.Fields {
		line += fmt.Sprintf(" %s(type=%d size=%d", f.Name, f.DataTypeOID, f.DataTypeSize)
		if f.TypeModifier != -1 {
			line += fmt.Sprint(" mod=", f.TypeModifier)
		}
		if f.TableOID != 0 {
			line += fmt.Sprint(" column=", f.TableAttributeNumber)
		}
		line += []string{")", " binary)"}[f.Format]
	}
	return line, err
}

func renderRow(body []byte) (string, error) {
	var m pgproto3.DataRow
	err := m.Decode(body)
	line := "Row"
	for _, value := range m.Values {
		if value == nil {
			line += " NULL"
		} else {
			line += fmt.Sprintf(" %q", value)
		}
	}
	return line, err
}

func renderError(body []byte) (string, error) {
	var m pgproto3.ErrorResponse
	err := m.Decode(body)
	line := m.Severity + " " + m.Code + " " + m.Message
	if m.Position != 0 {
		line += fmt.Sprint(" | position ", m.Position)
	}
	if m.ConstraintName != "" {
		line += " | constraint " + m.ConstraintName + " of " + m.TableName
	}
	if strings.HasPrefix(m.Where, "COPY") || m.Routine == "RevalidateCachedQuery" {
		line += " | " + cmp.Or(m.Where, m.Routine)
	}
	return line, err
}
