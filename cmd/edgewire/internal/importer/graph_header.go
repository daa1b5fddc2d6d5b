package importer

import (
	"cmp"
	"fmt"
	"regexp"
	"strings"

	"github.com/edgewire-db/edgewire/cmd/edgewire/internal/client"
)

// A header of Gremlin's or Neo4j's is a name, a type or a role, and perhaps a group, a cardinality, [] or options.
var (
	typedHeader = regexp.MustCompile(`^(?s)(.*?):\s*([A-Za-z_]+)\s*(?:\((.*)\))?(\[\])?\s*(?:\{.*\})?$`)
	graphKey    = regexp.MustCompile(`^(?i:~(?:id|from|to))$|^(?i::ID)(?:[({].*)?$|:(?:ID|(?i:START_ID|END_ID))(?:[({].*)?$|(?i::ID)\(.*\)$`)
)

func isGraphKey(header string) bool { return graphKey.MatchString(header) }

var graphRoles = map[string]role{
	"~id": vidRole, "~from": srcRole, "~to": dstRole, "~label": labelRole,
	"id": vidRole, "start_id": srcRole, "end_id": dstRole, "label": labelRole, "type": labelRole, "ignore": ignoredRole,
}

// A float of theirs has 32 bits, but as a real it would not equal the number in the file.
var graphTypes = map[string]string{
	"bool": "boolean", "boolean": "boolean", "byte": "smallint", "short": "smallint", "int": "integer", "integer": "integer", "long": "bigint",
	"float": "double precision", "double": "double precision", "string": "text", "char": "text", "point": "text", "duration": "interval",
	"date": "date", "localtime": "time", "time": "timetz", "localdatetime": "timestamp", "datetime": "timestamptz",
}

// labelSeparator lies between a vertex's labels, and between the elements of a list.
const labelSeparator = ";"

// readGraphHeader gives the fields the roles and types that their headers declare.
func (in *input) readGraphHeader(wanted client.Kind) error {
	in.graphFormat = "Neo4j"
	if in.find("~id") != nil || in.find("~from") != nil {
		in.graphFormat = "Gremlin"
	}
	for _, f := range in.fields {
		if err := in.readGraphField(f); err != nil {
			return err
		}
	}
	kind := client.Tag
	if in.with(srcRole) != nil || in.with(dstRole) != nil {
		kind = client.Edge
	}
	if wanted == client.Plain && in.kind == client.Plain {
		kind = client.Plain
	} else if wanted != "" && in.kind != kind {
		return fmt.Errorf("its header is that of %s, which --%s does not take", map[client.Kind]string{client.Tag: "vertices", client.Edge: "edges"}[kind], wanted)
	}
	in.kind = kind
	for _, f := range in.fields {
		switch {
		case f.role == property || f.role == ignoredRole:
		case kind == client.Plain || kind == client.Edge && f.role == vidRole:
			f.name, f.role = cmp.Or(f.name, strings.Replace(string(f.role), "vid", "id", 1)), property
		case in.with(f.role) != f:
			return fmt.Errorf("it has more than one column like %q; leave one out with :IGNORE", f.header)
		case f.role == vidRole && f.name != "" && f.name != string(vidRole):
			// Neo4j keeps a named id as a property too.
			in.fields = append(in.fields, &field{place: f.place, header: f.header, bare: f.bare, name: f.name})
		}
		if f.role == vidRole && in.name == "" && in.with(labelRole) == nil {
			in.name = f.group
		}
	}
	return nil
}

func (in *input) readGraphField(f *field) error {
	if r, isRole := graphRoles[strings.ToLower(f.header)]; isRole && f.header[0] == '~' {
		f.role, f.name = r, ""
		return nil
	}
	parts := typedHeader.FindStringSubmatch(f.header)
	if parts == nil || strings.HasSuffix(parts[1], `\`) {
		f.name = fold(strings.ReplaceAll(f.bare, `\:`, ":"))
		return nil
	}
	bare, word := strings.ReplaceAll(parts[1], `\:`, ":"), strings.ToLower(parts[2])
	sqlType, isType := graphTypes[word]
	r, isRole := graphRoles[word]
	switch {
	case isRole:
		f.role, f.group = r, parts[3]
	case !isType || bare == "":
		return fmt.Errorf("the header %q has a type that neither Gremlin nor Neo4j has, or no name", f.header)
	case parts[4] != "":
		f.declared, f.listSeparator = sqlType+"[]", labelSeparator
	case word == "date" && in.graphFormat == "Gremlin":
		f.isMoment = true
	default:
		f.declared = sqlType
	}
	f.bare, f.name = cmp.Or(bare, f.header), fold(bare)
	return nil
}
