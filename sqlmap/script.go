package sqlmap

import (
	"context"
	"io"
	"strings"

	"github.com/edgewire-db/edgewire/engine"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/engine/vector"
)

// Run runs statements in a space as the superuser, in one transaction, and discards their results.
func (d *Database) Run(ctx context.Context, space, sql string) error {
	ctx, terminate := context.WithCancelCause(ctx)
	defer terminate(nil)
	s, err := d.Connect(ctx, Startup{User: engine.Superuser, Space: space, Terminate: terminate}, absentClient{})
	if err != nil {
		return err
	}
	defer s.Close()
	return s.Query(sql)
}

type absentClient struct{}

func (absentClient) Describe(Layout)                                {}
func (absentClient) Rows(Layout, *types.Style, *vector.Batch) error { return nil }
func (absentClient) Complete(string)                                {}
func (absentClient) Suspend()                                       {}
func (absentClient) Empty()                                         {}
func (absentClient) Notice(string, *sqlerr.Error)                   {}
func (absentClient) CopyIn(bool, int) (io.Reader, error)            { return strings.NewReader(""), nil }
func (absentClient) CopyOut(bool, int)                              {}
func (absentClient) CopyData([]byte) error                          { return nil }
func (absentClient) CopyDone()                                      {}
