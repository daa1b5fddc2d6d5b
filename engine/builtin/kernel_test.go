package builtin

import (
	"strings"
	"testing"

	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/limits"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/engine/vector"
)

func TestBatchOutputIsBounded(t *testing.T) {
	const limit = 1 << 30
	defer limits.SetMemory(limit)()
	// Every row gets the same string, so the test itself needs little memory.
	large := strings.Repeat("x", 4<<20)
	kernels := map[string]expr.Kernel{
		"try1":  try1(func(*expr.Call, int64) (string, error) { return large, nil }),
		"try2":  try2(func(*expr.Call, int64, int64) (string, error) { return large, nil }),
		"ByRow": ByRow(func(*expr.Call, []types.Value) (types.Value, error) { return types.StrValue(large), nil }),
	}
	run := func(kernel expr.Kernel, rows int) error {
		arg := &vector.Vector{Rep: types.IntRep, Ints: make([]int64, rows)}
		out := &vector.Vector{Rep: types.StrRep, Strs: make([]string, rows)}
		return kernel(&expr.Call{Args: []*vector.Vector{arg, arg}, Sel: make([]int32, rows), Out: out})
	}
	for name, kernel := range kernels {
		if err := run(kernel, 2); err != nil {
			t.Errorf("%s within the limit: %v", name, err)
		}
		if err := run(kernel, limit/len(large)+1); err == nil || sqlerr.From(err).Code != sqlerr.OutOfMemory {
			t.Errorf("%s past the limit: got %v, want 53200", name, err)
		}
	}
}
