package expr

import "github.com/edgewire-db/edgewire/engine/vector"

// Span is the rows from Start up to End. It is empty unless Start is less.
type Span struct{ Start, End int32 }

// Len returns the number of rows.
func (s Span) Len() int32 { return max(s.End-s.Start, 0) }

// Frame is the rows that a window function looks at, in order. Without EXCLUDE, all are in the first span.
type Frame [3]Span

// Len returns the number of rows.
func (f *Frame) Len() int32 { return f[0].Len() + f[1].Len() + f[2].Len() }

// At returns the row that follows so many others, or -1.
func (f *Frame) At(skipped int64) int32 {
	for _, span := range f {
		if 0 <= skipped && skipped < int64(span.Len()) {
			return span.Start + int32(skipped)
		}
		skipped -= int64(span.Len())
	}
	return -1
}

// WindowRow is what a window function sees from one of the sorted rows.
type WindowRow struct {
	// Args holds the arguments for all rows.
	Args []*vector.Vector
	Row  int32
	// Peers are the rows of the Partition that sort as this one does.
	Partition, Peers Span
	// PeerGroup numbers the partition's sets of peers from 0.
	PeerGroup int32
	Frame     Frame
}
