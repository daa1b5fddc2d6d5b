package cluster

import (
	"errors"

	"github.com/hashicorp/raft"

	"github.com/edgewire-db/edgewire/snapshot"
)

// replicaFiles is what a replica has on disk.
type replicaFiles struct {
	folder *snapshot.ReplicaFolder
	log    *logStore
}

func openFiles(folder *snapshot.NodeFolder, space spaceEntry, mode logMode) (f replicaFiles, err error) {
	path := folder.ReplicaPath(space.OID)
	if f.log, err = openLog(path, mode); err != nil {
		return f, err
	}
	if f.folder, err = snapshot.OpenReplica(path, space.OID, space.Name); err != nil {
		err = errors.Join(err, f.log.Close())
	}
	return f, err
}

func (f replicaFiles) close() error { return errors.Join(f.log.Close(), f.folder.Close()) }

// load gives a machine the checkpoint, and visit each entry that follows it.
func (f replicaFiles) load(m *machine, visit func(*raft.Log) error) (note, error) {
	n, err := decodeNote(f.folder.Note())
	if err == nil {
		err = m.loadLocked() // nobody else knows the machine yet
	}
	if err != nil {
		return n, err
	}
	if last, _ := f.log.LastIndex(); last > 0 && n.Index == 0 {
		return n, f.folder.Missing()
	}
	return n, f.log.visitAfter(n.Index, visit)
}

// recover brings a machine as far as the log itself shows to be committed, which
// Raft would learn only from a leader. A reign starts a proposal only once its last has succeeded.
func (f replicaFiles) recover(m *machine) error {
	var committed uint64
	lastOfReign := map[uint64]uint64{}
	checkpoint, err := f.load(m, func(log *raft.Log) error {
		if e, err := decodeEntry(log.Data); log.Type == raft.LogCommand && err == nil && e.kind != claimEntry {
			if e.piece == 0 {
				committed = max(committed, e.reign, lastOfReign[e.reign])
			}
			lastOfReign[e.reign] = log.Index
		}
		return nil
	})
	if err != nil {
		return err
	}
	const batchSize = 256
	var batch []*raft.Log
	err = f.log.visitAfter(checkpoint.Index, func(log *raft.Log) (err error) {
		if log.Index <= committed {
			if batch = append(batch, log); len(batch) == batchSize || log.Index == committed {
				batch, err = nil, m.applyLocked(batch)
			}
		}
		return err
	})
	if err != nil {
		return f.log.damaged(err)
	}
	return f.log.dropUnrelated(checkpoint)
}
