package main

import (
	"fmt"
	"io"
	"time"

	"github.com/schollz/progressbar/v3"
)

const unknownSize = -1

// progress counts the bytes written to it, and shows a bar if that goes on for long.
type progress struct {
	out         io.Writer
	label       string
	done, total int64
	start       time.Time
	bar         *progressbar.ProgressBar
}

func newProgress(out io.Writer, label string, total int64) *progress {
	return &progress{out: out, label: label, total: total, start: time.Now()}
}

func (p *progress) Write(data []byte) (int, error) {
	const patience = time.Second
	if p.done += int64(len(data)); p.bar == nil && time.Since(p.start) > patience {
		p.bar = progressbar.NewOptions64(p.total, progressbar.OptionSetWriter(p.out), progressbar.OptionSetDescription(p.label),
			progressbar.OptionShowBytes(true), progressbar.OptionShowCount(), progressbar.OptionThrottle(patience/4),
			progressbar.OptionSetSpinnerChangeInterval(0))
	}
	if p.bar != nil {
		_ = p.bar.Set64(p.done) // a bar that cannot be drawn is no reason to stop
	}
	return len(data), nil
}

// finish ends the bar's line, if there is one.
func (p *progress) finish() {
	if p.bar != nil {
		fmt.Fprintln(p.out)
		p.bar = nil
	}
}
