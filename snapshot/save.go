package snapshot

import (
	"bytes"
	"context"
	"crypto/sha256"
	"io"
	"slices"
	"weak"

	"github.com/edgewire-db/edgewire/csr"
	"github.com/edgewire-db/edgewire/engine"
	"github.com/edgewire-db/edgewire/engine/catalog"
	"github.com/edgewire-db/edgewire/engine/store"
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/engine/vector"
	"github.com/edgewire-db/edgewire/snapshot/internal/arrowfile"
	"github.com/edgewire-db/edgewire/snapshot/internal/record"
)

// checkpoint is a manifest, and which run in memory each of its files holds.
type checkpoint struct {
	manifest
	// The keys are weak so that a run that is merged away does not wait for the next checkpoint to be freed.
	runs map[weak.Pointer[store.Run]]savedRun
}

type savedRun struct {
	runEntry
	// deleted identifies the deletions, since those of a run only grow.
	deleted int
	pages   csr.Set
}

// saver writes what an image has that the last checkpoint lacks.
type saver struct {
	ctx   context.Context
	space types.OID
	put   func(name string, write content) (fileEntry, error)
	last  *checkpoint
	next  checkpoint
	// used holds the pages of VIDs that any run needs, and suspect those that a new one does.
	used, suspect csr.Set
}

// save returns the checkpoint of an image. It keeps the last one's log, and does not write the manifest.
func (s *saver) save(image *engine.Image) (*checkpoint, error) {
	s.next = checkpoint{s.last.manifest, map[weak.Pointer[store.Run]]savedRun{}}
	s.next.Tables, s.next.Pages = nil, nil
	s.next.State = record.Encode(image.State())
	for def, rows := range image.Version.Tables {
		if image.Version.Catalog.IsTemporary(def) || len(rows.Parts) == 0 {
			continue
		}
		table := tableEntry{OID: def.OID, Name: def.Name}
		for _, part := range rows.Parts {
			run, err := s.savePart(def, part)
			if err != nil {
				return nil, err
			}
			table.Runs = append(table.Runs, run)
		}
		s.next.Tables = append(s.next.Tables, table)
	}
	for number := range s.used.All() {
		page, err := s.savePage(image.Vertices, number)
		if err != nil {
			return nil, err
		}
		s.next.Pages = append(s.next.Pages, page)
	}
	next := s.next // a copy, or the checkpoint would keep all earlier ones alive
	return &next, nil
}

func (s *saver) write(write content) (fileEntry, error) {
	if s.ctx.Err() != nil {
		return fileEntry{}, context.Cause(s.ctx)
	}
	return s.put(s.next.newName(s.space, "arrow"), write)
}

func (s *saver) savePart(def *catalog.Table, part store.Part) (_ runEntry, err error) {
	key := weak.Make(part.Run)
	saved, found := s.last.runs[key]
	if !found {
		if saved.Rows, err = s.write(func(w io.Writer) error { return arrowfile.WriteRun(w, def, part.Run) }); err != nil {
			return runEntry{}, err
		}
		saved.pages = part.Run.Pages()
		s.suspect = union(s.suspect, saved.pages)
	}
	if deleted := part.Deleted.Len(); deleted != saved.deleted {
		saved.deleted = deleted
		saved.Deleted, err = s.write(func(w io.Writer) error { return arrowfile.WritePositions(w, part.Deleted.Positions()) })
	}
	s.next.runs[key], s.used = saved, union(s.used, saved.pages)
	return saved.runEntry, err
}

func union(set, more csr.Set) csr.Set {
	set = vector.Extend(set, len(more))
	set.Union(more)
	return set
}

// savePage writes a page of VIDs if it has changed in a way that matters. The
// ids of an old run keep their VIDs for as long as it lives, so only a new run can need that.
func (s *saver) savePage(vertices *store.Vertices, number uint32) (page pageEntry, err error) {
	if at, found := slices.BinarySearchFunc(s.last.Pages, number, func(p pageEntry, n uint32) int { return int(p.Number) - int(n) }); found {
		if page = s.last.Pages[at]; !s.suspect.Has(number) {
			return page, nil
		}
	}
	var file bytes.Buffer
	if err := arrowfile.WriteList(&file, "vid", vertices.ExportPage(number)); err != nil {
		return page, err
	}
	if digest := sha256.Sum256(file.Bytes()); !bytes.Equal(digest[:], page.SHA256) {
		page = pageEntry{Number: number, SHA256: digest[:]}
		page.VIDs, err = s.write(bytesOf(file.Bytes()))
	}
	return page, err
}
