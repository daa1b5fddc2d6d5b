package store

import (
	"github.com/apache/arrow/go/v15/arrow"
	"github.com/apache/arrow/go/v15/arrow/array"

	"github.com/edgewire-db/edgewire/engine/limits"
)

// hasRoomToMerge reports whether the memory limit has room for a copy of some parts, and for sorting it.
func hasRoomToMerge(parts []Part) bool {
	const sortBytesPerRow = 40
	var bytes float64
	for _, part := range parts {
		size := arrayBytes(part.Run.ids.array)
		for _, column := range part.Run.columns {
			size += arrayBytes(column.array)
		}
		bytes += float64(part.Len()) * (sortBytesPerRow + float64(size)/float64(part.Run.rows))
	}
	return limits.HasRoom(int64(bytes))
}

func arrayBytes(values arrow.Array) (bytes int) {
	if values == nil {
		return 0
	}
	for _, buffer := range values.Data().Buffers() {
		if buffer != nil {
			bytes += buffer.Len()
		}
	}
	if dictionary, ok := values.(*array.Dictionary); ok {
		bytes += arrayBytes(dictionary.Dictionary())
	}
	return bytes
}
