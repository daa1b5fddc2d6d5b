package columnar

import (
	"bufio"
	"bytes"
	"context"
	"encoding/binary"
	"hash/crc32"
	"io"
	"sync"

	"github.com/apache/arrow/go/v15/arrow/memory"
	"github.com/apache/arrow/go/v15/parquet"
	"github.com/apache/arrow/go/v15/parquet/compress"
	"github.com/apache/arrow/go/v15/parquet/file"
	"github.com/apache/arrow/go/v15/parquet/schema"
	"github.com/apache/thrift/lib/go/thrift"
	"github.com/golang/snappy"
	"github.com/klauspost/compress/zstd"
	"github.com/pierrec/lz4/v4"

	"github.com/edgewire-db/edgewire/engine/limits"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
)

// thriftStruct is the numbers and the structs in a Thrift struct, by field id.
type thriftStruct struct {
	numbers map[int16]int32
	structs map[int16][]thriftStruct
}

// readThrift reads a struct without trusting its lengths.
func readThrift(in *thrift.TCompactProtocol, depth int) thriftStruct {
	if depth > maxNesting {
		panic("its metadata is nested too deeply")
	}
	ctx, s := context.Background(), thriftStruct{map[int16]int32{}, map[int16][]thriftStruct{}}
	must(in.ReadStructBegin(ctx))
	for {
		_, kind, id, err := in.ReadFieldBegin(ctx)
		switch check(err); {
		case kind == thrift.STOP:
			check(in.ReadStructEnd(ctx))
			return s
		case kind == thrift.I32:
			s.numbers[id] = must(in.ReadI32(ctx))
		case kind == thrift.BOOL:
			if s.numbers[id] = 0; must(in.ReadBool(ctx)) {
				s.numbers[id] = 1
			}
		case kind == thrift.STRUCT:
			s.structs[id] = []thriftStruct{readThrift(in, depth+1)}
		case kind == thrift.LIST && depth == 0 && id == schemaField:
			_, size, err := in.ReadListBegin(ctx)
			for check(err); size > 0; size-- {
				s.structs[id] = append(s.structs[id], readThrift(in, depth+1))
			}
		default:
			check(thrift.SkipDefaultDepth(ctx, in, kind))
		}
	}
}

func newThrift(r *bufio.Reader) *thrift.TCompactProtocol {
	return thrift.NewTCompactProtocolConf(&thrift.StreamTransport{Reader: r}, nil)
}

// The field ids and the constants of parquet.thrift.
const (
	schemaField, childrenField = 2, 5

	pageTypeField, plainSizeField, storedSizeField, checksumField = 1, 2, 3, 4
	dataHeaderField, dictionaryHeaderField, dataHeader2Field      = 5, 7, 8

	dataPage, dictionaryPage, dataPage2 = 0, 2, 3

	lz4Raw compress.Compression = 7
)

// checkFooter refuses a schema that would make the library exhaust the memory or the stack.
func checkFooter(f *io.SectionReader) {
	tail := readAt(f, f.Size()-8, 8)
	if string(tail[4:]) != parquetMagic {
		panic("it is cut short or encrypted")
	}
	size := int64(binary.LittleEndian.Uint32(tail))
	footer := readThrift(newThrift(bufio.NewReader(bytes.NewReader(readAt(f, f.Size()-8-size, size)))), 0)
	elements := footer.structs[schemaField]
	var missing []int32 // the children that each open group still lacks
	for _, element := range elements {
		for len(missing) > 0 && missing[len(missing)-1] <= 0 {
			missing = missing[:len(missing)-1]
		}
		if len(missing) > 0 {
			missing[len(missing)-1]--
		}
		children := element.numbers[childrenField]
		if missing = append(missing, children); int(children) >= len(elements) || len(missing) > maxNesting {
			panic("its schema is malformed")
		}
	}
}

// pages reads the pages of a column chunk. Unlike the library's reader it bounds
// what is decompressed, verifies checksums, and knows LZ4.
// A page's bytes are never reused.
type pages struct {
	file.PageReader // the methods that a column reader does not call
	in              *bufio.Reader
	size            int64
	column          *schema.Column
	codec           compress.Compression
	valuesLeft      int64
	page            file.Page
}

func (p *pages) Page() file.Page { return p.page }

func (p *pages) Err() error { return nil }

func (p *pages) Next() bool {
	for p.page = nil; p.page == nil && p.valuesLeft > 0; {
		header := readThrift(newThrift(p.in), 1)
		plainSize, storedSize := header.numbers[plainSizeField], header.numbers[storedSizeField]
		if int64(storedSize) > p.size || plainSize > maxBuffer {
			panic("a page is too large")
		}
		check(limits.Admit(int64(storedSize) + int64(plainSize)))
		data := make([]byte, storedSize)
		must(io.ReadFull(p.in, data))
		if sum, has := header.numbers[checksumField]; has && uint32(sum) != crc32.ChecksumIEEE(data) {
			panic("a page does not match its checksum")
		}
		switch header.numbers[pageTypeField] {
		case dictionaryPage:
			n := header.structs[dictionaryHeaderField][0].numbers
			if data = p.decompress(data, plainSize); int(n[1]) > max(len(data), 2) {
				panic("a dictionary is cut short")
			}
			p.page = file.NewDictionaryPage(memory.NewBufferBytes(data), n[1], parquet.Encoding(n[2]))
		case dataPage:
			p.page = p.version1(header.structs[dataHeaderField][0].numbers, p.decompress(data, plainSize))
		case dataPage2:
			p.page = p.version2(header.structs[dataHeader2Field][0].numbers, data, plainSize)
		}
	}
	return p.page != nil
}

func (p *pages) version1(n map[int16]int32, data []byte) file.Page {
	const count, encoding, defEncoding, repEncoding = 1, 2, 3, 4
	if n[count] == 0 {
		return nil
	}
	p.valuesLeft -= int64(n[count])
	values := data
	for _, greatest := range []int16{p.column.MaxRepetitionLevel(), p.column.MaxDefinitionLevel()} {
		if greatest > 0 && needsRewriting(parquet.Encoding(n[encoding])) {
			values = values[4+binary.LittleEndian.Uint32(values):]
		}
	}
	data, form := p.readable(data, len(data)-len(values), n[encoding], n[count])
	return file.NewDataPageV1(memory.NewBufferBytes(data), n[count], form,
		parquet.Encoding(n[defEncoding]), parquet.Encoding(n[repEncoding]), int32(len(data)))
}

func (p *pages) version2(n map[int16]int32, data []byte, plainSize int32) file.Page {
	const count, nulls, rows, encoding, defSize, repSize, isCompressed = 1, 2, 3, 4, 5, 6, 7
	if n[count] == 0 {
		return nil
	}
	p.valuesLeft -= int64(n[count])
	levels := n[defSize] + n[repSize]
	if flag, has := n[isCompressed]; flag == 1 || !has {
		data = append(data[:levels:levels], p.decompress(data[levels:], plainSize-levels)...)
	}
	data, form := p.readable(data, int(levels), n[encoding], n[count])
	return file.NewDataPageV2(memory.NewBufferBytes(data), n[count], n[nulls], n[rows], form,
		n[defSize], n[repSize], int32(len(data)), false)
}

// readable returns a page, whose values follow so many bytes of levels, in an encoding that the library can be given.
func (p *pages) readable(data []byte, levels int, encoding, count int32) ([]byte, parquet.Encoding) {
	if !needsRewriting(parquet.Encoding(encoding)) {
		return data, parquet.Encoding(encoding)
	}
	return appendPlain(data[:levels:levels], p.column, parquet.Encoding(encoding), data[levels:], count), parquet.Encodings.Plain
}

func (p *pages) decompress(data []byte, size int32) []byte {
	if p.codec == compress.Codecs.Uncompressed || size == 0 {
		return data[:size]
	}
	if p.codec == compress.Codecs.Snappy {
		if must(snappy.DecodedLen(data)) != int(size) {
			panic("a page has the wrong size")
		}
		return must(snappy.Decode(nil, data))
	}
	plain := make([]byte, size)
	if p.codec == lz4Raw {
		return plain[:must(lz4.UncompressBlock(data, plain))]
	}
	if p.codec == compress.Codecs.Zstd {
		return must(zstdDecoder().DecodeAll(data, plain[:0]))
	}
	codec, err := compress.GetCodec(p.codec)
	if err != nil {
		panic(sqlerr.Unsupported("the Parquet compression %s", p.codec))
	}
	stream := codec.NewReader(bytes.NewReader(data))
	defer stream.Close()
	must(io.ReadFull(stream, plain))
	return plain
}

var zstdDecoder = sync.OnceValue(func() *zstd.Decoder { return must(zstd.NewReader(nil, zstd.WithDecoderMaxMemory(maxBuffer))) })
