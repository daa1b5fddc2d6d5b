package mask

import (
	"flag"
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"
)

// The same cases each time, unless -rapid.seed=0 asks for new ones.
func init() { _ = flag.Set("rapid.seed", "1") }

func checkKeep[T Integer](t *testing.T, integers *rapid.Generator[T]) {
	rapid.Check(t, func(t *rapid.T) {
		rows := rapid.IntRange(0, 300).Draw(t, "rows")
		values, first := rapid.SliceOfN(integers, rows, rows).Draw(t, "values"), rapid.Uint32Max(1<<31).Draw(t, "first")
		fast, portable := make(Mask, 5).Fill(rows), make(Mask, 5).Fill(rows)
		isOut := make([]bool, rows)
		for range 2 {
			a, b := integers.Draw(t, "a"), integers.Draw(t, "b")
			least, greatest := min(a, b), max(a, b)
			Keep(fast, values, least, greatest)
			keepPortable(portable, values, least, greatest)
			var want []uint32
			for row, value := range values {
				if isOut[row] = isOut[row] || value < least || value > greatest; !isOut[row] {
					want = append(want, first+uint32(row))
				}
			}
			buffer := make([]uint32, 64*len(fast))
			if got := fast.Rows(buffer, first); !slices.Equal(got, want) {
				t.Fatalf("got %v, want %v", got, want)
			}
			if got := buffer[:listRowsPortable(buffer, portable, first)]; !slices.Equal(got, want) {
				t.Fatalf("the portable code gives %v, want %v", got, want)
			}
		}
	})
}

func TestKeepListsTheValuesInRange(t *testing.T) {
	checkKeep(t, rapid.Int8())
	checkKeep(t, rapid.Int16())
	checkKeep(t, rapid.Int32())
	checkKeep(t, rapid.Uint32())
	checkKeep(t, rapid.Int64())
}

func BenchmarkFilter(b *testing.B) {
	values, rows, m := make([]int16, 2048), make([]uint32, 2048), make(Mask, 32)
	for i := range values {
		values[i] = int16(rand.IntN(100))
	}
	b.Run("fast", func(b *testing.B) {
		for b.Loop() {
			Keep(m.Fill(len(values)), values, 0, 50)
			m.Rows(rows, 0)
		}
	})
	b.Run("portable", func(b *testing.B) {
		for b.Loop() {
			keepPortable(m.Fill(len(values)), values, 0, 50)
			listRowsPortable(rows, m, 0)
		}
	})
}
