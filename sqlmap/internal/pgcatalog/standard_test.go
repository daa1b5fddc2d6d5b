package pgcatalog

import (
	"strings"
	"testing"

	"github.com/edgewire-db/edgewire/engine/catalog"
)

func TestEveryColumnHasAType(t *testing.T) {
	for _, r := range systemRelations() {
		for _, c := range r.Columns {
			if c.Type == nil {
				t.Errorf("%s.%s has no type", r.Name, c.Name)
			}
		}
	}
}

func TestEveryDefinitionHasARelation(t *testing.T) {
	var names []string
	for name := range providers {
		names = append(names, name)
	}
	for line := range strings.Lines(viewsText) {
		if name, ok := strings.CutPrefix(strings.TrimSpace(line), "-- "); ok {
			names = append(names, name)
		}
	}
	for _, name := range names {
		key := catalog.Name{Namespace: catalog.RelationNames, Name: name}
		if key.Schema = when(strings.HasPrefix(name, "pg_"), catalog.SystemSchema, catalog.InformationSchema); Lookup(key) == nil {
			t.Errorf("no relation is named %s", name)
		}
	}
}
