package bulk

import (
	"errors"
	"testing"
)

func TestPacerChecksAtItsFirstStep(t *testing.T) {
	stop := errors.New("stop")
	if p := NewPacer(func() error { return stop }); p.Advance(1) || !errors.Is(p.Err(), stop) {
		t.Errorf("went on, with the error %v", p.Err())
	}
}
