package snapshot

import (
	"encoding/binary"
	"io"
	"sync"
)

// Export is a checkpoint on its way to another node. Its bytes are the length
// of the manifest, the manifest, and then each file in the manifest's order.
type Export struct {
	io.Reader
	Size int64
	Note []byte

	close func()
}

// Close lets the checkpoint's files be removed.
func (e *Export) Close() error {
	e.close()
	return nil
}

// Export opens the checkpoint, which stays readable while later ones are made.
func (f *ReplicaFolder) Export() *Export {
	f.mu.Lock()
	defer f.mu.Unlock()
	f.exports++
	sealed, files := seal(&f.last.manifest), f.last.arrowFiles()
	head := append(binary.LittleEndian.AppendUint64(nil, uint64(len(sealed))), sealed...)
	r, w := io.Pipe()
	export := &Export{Reader: r, Size: int64(len(head)), Note: f.last.Replica}
	for _, file := range files {
		export.Size += file.Size
	}
	var writer sync.WaitGroup
	writer.Go(func() {
		_, err := w.Write(head)
		for ; err == nil && len(files) > 0; files = files[1:] {
			err = readFile(f.fs, files[0].Name, func(file *io.SectionReader) error {
				_, err := io.Copy(w, file)
				return err
			})
		}
		w.CloseWithError(err)
	})
	export.close = sync.OnceFunc(func() {
		r.Close()
		writer.Wait()
		f.mu.Lock()
		defer f.mu.Unlock()
		f.exports--
	})
	return export
}

// IsExporting reports whether an export is open.
func (f *ReplicaFolder) IsExporting() bool {
	f.mu.Lock()
	defer f.mu.Unlock()
	return f.exports > 0
}

// Import makes another node's export the checkpoint, if it is whole and sound. It calls check as Save does.
func (f *ReplicaFolder) Import(r io.Reader, check func() error) error {
	return f.supersede(check, func() (*checkpoint, error) {
		var size int64
		if err := binary.Read(r, binary.LittleEndian, &size); err != nil {
			return nil, err
		}
		sealed, err := io.ReadAll(io.LimitReader(r, size))
		if err != nil {
			return nil, err
		}
		m, err := unseal[manifest]("the leader's checkpoint", sealed)
		if err != nil {
			return nil, err
		}
		m.LastFile = f.last.LastFile // the other node's names may be in use here
		for _, file := range m.arrowFiles() {
			file.Name = m.newName(f.entry.OID, "arrow")
			written, err := writeFile(f.fs, file.Name, func(w io.Writer) error {
				_, err := io.CopyN(w, r, file.Size)
				return err
			})
			if err != nil {
				return nil, err
			}
			if written != *file {
				return nil, errChecksum
			}
		}
		return &checkpoint{manifest: *m}, nil
	})
}
