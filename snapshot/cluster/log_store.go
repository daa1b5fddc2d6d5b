package cluster

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"github.com/hashicorp/raft"
	raftboltdb "github.com/hashicorp/raft-boltdb/v2"
	"go.etcd.io/bbolt"
	bolterrors "go.etcd.io/bbolt/errors"

	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/snapshot"
)

const logName = "raft.db"

// logStore is a replica's log and its votes.
type logStore struct {
	*raftboltdb.BoltStore
	path string
	// fail is told of a write that failed, after which nobody knows what the file holds.
	fail func(error)
}

type logMode uint8

const (
	createLog logMode = iota
	resumeLog
	inspectLog
)

func openLog(folder string, mode logMode) (l *logStore, err error) {
	l = &logStore{path: filepath.Join(folder, logName), fail: func(error) {}}
	defer func() {
		if err != nil && mode != createLog {
			err = l.damaged(err)
		}
	}()
	defer sqlerr.Recover(&err)
	if info, err := os.Stat(l.path); mode != createLog && (err != nil || info.Size() == 0) {
		return l, errors.New("it is missing or empty")
	}
	l.BoltStore, err = raftboltdb.New(raftboltdb.Options{Path: l.path, MsgpackUseNewTimeFormat: true, BoltOptions: &bbolt.Options{
		ReadOnly: mode == inspectLog, NoFreelistSync: true, FreelistType: bbolt.FreelistMapType,
	}})
	return l, err
}

func (l *logStore) damaged(cause error) error {
	return &snapshot.DamageError{Path: l.path, Cause: cause}
}

// GetLog verifies the entry, so that damage does not spread to other nodes.
func (l *logStore) GetLog(index uint64, log *raft.Log) (err error) {
	defer sqlerr.Recover(&err)
	if err = l.BoltStore.GetLog(index, log); err == nil && log.Type == raft.LogCommand {
		_, err = decodeEntry(log.Data)
	}
	return err
}

func (l *logStore) StoreLog(log *raft.Log) error { return l.StoreLogs([]*raft.Log{log}) }

func (l *logStore) StoreLogs(logs []*raft.Log) error {
	return l.checkWrite(l.BoltStore.StoreLogs(logs))
}

func (l *logStore) DeleteRange(first, last uint64) error {
	return l.checkWrite(l.BoltStore.DeleteRange(first, last))
}

func (l *logStore) checkWrite(err error) error {
	if err != nil {
		l.fail(fmt.Errorf("could not write %s: %w", l.path, err))
	}
	return err
}

// SetUint64 spares Raft a panic over a heartbeat that comes as the group stops, and which it can no longer answer.
func (l *logStore) SetUint64(key []byte, value uint64) error {
	if err := l.BoltStore.SetUint64(key, value); !errors.Is(err, bolterrors.ErrDatabaseNotOpen) {
		return err
	}
	return nil
}

// dropUnrelated removes the entries before a checkpoint unless they lead up to
// it. They may be a deposed leader's, and Raft would keep some and pass them on.
func (l *logStore) dropUnrelated(n note) error {
	var log raft.Log
	err := l.GetLog(n.Index, &log)
	if errors.Is(err, raft.ErrLogNotFound) || err == nil && log.Term != n.Term {
		return l.DeleteRange(0, n.Index)
	}
	return err
}

// visitAfter gives visit each entry after an index, all of which must be there and sound.
func (l *logStore) visitAfter(index uint64, visit func(*raft.Log) error) error {
	last, err := l.LastIndex()
	for err == nil && index < last {
		index++
		var log raft.Log
		if err := l.GetLog(index, &log); err != nil {
			return l.damaged(fmt.Errorf("entry %d: %w", index, err))
		}
		err = visit(&log)
	}
	return err
}
