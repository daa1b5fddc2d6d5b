package cluster

import (
	"context"
	"fmt"

	"github.com/hashicorp/raft"

	"github.com/edgewire-db/edgewire/engine"
	"github.com/edgewire-db/edgewire/snapshot"
)

// Check is snapshot.Check for the folder of a node. It replays each log to its
// end, although only the cluster can tell whether the last entries were committed.
func Check(ctx context.Context, path string, report func(line string)) error {
	folder, err := snapshot.InspectNode(path)
	if err != nil {
		return err
	}
	defer folder.Close()
	d, err := readDirectory(folder)
	for i := 0; err == nil && i < len(d.Spaces); i++ {
		if space := d.Spaces[i]; d.places(space, nodeID(folder.ID())) {
			err = checkReplica(ctx, folder, space, report)
		} else {
			report(fmt.Sprintf("space %q: on other nodes", space.Name))
		}
	}
	return err
}

func checkReplica(ctx context.Context, folder *snapshot.NodeFolder, space spaceEntry, report func(string)) error {
	files, err := openFiles(folder, space, inspectLog)
	if err != nil {
		return err
	}
	defer files.close()
	var failure error
	m := &machine{engine: engine.NewStored(nil, 0), folder: files.folder, learn: func(*directory) {}, fail: func(err error) { failure = files.log.damaged(err) }}
	defer m.engine.Close()
	last, err := files.load(m, func(log *raft.Log) error {
		if m.Apply(log); failure != nil {
			return failure
		}
		return context.Cause(ctx)
	})
	if err != nil {
		return err
	}
	if m.space() == nil {
		report(fmt.Sprintf("space %q: not yet received", space.Name))
		return nil
	}
	report(fmt.Sprintf("space %q: a checkpoint at entry %d, %d log entries", space.Name, last.Index, m.entries.Load()))
	return files.folder.CheckTables(ctx, m.space(), report)
}
