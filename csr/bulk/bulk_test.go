package bulk

import (
	"slices"
	"testing"
)

func TestEachDoesEveryTaskOnce(t *testing.T) {
	for _, workers := range []int{1, 2, 7} {
		done := Make[int32](3 << 20)
		Each(workers, 5, func(_, task int) {
			start, end := Share(len(done), task, 5)
			for i := start; i < end; i++ {
				done[i]++
			}
		})
		if least, most := slices.Min(done), slices.Max(done); least != 1 || most != 1 {
			t.Errorf("%d workers did each element from %d to %d times", workers, least, most)
		}
	}
}

func TestEachPanicsInTheCaller(t *testing.T) {
	defer func() {
		if got := recover(); got != "fault" {
			t.Errorf("recovered %v", got)
		}
	}()
	Each(3, 9, func(_, task int) {
		if task == 4 {
			panic("fault")
		}
	})
}
