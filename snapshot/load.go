package snapshot

import (
	"errors"
	"fmt"
	"io"
	"weak"

	"github.com/apache/arrow/go/v15/arrow"

	"github.com/edgewire-db/edgewire/engine"
	"github.com/edgewire-db/edgewire/engine/catalog"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/store"
	"github.com/edgewire-db/edgewire/snapshot/internal/arrowfile"
	"github.com/edgewire-db/edgewire/snapshot/internal/record"
	"github.com/edgewire-db/edgewire/snapshot/internal/vfs"
	"github.com/edgewire-db/edgewire/snapshot/internal/wal"
)

// loader reads a space from its files, and changes none of them.
type loader struct {
	fs       vfs.FS
	entry    rootEntry
	decoder  record.Decoder
	recovery *engine.Recovery

	last *checkpoint
	// ends has an entry for each segment of the log.
	ends       []wal.End
	nextRecord uint64
	debt       int64
}

// load adds a space to an engine, with log for its further commits.
func (l *loader) load(e *engine.Engine, log engine.Log) (space *engine.Space, err error) {
	m, err := readSealed[manifest](l.fs, manifestName(l.entry.OID))
	if err != nil {
		return nil, err
	}
	if len(m.Logs) == 0 {
		return nil, blame(l.fs, manifestName(l.entry.OID), errors.New("it names no log"))
	}
	if err := l.loadCheckpoint(e, m); err != nil {
		return nil, err
	}
	if err := l.replay(); err != nil {
		return nil, err
	}
	space, err = l.recovery.Finish(log)
	return space, blame(l.fs, m.Logs[len(m.Logs)-1], err)
}

func (l *loader) loadCheckpoint(e *engine.Engine, m *manifest) (err error) {
	defer func() {
		if damage := new(DamageError); !errors.As(err, &damage) {
			err = blame(l.fs, manifestName(l.entry.OID), err)
		}
	}()
	defer sqlerr.Recover(&err)
	l.last = &checkpoint{*m, map[weak.Pointer[store.Run]]savedRun{}}
	for name := range l.last.files() {
		if match := spaceFile.FindStringSubmatch(name); match == nil || match[1] != fmt.Sprint(l.entry.OID) {
			return fmt.Errorf("it names %q, which is no file of its space", name)
		}
	}
	state, err := l.decoder.Decode(l.last.State)
	if err != nil {
		return err
	}
	version := &store.Version{Catalog: catalog.Of(state.Catalog)}
	for _, table := range l.last.Tables {
		def, rows := version.Catalog.Table(table.OID), &store.Table{}
		if def == nil {
			return fmt.Errorf("it has rows of table %d, which does not exist", table.OID)
		}
		for _, run := range table.Runs {
			part, err := l.loadPart(def, run)
			if err != nil {
				return err
			}
			rows.Parts = append(rows.Parts, part)
		}
		version = version.WithTable(def.OID, rows)
	}
	pages := map[uint32]arrow.Array{}
	for _, page := range l.last.Pages {
		if pages[page.Number], err = readVerified(l.fs, page.VIDs, arrowfile.ReadList); err != nil {
			return err
		}
	}
	l.recovery, err = e.Recover(l.entry.Name, l.entry.OID, version, pages, state.Marks)
	return err
}

func (l *loader) loadPart(def *catalog.Table, entry runEntry) (part store.Part, err error) {
	part.Run, err = readVerified(l.fs, entry.Rows, func(file []byte) (*store.Run, error) { return arrowfile.ReadRun(file, def) })
	if err != nil {
		return part, err
	}
	if entry.Deleted.Name != "" {
		positions, err := readVerified(l.fs, entry.Deleted, func(file []byte) ([]uint32, error) {
			return arrowfile.ReadPositions(file, part.Run.Len())
		})
		if err != nil {
			return part, err
		}
		part.Deleted = store.NewDeletions(positions)
	}
	l.last.runs[weak.Make(part.Run)] = savedRun{entry, part.Deleted.Len(), part.Run.Pages()}
	return part, nil
}

func (l *loader) replay() error {
	reader := wal.Reader{Salt: l.last.Salt, Next: l.last.FirstRecord}
	for i, name := range l.last.Logs {
		err := readFile(l.fs, name, func(r *io.SectionReader) error {
			end, err := reader.Read(r, r.Size(), l.apply)
			l.ends = append(l.ends, end)
			return err
		})
		// A record that is missing between two segments may have been the last of the earlier one.
		if lost := new(wal.LostError); errors.As(err, &lost) && lost.Offset == 0 && i > 0 {
			return &DamageError{l.fs.Path(l.last.Logs[i-1]) + " or " + l.fs.Path(name), lost}
		}
		if err != nil {
			return err
		}
	}
	l.nextRecord = reader.Next
	return nil
}

func (l *loader) apply(payload []byte) error {
	change, err := l.decoder.Decode(payload)
	if err != nil {
		return err
	}
	l.debt += replayCost(len(payload))
	return l.recovery.Apply(change)
}
