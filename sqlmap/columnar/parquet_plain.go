package columnar

import (
	"encoding/binary"

	"github.com/apache/arrow/go/v15/parquet"
	"github.com/apache/arrow/go/v15/parquet/schema"
)

// The library lacks BYTE_STREAM_SPLIT, and allocates whatever the headers of the
// delta encodings ask for. So values in those are turned into plain ones here.

const byteStreamSplit parquet.Encoding = 9

func needsRewriting(encoding parquet.Encoding) bool {
	return encoding == byteStreamSplit || encoding == parquet.Encodings.DeltaBinaryPacked ||
		encoding == parquet.Encodings.DeltaLengthByteArray || encoding == parquet.Encodings.DeltaByteArray
}

// appendPlain appends the plain form of a page's values, of which there are at most count.
func appendPlain(plain []byte, column *schema.Column, encoding parquet.Encoding, values []byte, count int32) []byte {
	width, isFixed := column.TypeLength(), column.PhysicalType() == parquet.Types.FixedLenByteArray
	if !isFixed {
		width = column.PhysicalType().ByteSize()
	}
	switch {
	case len(values) == 0:
		return plain
	case encoding == byteStreamSplit:
		for i, n := 0, len(values)/width; i < n*width; i++ {
			plain = append(plain, values[i%width*n+i/width])
		}
		return plain
	case encoding == parquet.Encodings.DeltaBinaryPacked:
		numbers, _ := readDeltas(values, count)
		for _, number := range numbers {
			plain = binary.LittleEndian.AppendUint64(plain, number)[:len(plain)+width]
		}
		return plain
	}
	var prefixes []uint64
	if encoding == parquet.Encodings.DeltaByteArray {
		prefixes, values = readDeltas(values, count)
	}
	lengths, values := readDeltas(values, count)
	var previous []byte
	for i, length := range lengths {
		var shared []byte
		if prefixes != nil {
			shared = previous[:uint32(prefixes[i]):len(previous)]
		}
		own := values[:uint32(length):len(values)]
		if values = values[len(own):]; len(plain)+len(shared)+len(own) > maxBuffer {
			panic("a page is too large")
		}
		if !isFixed {
			plain = binary.LittleEndian.AppendUint32(plain, uint32(len(shared)+len(own)))
		}
		start := len(plain)
		plain = append(append(plain, shared...), own...)
		previous = plain[start:]
	}
	return plain
}

// readDeltas reads at most limit numbers in DELTA_BINARY_PACKED, and returns what follows them.
func readDeltas(data []byte, limit int32) (numbers []uint64, rest []byte) {
	const mostNumbers = 1 << 24
	unsigned := func() uint64 {
		n, size := binary.Uvarint(data)
		if size <= 0 {
			panic("a page is cut short")
		}
		data = data[size:]
		return n
	}
	signed := func() uint64 { n := unsigned(); return n>>1 ^ -(n & 1) }
	perBlock, miniblocks, total, last := unsigned(), unsigned(), unsigned(), signed()
	if total > uint64(min(max(limit, 0), mostNumbers)) || miniblocks == 0 || miniblocks > perBlock || perBlock > mostNumbers {
		panic("a page has a malformed header")
	}
	perMiniblock := perBlock / miniblocks
	for numbers = append(numbers, last); uint64(len(numbers)) < total; {
		least := signed()
		widths := data[:miniblocks:len(data)]
		for data = data[miniblocks:]; len(widths) > 0 && uint64(len(numbers)) < total; widths = widths[1:] {
			width := uint64(widths[0])
			for i := range min(perMiniblock, total-uint64(len(numbers))) {
				last += least + readBits(data, i*width, width)
				numbers = append(numbers, last)
			}
			data = data[min(perMiniblock*width/8, uint64(len(data))):] // some writers leave the last one unpadded
		}
	}
	return numbers[:total], data
}

func readBits(data []byte, first, width uint64) (n uint64) {
	for got := uint64(0); got < width; got += 8 - (first+got)%8 {
		n |= uint64(data[(first+got)/8]) >> ((first + got) % 8) << got
	}
	return n & (1<<width - 1)
}
