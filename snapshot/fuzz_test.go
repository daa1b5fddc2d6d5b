package snapshot

import (
	"bytes"
	"errors"
	"slices"
	"testing"

	"github.com/edgewire-db/edgewire/snapshot/internal/record"
	"github.com/edgewire-db/edgewire/snapshot/internal/wal"
)

// FuzzLog reads its input both as a segment and, since no mutation gets past a checksum, as a record's payload.
func FuzzLog(f *testing.F) {
	d := newDisk(nil)
	s := start(f, d)
	s.run(slices.Concat(workload[:4], workload[7:9])...)
	m := s.spaces[0].last.manifest
	s.Close()
	log := d.afterPowerLoss(always)[m.Logs[0]]
	end, err := (&wal.Reader{Salt: m.Salt, Next: 1}).Read(bytes.NewReader(log), int64(len(log)), func(payload []byte) error {
		f.Add(m.Salt, slices.Clone(payload))
		return nil
	})
	if err != nil {
		f.Fatal(err)
	}
	f.Add(m.Salt, log[:end.Offset])

	f.Fuzz(func(t *testing.T, salt uint32, data []byte) {
		var decoder record.Decoder
		decode := func(payload []byte) error {
			change, err := decoder.Decode(payload)
			if err != nil {
				return nil
			}
			encoded := record.Encode(change)
			if again, err := decoder.Decode(encoded); err != nil || !bytes.Equal(record.Encode(again), encoded) {
				t.Fatalf("the change does not survive encoding: %v", err)
			}
			return nil
		}
		_ = decode(data)
		end, err := (&wal.Reader{Salt: salt, Next: 1}).Read(bytes.NewReader(data), int64(len(data)), decode)
		if lost := new(wal.LostError); err != nil && !errors.As(err, &lost) {
			t.Fatal(err)
		}
		if rest := data[end.Offset:]; end.Torn != (bytes.Count(rest, []byte{0}) < len(rest)) {
			t.Fatalf("torn is %v with %d bytes left", end.Torn, len(rest))
		}
	})
}
