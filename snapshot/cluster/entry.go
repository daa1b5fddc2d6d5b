package cluster

import (
	"encoding/binary"
	"errors"
	"hash/crc32"
	"io"
	"net"

	"github.com/edgewire-db/edgewire/engine"
)

// entry is the data of a Raft command: a claim, or a piece of a proposal. Little-endian:
//
//	 0  uint32  CRC-32C of the rest
//	 4  uint8   kind
//	 5  bool    whether it is the last piece
//	 6  uint32  number of the piece, from 0
//	10  uint64  reign
//	18          payload
type entry struct {
	kind   entryKind
	isLast bool
	piece  uint32
	// reign is the index of the proposer's claim, and in a claim a random number by which its maker knows it.
	reign   uint64
	payload []byte
}

type entryKind uint8

const (
	claimEntry     entryKind = iota
	commitsEntry             // the payload is records, each after its length
	directoryEntry           // the payload is a directory, in JSON
)

const (
	entryHeaderSize = 18
	// pieceSize keeps a bulk load from holding up heartbeats, or filling one message with gigabytes.
	pieceSize = 256 << 10
)

var (
	castagnoli  = crc32.MakeTable(crc32.Castagnoli)
	errBadEntry = errors.New("its checksum does not match")
)

// encode takes the next size bytes of a payload.
func (e entry) encode(payload *net.Buffers, size int) []byte {
	data := make([]byte, entryHeaderSize+size)
	if data[4] = byte(e.kind); e.isLast {
		data[5] = 1
	}
	binary.LittleEndian.PutUint32(data[6:], e.piece)
	binary.LittleEndian.PutUint64(data[10:], e.reign)
	_, _ = io.ReadFull(payload, data[entryHeaderSize:]) // it has that many
	binary.LittleEndian.PutUint32(data, crc32.Checksum(data[4:], castagnoli))
	return data
}

func decodeEntry(data []byte) (entry, error) {
	if len(data) < entryHeaderSize || binary.LittleEndian.Uint32(data) != crc32.Checksum(data[4:], castagnoli) {
		return entry{}, errBadEntry
	}
	return entry{entryKind(data[4]), data[5] == 1, binary.LittleEndian.Uint32(data[6:]), binary.LittleEndian.Uint64(data[10:]), data[entryHeaderSize:]}, nil
}

// pieces yields the entries of a proposal, and whether each is the last.
func pieces(kind entryKind, reign uint64, payload net.Buffers) func(yield func([]byte, bool) bool) {
	return func(yield func([]byte, bool) bool) {
		left := engine.Record(payload).Len()
		for e := (entry{kind: kind, reign: reign}); !e.isLast; e.piece++ {
			size := min(left, pieceSize)
			left -= size
			if e.isLast = left == 0; !yield(e.encode(&payload, size), e.isLast) {
				return
			}
		}
	}
}

func joinRecords(records []engine.Record) (payload net.Buffers) {
	for _, record := range records {
		payload = append(append(payload, binary.AppendUvarint(nil, uint64(record.Len()))), record...)
	}
	return payload
}

func splitRecords(payload []byte) (records [][]byte, err error) {
	for len(payload) > 0 {
		length, size := binary.Uvarint(payload)
		if size <= 0 || length > uint64(len(payload)-size) {
			return nil, errors.New("a record is cut short")
		}
		records, payload = append(records, payload[size:][:length]), payload[size:][length:]
	}
	return records, nil
}
