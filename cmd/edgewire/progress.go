package main

import (
	"io"
	"os"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"
)

const unknownSize = -1

// progress counts the bytes written to it. On a terminal it shows a bar, once the work has gone on for a while.
type progress struct {
	out         io.Writer
	isTerminal  bool
	label       string
	done, total int64
	start       time.Time
	bar         *progressbar.ProgressBar
}

func newProgress(out io.Writer, label string, total int64) *progress {
	file, isFile := out.(*os.File)
	return &progress{out: out, label: label, total: total, isTerminal: isFile && term.IsTerminal(int(file.Fd())), start: time.Now()}
}

// Start implements client.Meter.
func (p *progress) Start(label string, total int64) {
	p.finish()
	p.label, p.done, p.total = label, 0, total
}

func (p *progress) Write(data []byte) (int, error) {
	const patience = 200 * time.Millisecond
	if p.done += int64(len(data)); p.isTerminal && p.bar == nil && time.Since(p.start) > patience {
		p.bar = progressbar.NewOptions64(p.total, progressbar.OptionSetWriter(p.out), progressbar.OptionSetDescription(p.label),
			progressbar.OptionShowBytes(true), progressbar.OptionShowCount(), progressbar.OptionThrottle(patience),
			progressbar.OptionSetSpinnerChangeInterval(0))
	}
	if p.bar != nil && (p.done < p.total || p.total == unknownSize) { // a full bar could not be cleared
		_ = p.bar.Set64(p.done) // a bar that cannot be drawn is no reason to stop
	}
	return len(data), nil
}

// finish clears the bar, if there is one.
func (p *progress) finish() {
	if p.bar != nil {
		_ = p.bar.Clear() // likewise
		p.bar = nil
	}
}

// beside returns a writer that clears the bar before it writes to w.
func (p *progress) beside(w io.Writer) io.Writer { return clearing{p, w} }

type clearing struct {
	progress *progress
	out      io.Writer
}

func (c clearing) Write(data []byte) (int, error) {
	c.progress.finish()
	return c.out.Write(data)
}
