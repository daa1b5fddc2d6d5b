package access

import (
	"iter"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/edgewire-db/edgewire/engine/catalog"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/types"
)

// letters has the letter of each privilege in an aclitem, and names its keyword.
const letters = "arwdDxtXUCTc"

var names = strings.Fields("INSERT SELECT UPDATE DELETE TRUNCATE REFERENCES TRIGGER EXECUTE USAGE CREATE TEMPORARY CONNECT")

// Named returns the privilege with a keyword, or 0.
func Named(word string) catalog.Privileges {
	if word = strings.ToUpper(word); word == "TEMP" {
		return catalog.Temporary
	}
	if at := slices.Index(names, word); at >= 0 {
		return 1 << at
	}
	return 0
}

// Each yields the members of a set of privileges, with their keywords.
func Each(set catalog.Privileges) iter.Seq2[catalog.Privileges, string] {
	return func(yield func(catalog.Privileges, string) bool) {
		for i, name := range names {
			if set&(1<<i) != 0 && !yield(1<<i, name) {
				return
			}
		}
	}
}

var (
	plainName = regexp.MustCompile(`^\w+$`)
	itemForm  = regexp.MustCompile(`^("(?:[^"]|"")*"|[^="]*)=((?:[` + letters + `]\*?)*)/("(?:[^"]|"")*"|[^"]+)$`)
)

// Item writes a grant as an aclitem: grantee=privileges/grantor.
func Item(roles *catalog.Catalog, g catalog.Grant) string {
	name := func(role types.OID) string {
		if role == catalog.Public {
			return ""
		}
		if name := RoleName(roles, role); !plainName.MatchString(name) {
			return `"` + strings.ReplaceAll(name, `"`, `""`) + `"`
		}
		return RoleName(roles, role)
	}
	text := []byte(name(g.Grantee) + "=")
	for i := range len(letters) {
		if g.Privileges&(1<<i) != 0 {
			text = append(text, letters[i])
		}
		if g.Options&(1<<i) != 0 {
			text = append(text, '*')
		}
	}
	return string(text) + "/" + name(g.Grantor)
}

// ParseItem undoes Item.
func ParseItem(roles *catalog.Catalog, text string) (g catalog.Grant, err error) {
	parts := itemForm.FindStringSubmatch(text)
	if parts == nil {
		return g, sqlerr.New(sqlerr.InvalidTextRepresentation, `invalid input syntax for type aclitem: "%s"`, text)
	}
	var last catalog.Privileges
	for _, letter := range parts[2] {
		if letter == '*' {
			g.Options |= last
		} else {
			last = 1 << strings.IndexRune(letters, letter)
			g.Privileges |= last
		}
	}
	if g.Grantee, err = roleIn(roles, parts[1]); err == nil {
		g.Grantor, err = roleIn(roles, parts[3])
	}
	return g, err
}

func roleIn(roles *catalog.Catalog, name string) (types.OID, error) {
	if name == "" {
		return catalog.Public, nil
	} else if name[0] == '"' {
		name = strings.ReplaceAll(name[1:len(name)-1], `""`, `"`)
	}
	role, err := FindRole(roles, name)
	if err == nil {
		return role.OID, nil
	}
	if dropped, notNumber := strconv.ParseUint(name, 10, 32); notNumber == nil {
		return types.OID(dropped), nil
	}
	return 0, err
}
