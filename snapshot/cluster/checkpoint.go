package cluster

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"sync/atomic"

	"github.com/hashicorp/raft"

	"github.com/edgewire-db/edgewire/engine"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/snapshot"
)

// note is what a checkpoint has beside the space.
type note struct {
	// Index and Term are those of the last entry that it covers, of any type.
	Index       uint64   `json:"index"`
	Term        uint64   `json:"term"`
	Voters      []nodeID `json:"voters"`
	VotersIndex uint64   `json:"voters_index"`
	position
}

// decodeNote returns the zero note for no text.
func decodeNote(text []byte) (n note, err error) {
	if text != nil {
		err = json.Unmarshal(text, &n)
	}
	return n, err
}

func (n note) meta(size int64) *raft.SnapshotMeta {
	meta := &raft.SnapshotMeta{Version: raft.SnapshotVersionMax, ID: fmt.Sprint(n.Index), Index: n.Index, Term: n.Term, ConfigurationIndex: n.VotersIndex, Size: size}
	for _, id := range n.Voters {
		meta.Configuration.Servers = append(meta.Configuration.Servers, raft.Server{ID: id, Address: raft.ServerAddress(id)})
	}
	return meta
}

// seed gives a replica the checkpoint that its group starts from, as the log's first entry.
// No log has that entry, so a node that starts empty is sent a checkpoint.
func seed(ctx context.Context, folder *snapshot.ReplicaFolder, image *engine.Image, voters []nodeID, d *directory) error {
	text, err := json.Marshal(note{Index: 1, Term: 1, Voters: voters, VotersIndex: 1, position: position{Applied: 1, Directory: d}})
	if err != nil {
		return err
	}
	return folder.Save(ctx, image, text, func() error { return nil })
}

// checkpoints is a replica's folder as a raft.SnapshotStore. It has one snapshot, the last checkpoint.
type checkpoints struct {
	ctx    context.Context
	folder *snapshot.ReplicaFolder
	log    *logStore
	// failure is why a checkpoint could not be written, of which Raft keeps only the text.
	failure atomic.Pointer[sqlerr.Error]
}

// List implements raft.SnapshotStore.
func (c *checkpoints) List() ([]*raft.SnapshotMeta, error) {
	n, err := decodeNote(c.folder.Note())
	if err != nil || n.Index == 0 {
		return nil, err
	}
	return []*raft.SnapshotMeta{n.meta(0)}, nil
}

// Open implements raft.SnapshotStore. A checkpoint that has replaced the one asked for serves as well.
func (c *checkpoints) Open(string) (*raft.SnapshotMeta, io.ReadCloser, error) {
	export := c.folder.Export()
	n, err := decodeNote(export.Note)
	if err != nil {
		export.Close()
		return nil, nil, err
	}
	return n.meta(export.Size), export, nil
}

// Create implements raft.SnapshotStore.
func (c *checkpoints) Create(_ raft.SnapshotVersion, index, term uint64, config raft.Configuration, configIndex uint64, _ raft.Transport) (raft.SnapshotSink, error) {
	return &sink{checkpoints: c, note: note{Index: index, Term: term, Voters: voters(config), VotersIndex: configIndex}}, nil
}

func voters(config raft.Configuration) (ids []nodeID) {
	for _, server := range config.Servers {
		ids = append(ids, server.ID)
	}
	return ids
}

// sink becomes the next checkpoint: from a capture, or from the bytes of the leader's.
type sink struct {
	*checkpoints
	note note

	pipe     *io.PipeWriter
	imported chan error
}

// checkNewer keeps a checkpoint from replacing one that stands for entries which the log has dropped.
func (s *sink) checkNewer() error {
	last, err := decodeNote(s.folder.Note())
	if err == nil && last.Index > s.note.Index {
		err = fmt.Errorf("the checkpoint at entry %d is older than the one at %d", s.note.Index, last.Index)
	}
	return err
}

func (s *sink) ID() string { return fmt.Sprint(s.note.Index) }

func (s *sink) Write(data []byte) (int, error) {
	if s.pipe == nil {
		var r *io.PipeReader
		r, s.pipe = io.Pipe()
		s.imported = make(chan error, 1)
		go func() {
			err := s.folder.Import(r, s.checkNewer)
			r.CloseWithError(err)
			s.imported <- err
		}()
	}
	return s.pipe.Write(data)
}

func (s *sink) Close() error {
	if s.pipe == nil {
		return nil
	}
	s.pipe.Close()
	if err := <-s.imported; err != nil {
		return err
	}
	return s.log.dropUnrelated(s.note)
}

func (s *sink) Cancel() error { return s.Close() }

// capture is the machine's state between two entries. It is a raft.FSMSnapshot.
type capture struct {
	image    *engine.Image
	position position
}

// Persist writes files rather than a stream, so that runs which the last checkpoint has are not written again.
func (c *capture) Persist(to raft.SnapshotSink) error {
	s := to.(*sink)
	s.note.position = c.position
	text, err := json.Marshal(s.note)
	if err != nil {
		return err
	}
	if err = s.folder.Save(s.ctx, c.image, text, s.checkNewer); err != nil {
		s.failure.Store(sqlerr.From(err))
	}
	return err
}

func (c *capture) Release() { c.image.Release() }
