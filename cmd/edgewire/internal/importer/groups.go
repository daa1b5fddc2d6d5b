package importer

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/edgewire-db/edgewire/cmd/edgewire/internal/cell"
	"github.com/edgewire-db/edgewire/cmd/edgewire/internal/client"
	"github.com/edgewire-db/edgewire/cmd/edgewire/internal/source"
)

// In Neo4j's files an id is unique only in its group, while a VID is unique in the space.
// So if two groups share an id, the VIDs of all get their group's name and this before them.
const groupSeparator = ":"

// separateGroups decides which groups get a prefix: those that an earlier import gave
// one, and those that are new to the space if any of their ids would be ambiguous.
func (j *job) separateGroups(ctx context.Context) error {
	j.prefixed = map[string]bool{}
	hasIntegers := j.catalog.Options.VIDType == "int64"
	for _, in := range j.inputs {
		for _, f := range in.fields {
			if _, isKnown := j.prefixed[f.group]; isKnown || f.group == "" || !f.role.isVID() {
				continue
			}
			if j.prefixed[f.group] = false; j.conn != nil && j.catalog.Options.VIDType != "" && !hasIntegers {
				found, err := j.conn.Rows(ctx, "SELECT FROM graph_vertices WHERE starts_with(vid, "+client.Literal(f.group+groupSeparator)+") LIMIT 1")
				if j.prefixed[f.group] = len(found) > 0; err != nil {
					return err
				}
			}
		}
	}
	groups, settled := map[string][]*input{}, map[string]bool{}
	for _, in := range j.inputs {
		if vid := in.with(vidRole); vid != nil && in.graphFormat == "Neo4j" && !j.prefixed[vid.group] {
			groups[vid.group] = append(groups[vid.group], in)
			isLoaded, err := j.hasRows(ctx, in)
			if settled[vid.group] = settled[vid.group] || isLoaded; err != nil {
				return err
			}
		}
	}
	if len(j.prefixed) == 0 || len(groups) == 0 || len(groups) == 1 && len(j.catalog.Tables) == 0 {
		return nil
	}
	shared := "perhaps some ids"
	if j.conn != nil {
		id, found, err := j.findSharedID(ctx, groups, settled)
		if !found {
			return err
		}
		shared = "the id " + source.Show(id)
	}
	if hasIntegers {
		return fmt.Errorf("id groups share %s, and the space's VIDs are int64, which cannot keep them apart; import into a space with vid_type = text", shared)
	}
	for group := range groups {
		j.prefixed[group] = group != "" && !settled[group]
	}
	j.notes = append(j.notes, fmt.Sprintf("Id groups overlap: they share %s.", shared))
	return nil
}

// hasRows reports whether every tag that a file goes into has vertices already, so that its group is not new.
func (j *job) hasRows(ctx context.Context, in *input) (bool, error) {
	for _, u := range in.tables {
		t := findTable(j.catalog.Tables, client.Tag, u.name)
		if t == nil {
			return false, nil
		}
		if rows, err := j.conn.Rows(ctx, "SELECT FROM "+t.SQL()+" LIMIT 1"); len(rows) == 0 {
			return false, err
		}
	}
	return len(in.tables) > 0, nil
}

// findSharedID has the server compare the ids, which may be too many to hold here.
func (j *job) findSharedID(ctx context.Context, groups map[string][]*input, settled map[string]bool) (id string, found bool, err error) {
	if err := j.conn.Run(ctx, "SAVEPOINT ids; CREATE TEMPORARY TABLE edgewire_ids (number int, is_new boolean, id text)"); err != nil {
		return "", false, err
	}
	_, err = copyFrom(ctx, j.conn, "COPY edgewire_ids FROM STDIN (FORMAT csv)", func(out *bufio.Writer) error {
		for number, group := range slices.Sorted(maps.Keys(groups)) {
			start := strconv.Itoa(number) + "," + strconv.FormatBool(!settled[group]) + ","
			for _, in := range groups[group] {
				place := in.with(vidRole).place
				if err := in.eachRow(ctx, io.Discard, func(row *source.Row) (err error) {
					if row.Fault == nil && row.Cells[place].Form != cell.Null {
						_, err = out.Write(append(source.AppendCSV(append(out.AvailableBuffer(), start...), row.Cells[place], ','), '\n'))
					}
					return err
				}); err != nil {
					return err
				}
			}
		}
		return nil
	})
	if err != nil {
		return "", false, err
	}
	rows, err := j.conn.Rows(ctx, `SELECT id FROM edgewire_ids GROUP BY id HAVING min(number) <> max(number) AND bool_or(is_new)
		UNION ALL SELECT id FROM edgewire_ids WHERE is_new AND id IN (SELECT vid::text FROM graph_vertices WHERE tags <> '{}') ORDER BY 1 LIMIT 1`)
	if err == nil {
		err = j.conn.Run(ctx, "ROLLBACK TO ids")
	}
	if err != nil || len(rows) == 0 {
		return "", false, err
	}
	return rows[0][0], true, nil
}

func (j *job) describeGroups() string {
	var groups []string
	for _, group := range slices.Sorted(maps.Keys(j.prefixed)) {
		if j.prefixed[group] {
			groups = append(groups, source.Show(group+groupSeparator))
		}
	}
	if groups == nil {
		return ""
	}
	return "To keep id groups apart, VIDs are prefixed with " + strings.Join(groups, ", ") + "."
}
