// Package wal writes and reads a log of checksummed records, spread over files
// called segments. Each record is framed by a header, little-endian:
//
//	 0  uint32  CRC-32C of the rest of the header, started from the log's salt
//	 4  uint32  CRC-32C of the payload
//	 8  uint64  length of the payload
//	16  uint64  number of the record, from 1
//	24  uint64  number of the last record that had been synced when this one was written
//
// The last field tells a crash from damage. Records that were not synced can
// reach the disk in any order, so a bad one may be followed by good ones; but
// if one of those says that it had been synced, it was lost afterwards. The
// salt, which is random, keeps users' data from passing for such a header.
package wal

import (
	"encoding/binary"
	"hash/crc32"

	"github.com/edgewire-db/edgewire/engine"
)

// HeaderSize is the room that a record leaves before its payload.
const HeaderSize = 32

var castagnoli = crc32.MakeTable(crc32.Castagnoli)

type header struct {
	checksum               uint32
	length, number, synced uint64
}

// Seal does the part of framing that takes time. The record is room for a header, in its first piece, and then the payload.
func Seal(record engine.Record) {
	head := record[0]
	checksum := crc32.Checksum(head[HeaderSize:], castagnoli)
	for _, piece := range record[1:] {
		checksum = crc32.Update(checksum, castagnoli, piece)
	}
	binary.LittleEndian.PutUint32(head[4:], checksum)
	binary.LittleEndian.PutUint64(head[8:], uint64(record.Len()-HeaderSize))
}

func stamp(record []byte, salt uint32, number, synced uint64) {
	binary.LittleEndian.PutUint64(record[16:], number)
	binary.LittleEndian.PutUint64(record[24:], synced)
	binary.LittleEndian.PutUint32(record, crc32.Update(salt, castagnoli, record[4:HeaderSize]))
}

func readHeader(data []byte, salt uint32) (h header, ok bool) {
	h.number, h.synced = binary.LittleEndian.Uint64(data[16:]), binary.LittleEndian.Uint64(data[24:])
	const mostUnsynced = 1 << 32 // it spares a search the checksum at nearly every offset
	if h.number <= h.synced || h.number-h.synced > mostUnsynced {
		return h, false
	}
	h.checksum, h.length = binary.LittleEndian.Uint32(data[4:]), binary.LittleEndian.Uint64(data[8:])
	return h, binary.LittleEndian.Uint32(data) == crc32.Update(salt, castagnoli, data[4:HeaderSize])
}
