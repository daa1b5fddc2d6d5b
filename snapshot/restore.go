package snapshot

import (
	"archive/tar"
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/edgewire-db/edgewire/snapshot/internal/vfs"
)

// Restore makes a data folder from a backup, and checks it as Check does. The
// folder must be empty or not exist. If Restore fails, it leaves it empty.
func Restore(ctx context.Context, backup io.Reader, path string, report func(line string)) error {
	if err := vfs.MakeFolder(path); err != nil {
		return err
	}
	disk, err := vfs.Lock(path)
	if err != nil {
		return err
	}
	defer disk.Close()
	if err := restore(ctx, backup, disk, report); err != nil {
		return err
	}
	return disk.MakePrivate()
}

func restore(ctx context.Context, backup io.Reader, fs vfs.FS, report func(string)) (err error) {
	if names, err := contents(fs); err != nil {
		return err
	} else if len(names) > 0 {
		return fmt.Errorf("cannot restore into %s: it is not empty", fs.Path(""))
	}
	defer func() {
		if err != nil {
			names, _ := contents(fs)
			for _, name := range append(names, rootName+temporarySuffix) {
				_ = fs.Remove(name) // the first error is the one to tell
			}
		}
	}()
	archive := tar.NewReader(backup)
	r, err := readArchivedRoot(archive)
	if err == nil {
		err = extract(ctx, archive, fs)
	}
	if err == nil {
		err = check(ctx, fs, r, report)
	}
	if damage := new(DamageError); errors.As(err, &damage) {
		return fmt.Errorf("the backup is damaged: %s: %w", damage.Path, damage.Cause)
	} else if err != nil {
		return err
	}
	// Until it has its root file, no server takes the folder.
	return replace(fs, rootName, seal(r))
}

func readArchivedRoot(archive *tar.Reader) (*root, error) {
	const largest = 64 << 20
	if header, err := archive.Next(); err != nil || header.Name != rootName || header.Size > largest {
		return nil, errors.New("the file is not an Edgewire backup")
	}
	text, err := io.ReadAll(archive)
	if err != nil {
		return nil, &DamageError{rootName, err}
	}
	r, err := unseal[root]("the backup", text)
	if newer := new(FormatError); err != nil && !errors.As(err, &newer) {
		err = &DamageError{rootName, err}
	}
	return r, err
}

func extract(ctx context.Context, archive *tar.Reader, fs vfs.FS) error {
	for ctx.Err() == nil {
		header, err := archive.Next()
		switch {
		case err == io.EOF:
			return nil
		case err != nil:
			return &DamageError{"its list of files", err}
		case header.Typeflag != tar.TypeReg || !spaceFile.MatchString(header.Name):
			return &DamageError{fmt.Sprintf("%q", header.Name), errors.New("it is no file of a data folder")}
		}
		_, err = writeFile(fs, header.Name, func(w io.Writer) error {
			_, err := io.Copy(w, archive)
			return err
		})
		if errors.Is(err, io.ErrUnexpectedEOF) {
			return &DamageError{header.Name, errors.New("it is cut short")}
		} else if err != nil {
			return err
		}
	}
	return context.Cause(ctx)
}
