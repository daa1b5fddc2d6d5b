package snapshot

import (
	"bytes"
	"errors"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/edgewire-db/edgewire/engine"
)

func filesEqual(a, b map[string][]byte) bool { return maps.EqualFunc(a, b, bytes.Equal) }

func with(files map[string][]byte, name string, data []byte) map[string][]byte {
	files = maps.Clone(files)
	files[name] = data
	return files
}

func flipped(data []byte, at int) []byte {
	data = slices.Clone(data)
	data[at] ^= 1 << (at % 8)
	return data
}

// wantRefusal checks that a start fails, names a file and changes nothing.
func wantRefusal(t *testing.T, files map[string][]byte, name string) {
	t.Helper()
	d := newDisk(files)
	_, err := open(d, Options{})
	if damage := new(DamageError); !errors.As(err, &damage) || !strings.Contains(damage.Path, name) {
		t.Fatalf("got %v, want damage in %s", err, name)
	}
	if !filesEqual(d.afterPowerLoss(always), files) {
		t.Fatalf("the refused start changed the folder")
	}
}

func TestLogCutAndFlippedAtEveryByte(t *testing.T) {
	t.Parallel()
	d := newDisk(nil)
	s := start(t, d)
	defer s.Close()
	s.run(workload[:2]...)
	s.run("CHECKPOINT")
	name := s.spaces[0].last.Logs[0]
	// The log holds states[i] up to ends[i].
	states, ends := []string{s.dump()}, []int{0}
	for _, sql := range []string{workload[2], workload[3], "CREATE TAG t", "INSERT INTO knows (src, dst) VALUES (5, 6)"} {
		s.run(sql)
		l := &loader{fs: d, entry: rootEntry{OID: s.spaces[0].space.OID()}}
		e := engine.NewStored(nil, 0)
		if _, err := l.load(e, nil); err != nil {
			t.Fatal(err)
		}
		e.Close()
		states, ends = append(states, s.dump()), append(ends, int(l.ends[0].Offset))
	}
	files := d.afterPowerLoss(never)
	log, last := files[name], len(ends)-1
	for at := range ends[last] {
		next, _ := slices.BinarySearch(ends, at+1)
		if recovered(t, newDisk(with(files, name, log[:at]))) != states[next-1] {
			t.Fatalf("cut at %d: want the first %d commits", at, next-1)
		}
		if damaged := with(files, name, flipped(log, at)); next < last {
			wantRefusal(t, damaged, name)
		} else if recovered(t, newDisk(damaged)) != states[last-1] {
			t.Fatalf("flipped at %d: want all but the last commit", at)
		}
	}
}

func TestDamageToAnyOtherFile(t *testing.T) {
	t.Parallel()
	d := newDisk(nil)
	s := start(t, d)
	s.run(workload[:10]...)
	if err := s.Stop(); err != nil {
		t.Fatal(err)
	}
	files := d.afterPowerLoss(always)
	for name, data := range files {
		without := maps.Clone(files)
		delete(without, name)
		wantRefusal(t, without, name)
		for at := 0; at < len(data); at += len(data)/7 + 1 {
			wantRefusal(t, with(files, name, flipped(data, at)), name)
			wantRefusal(t, with(files, name, data[:at]), name)
		}
	}
}

func TestNewerFormatIsRefusedByName(t *testing.T) {
	_, err := open(newDisk(map[string][]byte{rootName: []byte("edgewire format 2\nanything")}), Options{})
	if want := "EDGEWIRE has storage format 2, and this Edgewire reads only up to format 1: run a newer one"; err == nil || err.Error() != want {
		t.Errorf("got %v, want %s", err, want)
	}
}

func TestForeignFolderIsLeftAlone(t *testing.T) {
	files := map[string][]byte{"thesis.tex": []byte("mine")}
	d := newDisk(files)
	if _, err := open(d, Options{}); err == nil || !filesEqual(d.afterPowerLoss(always), files) {
		t.Errorf("got %v, want a refusal and no change", err)
	}
}

func TestBackupAndRestore(t *testing.T) {
	s := start(t, newDisk(nil))
	defer s.Close()
	s.run(workload[:9]...)
	var backup bytes.Buffer
	if err := Backup(t.Context(), s.engine, &backup); err != nil {
		t.Fatal(err)
	}
	restoreFrom := func(data []byte, d *disk) error {
		return restore(t.Context(), bytes.NewReader(data), d, func(string) {})
	}
	d := newDisk(nil)
	if err := restoreFrom(backup.Bytes(), d); err != nil {
		t.Fatal(err)
	}
	files := d.afterPowerLoss(never)
	if recovered(t, newDisk(files)) != s.dump() {
		t.Error("the restored folder differs")
	}
	if err := restoreFrom(backup.Bytes(), d); err == nil || !filesEqual(d.afterPowerLoss(always), files) {
		t.Errorf("restoring over data: got %v, want a refusal and no change", err)
	}
	const tarTrailer = 3 * 512
	for at := 0; at < backup.Len()-tarTrailer; at += 256 {
		d := newDisk(nil)
		if err := restoreFrom(backup.Bytes()[:at], d); err == nil || len(d.afterPowerLoss(always)) > 0 {
			t.Fatalf("cut at %d: got %v, want an error and an empty folder", at, err)
		}
		// A flip in tar's padding does no harm.
		if err := restoreFrom(flipped(backup.Bytes(), at), d); err == nil && recovered(t, d) != s.dump() {
			t.Fatalf("flipped at %d: the restored folder differs", at)
		}
	}
}
