package importer

import (
	"context"
	"errors"
	"io"
	"slices"
	"strings"

	"github.com/edgewire-db/edgewire/cmd/edgewire/internal/cell"
	"github.com/edgewire-db/edgewire/cmd/edgewire/internal/client"
	"github.com/edgewire-db/edgewire/cmd/edgewire/internal/source"
)

const (
	// firstRows is how many rows a first attempt infers types from.
	firstRows = 2000
	// maxLabels keeps a column of ids, taken for labels, from making a table of each row.
	maxLabels = 10000
)

// usage is a table that a file's rows go into.
type usage struct {
	name string
	rows int64
	// isUsed says, by place, which columns have a value in those rows.
	isUsed []bool
}

// survey looks at the files' values: all of them, or the first ones where that may do.
func (j *job) survey(ctx context.Context, isWhole bool) error {
	j.Meter.Start("Reading", j.size())
	j.isSurveyed = true
	for _, in := range j.inputs {
		if !in.isSurveyed {
			if err := j.surveyInput(ctx, in, isWhole || in.label != nil); err != nil {
				return err
			}
		}
		j.isSurveyed = j.isSurveyed && in.isSurveyed
	}
	return nil
}

func (j *job) surveyInput(ctx context.Context, in *input, isWhole bool) error {
	in.rows, in.tables = 0, nil
	for _, f := range in.fields {
		f.profile = cell.Profile{}
	}
	byName := map[string]*usage{}
	use := func(name string) *usage {
		if byName[name] == nil {
			u := &usage{name: strings.Clone(name), isUsed: make([]bool, len(in.Columns))}
			byName[u.name], in.tables = u, append(in.tables, u)
		}
		return byName[name]
	}
	if in.label == nil {
		use(in.name)
	}
	var names []string
	err := in.eachRow(ctx, j.Meter, func(row *source.Row) error {
		if names = in.tableNames(row, names[:0], j.Name); row.Fault != nil {
			if j.Rejects != nil {
				return nil
			}
			return in.Explain(row.Line, row.Fault)
		}
		if in.rows++; in.rows > firstRows && !isWhole {
			return errEnough
		}
		for _, name := range names {
			u := use(name)
			for place, c := range row.Cells {
				u.isUsed[place] = u.isUsed[place] || c.Form != cell.Null
			}
			if u.rows++; len(in.tables) > maxLabels {
				return in.Explain(row.Line, &source.Fault{Column: in.label.place, Value: name, Err: errors.New("is one label too many")})
			}
		}
		for _, f := range in.fields {
			if c := row.Cells[f.place]; (c.Text != "" || !in.QuotesAll) && (c.Form != cell.Exact || !strings.HasSuffix(f.declared, "]")) {
				f.profile.Observe(c, row.Line)
			}
		}
		return nil
	})
	in.conventions = cell.Conventions{Decimal: j.Decimal, Order: j.DateOrder, HasSemicolons: in.Delimiter == ';'}
	for _, f := range in.fields {
		in.conventions.Learn(&f.profile)
	}
	if in.isSurveyed = err == nil; err == errEnough {
		return nil
	}
	return err
}

var errEnough = errors.New("enough rows were read")

// eachRow makes a pass over the file.
func (in *input) eachRow(ctx context.Context, meter io.Writer, visit func(*source.Row) error) error {
	rows, err := in.Rows(ctx, meter)
	if err != nil {
		return err
	}
	defer rows.Close()
	for {
		row, err := rows.Next()
		if err == nil {
			err = visit(row)
		}
		if err == io.EOF {
			return nil
		} else if err != nil {
			return err
		}
	}
}

// tableNames appends the tables that a row goes into, or gives it a fault. A tag named by a flag is added to a vertex's own.
func (in *input) tableNames(row *source.Row, names []string, flagged string) []string {
	if row.Fault != nil || in.label == nil {
		return append(names, in.name)
	}
	add := func(name string) {
		if name = strings.TrimSpace(name); name != "" && !slices.ContainsFunc(names, func(other string) bool { return fold(other) == fold(name) }) {
			names = append(names, name)
		}
	}
	if labels := row.Cells[in.label.place].Text; in.kind == client.Tag {
		for label := range strings.SplitSeq(labels, labelSeparator) {
			add(label)
		}
		add(flagged)
	} else {
		add(labels)
	}
	if len(names) == 0 {
		add(in.name)
	}
	if len(names) == 0 {
		row.Fault = &source.Fault{Column: in.label.place, Err: errors.New("is no label; name a table for such rows with --" + string(in.kind))}
	}
	return names
}
