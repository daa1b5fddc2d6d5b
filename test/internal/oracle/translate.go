package oracle

import (
	"cmp"
	"fmt"
	"regexp"
	"strings"
)

const (
	name       = `((?:\w+|"[^"]+")(?:\.(?:\w+|"[^"]+"))?)`
	ifNotExist = `(IF NOT EXISTS )?`
	list       = `(?:\((.*)\))?`
)

// statement compiles a pattern in which a space stands for any white space.
func statement(pattern string) *regexp.Regexp {
	return regexp.MustCompile(`(?is)^\s*` + strings.ReplaceAll(pattern, " ", `\s+`) + `\s*;?\s*$`)
}

var (
	createSpace = statement(`CREATE (?:SPACE|DATABASE) (\w+)\s*(?:\(\s*vid_type\s*=\s*'?(int64|text|fixed_string\(\d+\))'?\s*\))?`)
	dropSpace   = statement(`DROP (?:SPACE|DATABASE) (IF EXISTS )?(\w+)`)
	createTag   = statement(`CREATE TAG ` + ifNotExist + name + `\s*` + list)
	createEdge  = statement(`CREATE EDGE ` + ifNotExist + name + `(?: FROM ` + name + ` TO ` + name + `)?\s*` + list)
	dropOrAlter = statement(`(DROP|ALTER) (?:TAG|EDGE) (.*)`)

	vidTypeNames = strings.NewReplacer("int64", "bigint", "fixed_string", "varchar")
)

// Translate gives PostgreSQL's form of one statement that runs in the given
// space. It knows CREATE SPACE with vid_type as its only option, DROP SPACE,
// and CREATE, ALTER and DROP of tags and edge types. Any other statement comes
// back as it is.
func (s *Server) Translate(space, sql string) string {
	vid := cmp.Or(s.vidTypes[space], "bigint")
	if m := createSpace.FindStringSubmatch(sql); m != nil {
		created := strings.ToLower(m[1])
		if _, exists := s.vidTypes[created]; !exists || s.dropped[created] { // or else the statement fails
			s.vidTypes[created], s.dropped[created] = vidTypeNames.Replace(strings.ToLower(m[2])), false
		}
		return s.createDatabase(created)
	}
	if m := dropSpace.FindStringSubmatch(sql); m != nil {
		s.dropped[strings.ToLower(m[2])] = true
		return "DROP DATABASE " + m[1] + s.database(strings.ToLower(m[2]))
	}
	if m := createTag.FindStringSubmatch(sql); m != nil {
		return fmt.Sprintf("CREATE TABLE %s%s (vid %s PRIMARY KEY%s)", m[1], m[2], vid, prefixed(", ", m[3]))
	}
	if m := createEdge.FindStringSubmatch(sql); m != nil {
		return fmt.Sprintf("CREATE TABLE %s%s (src %s, dst %s, rank bigint NOT NULL DEFAULT 0%s, PRIMARY KEY (src, dst, rank))",
			m[1], m[2], vid+prefixed(" REFERENCES ", m[3]), vid+prefixed(" REFERENCES ", m[4]), prefixed(", ", m[5]))
	}
	if m := dropOrAlter.FindStringSubmatch(sql); m != nil {
		return m[1] + " TABLE " + m[2]
	}
	return sql
}

// prefixed returns prefix and text, or nothing if text is blank.
func prefixed(prefix, text string) string {
	if strings.TrimSpace(text) == "" {
		return ""
	}
	return prefix + text
}
