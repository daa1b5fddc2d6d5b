package cluster

import (
	"context"
	"fmt"
	"io"
	"net/http"
	"strconv"

	"github.com/edgewire-db/edgewire/engine"
	"github.com/edgewire-db/edgewire/engine/catalog"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/snapshot"
	"github.com/edgewire-db/edgewire/snapshot/internal/record"
)

// Backup is snapshot.Backup for all spaces of the cluster, whichever nodes keep them.
func (n *Node) Backup(ctx context.Context, e *engine.Engine, w io.Writer) error {
	s, spaces, archive := n.survey(ctx), e.Spaces(), snapshot.NewArchive(w)
	if err := archive.AddRoot(spaces, e.LastOID()); err != nil {
		return err
	}
	for _, space := range spaces {
		if err := n.fetch(ctx, s, space, "archive", archive.AddArchive); err != nil {
			return err
		}
	}
	return archive.Close()
}

// Catalog implements engine.Cluster.
func (n *Node) Catalog(ctx context.Context, name string) (c *catalog.Catalog, err error) {
	space, err := n.engine.Find(name)
	if err != nil {
		return nil, err
	}
	err = n.fetch(ctx, n.survey(ctx), space, "state", func(r io.Reader) error {
		state, err := io.ReadAll(r)
		if err != nil {
			return err
		}
		image, err := decodeState(&record.Decoder{}, state)
		if err == nil {
			c = image.Version.Catalog
		}
		return err
	})
	return c, err
}

// fetch reads a space, in some form, from its leader or else from the replica that has applied the most. That may be this node's.
func (n *Node) fetch(ctx context.Context, s survey, space *engine.Space, form string, read func(io.Reader) error) error {
	source, best := s.leader(space.OID())
	for id, status := range s {
		if r := status.Replicas[space.OID()]; r.IsReady && r.Applied > best.Applied {
			source, best = id, r
		}
	}
	if source == "" {
		return sqlerr.New(sqlerr.ObjectNotInPrerequisiteState, `could not read space "%s", because none of its nodes serves it`, space.Name())
	}
	body, err := n.get(ctx, n.routes.to(source), fmt.Sprintf("/spaces/%d/%s", space.OID(), form))
	if err == nil {
		defer body.Close()
		err = read(body)
	}
	if err == nil {
		return nil
	} else if ctx.Err() != nil {
		return context.Cause(ctx)
	}
	return sqlerr.New(sqlerr.IOError, `could not read space "%s" from %s: %v`, space.Name(), s[source].Address, err)
}

// serveImage answers with a space as it is now, in the form that write gives it.
func (n *Node) serveImage(write func(context.Context, io.Writer, types.OID, *engine.Image) error) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		oid, _ := strconv.ParseUint(r.PathValue("oid"), 10, 32)
		g := n.view().groups[types.OID(oid)]
		if g == nil || !g.isReady() {
			http.NotFound(w, r)
			return
		}
		image := g.machine.space().Copy()
		defer image.Release()
		if write(r.Context(), w, types.OID(oid), image) != nil {
			panic(http.ErrAbortHandler) // which keeps the part that was sent from passing for the whole
		}
	}
}

func writeArchive(ctx context.Context, w io.Writer, oid types.OID, image *engine.Image) error {
	archive := snapshot.NewArchive(w)
	if err := archive.AddSpace(ctx, oid, image); err != nil {
		return err
	}
	return archive.Close()
}

func writeState(_ context.Context, w io.Writer, _ types.OID, image *engine.Image) error {
	_, err := w.Write(record.Encode(image.State()))
	return err
}
