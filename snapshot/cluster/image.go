package cluster

import (
	"github.com/apache/arrow/go/v15/arrow"

	"github.com/edgewire-db/edgewire/engine"
	"github.com/edgewire-db/edgewire/engine/catalog"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/store"
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/snapshot/internal/record"
)

func encodeChange(change *engine.Change) (encoded engine.Record, err error) {
	defer sqlerr.Recover(&err)
	return record.Pieces(0, change), nil
}

// decodeState returns the image, with no rows, that a record makes from nothing.
func decodeState(decoder *record.Decoder, state []byte) (*engine.Image, error) {
	change, err := decoder.Decode(state)
	if err != nil {
		return nil, err
	}
	return &engine.Image{Version: &store.Version{Catalog: catalog.Of(change.Catalog)}, Marks: change.Marks}, nil
}

// recoverImage starts a space anew from an image, as from a checkpoint but
// sharing its runs. The catalog passes through a decoder, since its types must be
// the very ones that the decoder gives for later changes.
func recoverImage(e *engine.Engine, oid types.OID, name string, image *engine.Image) (*engine.Recovery, *record.Decoder, error) {
	decoder := &record.Decoder{}
	fresh, err := decodeState(decoder, record.Encode(image.State()))
	if err != nil {
		return nil, nil, err
	}
	for def, rows := range image.Version.Tables {
		if fresh.Version.Catalog.Table(def.OID) != nil {
			fresh.Version = fresh.Version.WithTable(def.OID, rows)
		}
	}
	pages := map[uint32]arrow.Array{}
	for page := uint32(0); int(page)*store.PageVertices < image.Vertices.Limit(); page++ {
		pages[page] = image.Vertices.ExportPage(page)
	}
	recovery, err := e.Recover(name, oid, fresh.Version, pages, fresh.Marks)
	return recovery, decoder, err
}

// outline returns the record of an empty catalog with the options of c.
func outline(c *catalog.Catalog) []byte {
	image := engine.Image{Version: &store.Version{Catalog: catalog.New(*c.Options())}}
	return record.Encode(image.State())
}

// listAbsent shows a space that the node has no replica of in the engine's list, where nobody can open it.
func listAbsent(e *engine.Engine, space spaceEntry) error {
	image, err := decodeState(&record.Decoder{}, space.State)
	if err != nil {
		return err
	}
	recovery, err := e.Recover(space.Name, space.OID, image.Version, nil, nil)
	if err != nil {
		return err
	}
	replica, err := recovery.Follow(encodeChange)
	if err == nil {
		replica.Retire(errStopping)
		replica.List()
	}
	return err
}
