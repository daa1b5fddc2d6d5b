package snapshot

import (
	"cmp"
	"context"
	"log/slog"
	"time"
)

// retryDelay keeps a disk that is too full for a checkpoint from being filled again at once.
const retryDelay = 30 * time.Second

// Checkpoint implements engine.Storage.
func (f *Folder) Checkpoint(ctx context.Context) error {
	return f.checkpointIf(ctx, func(*storedSpace) bool { return true })
}

func (f *Folder) checkpointIf(ctx context.Context, wanted func(*storedSpace) bool) (err error) {
	for _, s := range f.storedSpaces() {
		if wanted(s) {
			err = cmp.Or(err, s.checkpoint(ctx))
		}
	}
	return forClient("write a checkpoint", err)
}

func (f *Folder) wakeCheckpointer() {
	select {
	case f.due <- struct{}{}:
	default:
	}
}

func (f *Folder) checkpointWhenDue(ctx context.Context) {
	ticker := time.NewTicker(f.options.CheckpointInterval)
	defer ticker.Stop()
	for {
		var err error
		select {
		case <-ctx.Done():
			return
		case <-ticker.C:
			err = f.Checkpoint(ctx)
		case <-f.due:
			err = f.checkpointIf(ctx, (*storedSpace).isDue)
		}
		if err != nil && ctx.Err() == nil {
			slog.Error("a checkpoint failed, and the log keeps growing", "error", err)
			select {
			case <-ctx.Done():
			case <-time.After(retryDelay):
				f.wakeCheckpointer()
			}
		}
	}
}
