package importer

import (
	"fmt"
	"slices"
	"strings"

	"github.com/edgewire-db/edgewire/cmd/edgewire/internal/cell"
	"github.com/edgewire-db/edgewire/cmd/edgewire/internal/client"
	"github.com/edgewire-db/edgewire/cmd/edgewire/internal/source"
)

// report prints the summary. That of a dry run is valid SQL.
func (j *job) report(p *plan) {
	say := func(line string) {
		if j.DryRun && line != "" {
			line = "-- " + strings.NewReplacer("\n", " ", "\r", " ").Replace(line)
		}
		if line != "" {
			fmt.Fprintln(j.Out, line)
		}
	}
	for _, in := range j.inputs {
		say(in.describe())
		for _, remark := range slices.Concat(in.remarks, in.describeValues(p.routesOf(in))) {
			say("  " + remark)
		}
	}
	for _, note := range append(j.notes, j.describeGroups()) {
		say(note)
	}
	if j.DryRun {
		for _, sql := range p.definitions() {
			fmt.Fprintln(j.Out, sql+";")
		}
		for _, r := range p.routes {
			r.target.loaded += r.usage.rows
		}
	}
	for _, line := range summary(p.targets, j.rejects) {
		say(line)
	}
	isDangling := func(in *input) bool { return in.kind == client.Edge && !j.addsVertices(in) }
	if !j.hasTags() && slices.ContainsFunc(j.inputs, isDangling) {
		say("The space has no tags, and patterns match an edge only if its ends are vertices. Import them, or use --add-vertices.")
	}
}

func (in *input) describe() string {
	parts := append([]string{in.Describe()}, in.Notes...)
	if in.graphFormat != "" {
		parts = append(parts, in.graphFormat+" header")
	}
	for _, r := range keyRoles[in.kind] {
		if f := in.with(r); f != nil && !in.IsHeaderless && f.header != string(r) {
			parts = append(parts, fmt.Sprintf("%s from %s", r, source.Show(f.header)))
		}
	}
	return in.Name + ": " + strings.Join(parts, ", ")
}

var styleNames = map[cell.Style]string{
	cell.Comma: "numbers with a decimal comma", cell.DayFirst: "dates with the day first", cell.MonthFirst: "dates with the month first", cell.YearFirst: "dates with the year first",
}

// describeValues says how columns were read, where that may come as a surprise.
func (in *input) describeValues(routes []*route) (remarks []string) {
	for _, r := range routes {
		for _, b := range r.bindings {
			remark := ""
			if spoiler, found := b.profile.Spoiler(); b.IsVID && b.IsInferred && found && b.Kind == cell.Text && b.prefix == "" {
				remark = fmt.Sprintf("VIDs are text because of %s on line %d.", source.Show(spoiler.Text), spoiler.Line)
			} else if b.IsInferred && !b.IsVID && found && b.Kind == cell.Text {
				remark = fmt.Sprintf("Column %s is text because of %s on line %d. See --null and --type.", client.Readable(b.name), source.Show(spoiler.Text), spoiler.Line)
			} else if style := styleNames[b.Style]; style != "" && b.profile.HasStyle() {
				remark = fmt.Sprintf("Column %s has %s.", client.Readable(b.name), style)
			}
			if remark != "" && !slices.Contains(remarks, remark) {
				remarks = append(remarks, remark)
			}
		}
	}
	return remarks
}

// summary says what each table got.
func summary(targets []*target, rejected *rejects) (lines []string) {
	verb, totals := "Loaded", map[client.Kind]int64{}
	if rejected.DryRun {
		verb = "Would load"
	}
	for _, t := range targets {
		line := fmt.Sprintf("%s %s into %s", verb, t.Kind.Describe(t.loaded), t)
		if t.isNew {
			line += " (new)"
		}
		if t.skipped > 0 {
			line += ", and passed over " + client.Count(t.skipped, "duplicate", "duplicates")
		}
		if t.addedVertices > 0 {
			line += ", and added their ends as " + client.Count(t.addedVertices, "tagless vertex", "tagless vertices")
		}
		lines, totals[t.Kind] = append(lines, line+"."), totals[t.Kind]+t.loaded
	}
	if len(targets) > 1 && totals[client.Plain] == 0 {
		lines = append(lines, fmt.Sprintf("In all: %s in tags, and %s.", client.Count(totals[client.Tag], "row", "rows"), client.Edge.Describe(totals[client.Edge])))
	}
	if rejected.count > 0 {
		lines = append(lines, "Rejected "+client.Plain.Describe(rejected.count)+".")
	}
	return lines
}
