package sqlmap

import (
	"bufio"
	"context"
	"slices"

	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/sqlmap/internal/parse"
)

const backupRelation = "edgewire_backup"

// BackupStatement makes the server send a backup of all spaces as COPY data.
const BackupStatement = "COPY pg_catalog." + backupRelation + " TO STDOUT"

func isBackup(n *parse.CopyStmt) bool {
	return n.Relation.GetSchemaname() == "pg_catalog" && n.Relation.GetRelname() == backupRelation
}

func (p *portal) backup(n *parse.CopyStmt) (tag string, err error) {
	db, client := p.session.db, p.session.client
	switch {
	case n.IsFrom:
		return "", sqlerr.Unsupported("restoring a backup into a running server").WithHint("Use edgewire restore.")
	case len(n.Attlist)+len(n.Options) > 0:
		return "", sqlerr.New(sqlerr.SyntaxError, "a backup takes no columns and no options")
	case db.Backup == nil:
		return "", sqlerr.Unsupported("a backup of an embedded server")
	}
	client.CopyOut(true, 0)
	out := bufio.NewWriterSize(copyDataWriter{p}, backupMessageSize)
	if err := db.Backup(p.ctx, db.engine, out); err != nil {
		return "", err
	}
	if err := out.Flush(); err != nil {
		return "", err
	}
	client.CopyDone()
	return "COPY 0", nil
}

const backupMessageSize = 64 << 10

// copyDataWriter sends bytes as COPY data, until its statement is cancelled.
type copyDataWriter struct{ *portal }

func (w copyDataWriter) Write(data []byte) (n int, err error) {
	for message := range slices.Chunk(data, backupMessageSize) {
		if w.ctx.Err() != nil {
			return n, context.Cause(w.ctx)
		}
		if err := w.session.client.CopyData(message); err != nil {
			return n, err
		}
		n += len(message)
	}
	return n, nil
}
