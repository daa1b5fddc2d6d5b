package sqlmap

import (
	"errors"
	"strconv"
	"sync"

	"github.com/edgewire-db/edgewire/engine"
	"github.com/edgewire-db/edgewire/engine/catalog"
	"github.com/edgewire-db/edgewire/engine/exec"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/vector"
	"github.com/edgewire-db/edgewire/sqlmap/internal/bind"
	"github.com/edgewire-db/edgewire/sqlmap/internal/copyformat"
	"github.com/edgewire-db/edgewire/sqlmap/internal/parse"
)

func (p *portal) copy(n *parse.CopyStmt) (tag string, err error) {
	if n.Filename != "" || n.IsProgram {
		return "", sqlerr.Unsupported("COPY with a file or program on the server").WithHint(`Use STDIN or STDOUT, as psql's \copy does.`)
	}
	if isBackup(n) {
		return p.backup(n)
	}
	query, def, err := p.session.bindEnv().Copy(n)
	if err != nil {
		return "", err
	}
	format, err := copyFormat(n, query.Fields, def)
	if err != nil {
		return "", err
	}
	c, err := p.session.optimize(p.ctx, query)
	if err != nil {
		return "", err
	}
	var rows int64
	if n.IsFrom {
		rows, err = p.copyFrom(c, format, def, n.WhereClause != nil)
	} else {
		rows, err = p.copyTo(c, format)
	}
	return "COPY " + strconv.FormatInt(rows, 10), err
}

func copyFormat(n *parse.CopyStmt, fields []Field, def *catalog.Table) (*copyformat.Format, error) {
	options := make([]copyformat.Option, len(n.Options))
	for i, node := range n.Options {
		given := node.GetDefElem()
		options[i] = copyformat.Option{Name: given.Defname, All: given.Arg.GetAStar() != nil, Location: given.Location}
		if value, ok := parse.ValueText(given.Arg); ok {
			options[i].Value = &value
		}
		if list := given.Arg.GetList(); list != nil {
			if options[i].List = parse.Names(list.Items); def != nil {
				if _, err := bind.Places(def, list.Items); err != nil {
					return nil, err
				}
			}
		}
	}
	columns := make([]copyformat.Column, len(fields))
	for i, field := range fields {
		columns[i] = copyformat.Column{Name: field.Name, Type: field.Type, Mod: field.Mod}
	}
	return copyformat.NewFormat(options, columns, n.IsFrom)
}

func (p *portal) copyFrom(c *compiled, format *copyformat.Format, def *catalog.Table, isFiltered bool) (int64, error) {
	s, request := p.session, p.request()
	if err := s.checkWritable("COPY FROM"); err != nil {
		return 0, err
	}
	// The data cannot be read twice, so whatever could make the statement restart comes first.
	if err := s.tx.Share(p.ctx, def); err != nil {
		return 0, err
	}
	for _, key := range def.ForeignKeys {
		if err := s.tx.Refer(p.ctx, c.catalog.Table(key.Parent)); err != nil {
			return 0, err
		}
	}
	stream, err := s.client.CopyIn(format.IsBinary(), len(c.Fields))
	if err != nil {
		return 0, err
	}
	reader := format.NewSource(stream, def.Name, request.Env.Style)
	defer reader.Close()
	request.Client = reader.Next
	rows, err := p.runPlan(c, request, discard)
	if fault := new(exec.RowError); errors.As(err, &fault) && !isFiltered {
		fault.Err.Where = reader.Where(fault.Row)
	}
	return rows, err
}

func (p *portal) copyTo(c *compiled, format *copyformat.Format) (rows int64, err error) {
	client, request := p.session.client, p.request()
	start := sync.OnceFunc(func() { client.CopyOut(format.IsBinary(), len(c.Fields)) }) // not before the plan is past restarting
	writer, err := format.NewSink(client.CopyData, request.Env.Style)
	if err != nil {
		return 0, err
	}
	_, err = p.runPlan(c, request, func(b *vector.Batch) error {
		start()
		rows += int64(len(b.Sel))
		return writer.Write(b)
	})
	if !errors.Is(err, engine.ErrRestart) {
		start()
	}
	if err != nil {
		return 0, err
	}
	if err := writer.Close(); err != nil {
		return 0, err
	}
	client.CopyDone()
	return rows, nil
}
