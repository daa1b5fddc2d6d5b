package columnar

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"io"
	"math/rand/v2"
	"testing"

	"github.com/apache/arrow/go/v15/parquet"
	"github.com/apache/arrow/go/v15/parquet/file"
	"github.com/apache/arrow/go/v15/parquet/schema"

	"github.com/edgewire-db/edgewire/engine/types"
)

func TestDeltaEncodings(t *testing.T) {
	const rows = 700
	random := rand.New(rand.NewPCG(1, 1))
	var small []int32
	var large []int64
	var texts []parquet.ByteArray
	var levels []int16
	for row := range rows {
		if levels = append(levels, int16(min(row%9, 1))); row%9 > 0 {
			small, large = append(small, int32(random.Uint32())>>(row/25)), append(large, int64(random.Uint64())>>(4+row/12))
			texts = append(texts, fmt.Append(nil, "prefix", random.IntN(1000)))
		}
	}
	optional := parquet.Repetitions.Optional
	root := must(schema.NewGroupNode("t", parquet.Repetitions.Required, schema.FieldList{
		schema.NewInt32Node("a", optional, -1), schema.NewInt64Node("b", optional, -1),
		schema.NewByteArrayNode("c", optional, -1), schema.NewByteArrayNode("d", optional, -1),
	}, -1))
	for _, version := range []parquet.DataPageVersion{parquet.DataPageV1, parquet.DataPageV2} {
		var data bytes.Buffer
		w := file.NewParquetWriter(&data, root, file.WithWriterProps(parquet.NewWriterProperties(
			parquet.WithDictionaryDefault(false), parquet.WithDataPageVersion(version), parquet.WithEncoding(parquet.Encodings.DeltaBinaryPacked),
			parquet.WithEncodingFor("c", parquet.Encodings.DeltaLengthByteArray), parquet.WithEncodingFor("d", parquet.Encodings.DeltaByteArray))))
		group := w.AppendRowGroup()
		must(must(group.NextColumn()).(*file.Int32ColumnChunkWriter).WriteBatch(small, levels, nil))
		must(must(group.NextColumn()).(*file.Int64ColumnChunkWriter).WriteBatch(large, levels, nil))
		for range 2 {
			must(must(group.NextColumn()).(*file.ByteArrayColumnChunkWriter).WriteBatch(texts, levels, nil))
		}
		check(w.Close())
		b := must(must(Open(Parquet, io.NewSectionReader(bytes.NewReader(data.Bytes()), 0, int64(data.Len())))).Next())
		at := 0
		for row := range int32(rows) {
			want := [4]types.Value{types.Null, types.Null, types.Null, types.Null}
			if levels[row] > 0 {
				text := types.StrValue(string(texts[at]))
				want, at = [4]types.Value{types.IntValue(int64(small[at])), types.IntValue(large[at]), text, text}, at+1
			}
			for i, column := range b.Columns {
				if got := column.Get(row); got != want[i] {
					t.Fatalf("row %d, column %d: got %v, want %v", row, i, got, want[i])
				}
			}
		}
	}
}

func TestDeltaHeadersAreNotTrusted(t *testing.T) {
	for _, header := range [][]uint64{{128, 4, 1 << 40, 0}, {1 << 40, 4, 2, 0}, {128, 1 << 40, 2, 0}, {128, 0, 2, 0}} {
		var data []byte
		for _, n := range header {
			data = binary.AppendUvarint(data, n)
		}
		func() {
			defer func() {
				if got := recover(); got != "a page has a malformed header" {
					t.Errorf("%v: got %v", header, got)
				}
			}()
			readDeltas(data, 100)
		}()
	}
}
