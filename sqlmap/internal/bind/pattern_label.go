package bind

import (
	"slices"

	"github.com/edgewire-db/edgewire/engine/catalog"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/sqlmap/internal/parse"
)

func (env *Env) labelled(kind catalog.Kind, label string) *catalog.Table {
	namespace := map[catalog.Kind]catalog.Namespace{catalog.Tag: catalog.TagLabels, catalog.Edge: catalog.EdgeLabels}[kind]
	def, _ := env.Catalog.Lookup(catalog.Name{Namespace: namespace, Name: label}).(*catalog.Table)
	return def
}

// checkLabel ensures that every name in a label expression, which may be nil, is a label of the given kind.
func (b *binder) checkLabel(label *parse.Label, kind catalog.Kind) error {
	if label == nil {
		return nil
	}
	if label.Op == 0 {
		err := b.checkLabelName(label.Ident, kind)
		if err == nil {
			b.need(catalog.Select, b.labelled(kind, label.Name))
		}
		return err
	}
	for _, arg := range label.Args {
		if err := b.checkLabel(arg, kind); err != nil {
			return err
		}
	}
	return nil
}

// checkLabelName ensures that a label exists and may be read. Its error tells of no label that may not.
func (env *Env) checkLabelName(label parse.Ident, kind catalog.Kind) error {
	if def := env.labelled(kind, label.Name); def != nil {
		return sqlerr.Locate(env.checkLabelled(def), label.Location)
	}
	nouns := map[catalog.Kind]string{catalog.Tag: "tag", catalog.Edge: "edge"}
	err := sqlerr.New(sqlerr.UndefinedObject, `%s label "%s" does not exist`, nouns[kind], label.Name).At(label.Location)
	if other := env.labelled(catalog.Tag+catalog.Edge-kind, label.Name); other != nil && env.checkLabelled(other) == nil {
		err.Detail = "There is " + map[catalog.Kind]string{catalog.Tag: "a tag", catalog.Edge: "an edge type"}[other.Kind] + " with that label."
	}
	var labels []string
	for _, def := range env.Shown(env.Catalog.Labelled(kind)) {
		labels = append(labels, def.Label)
	}
	return suggestNearest(err, label.Name, labels)
}

// suggestNearest adds a hint at the name that is spelled most like one that was not found.
func suggestNearest(err *sqlerr.Error, written string, names []string) error {
	const longestCompared = 128 // an algorithm's names are text, of any length
	if len(names) == 0 || len(written) > longestCompared {
		return err
	}
	return err.WithHint(`Perhaps you meant "%s".`, slices.MinFunc(names, func(a, b string) int { return editDistance(written, a) - editDistance(written, b) }))
}

// accepts reports whether an element that has just one label satisfies an expression, which may be nil.
func accepts(label *parse.Label, name string) bool {
	holds := func(arg *parse.Label) bool { return accepts(arg, name) }
	switch {
	case label == nil || label.Op == '%':
		return true
	case label.Op == '!':
		return !holds(label.Args[0])
	case label.Op == '|':
		return slices.ContainsFunc(label.Args, holds)
	case label.Op == '&':
		return !slices.ContainsFunc(label.Args, func(arg *parse.Label) bool { return !holds(arg) })
	}
	return label.Name == name
}

// wantedNames appends the names that an expression asks for, and not against, in the order written.
func wantedNames(names []string, label *parse.Label, negated bool) []string {
	if label.Op == 0 && !negated && !slices.Contains(names, label.Name) {
		return append(names, label.Name)
	}
	for _, arg := range label.Args {
		names = wantedNames(names, arg, negated != (label.Op == '!'))
	}
	return names
}

// anyOf returns the tags of an expression that asks for one or more of them, and otherwise false.
func (b *binder) anyOf(label *parse.Label) (tags []*catalog.Table, ok bool) {
	switch label.Op {
	case 0:
		return []*catalog.Table{b.labelled(catalog.Tag, label.Name)}, true
	case '%':
		return b.readable(b.Catalog.Labelled(catalog.Tag)), true
	case '|':
		for _, arg := range label.Args {
			more, ok := b.anyOf(arg)
			if tags = append(tags, more...); !ok {
				return nil, false
			}
		}
		return tags, true
	}
	return nil, false
}
