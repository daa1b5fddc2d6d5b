package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"strings"
	"time"
)

// procField gives a value from one of Linux's files of "name: value" lines.
func procField(path, name string) (string, error) {
	content, err := os.ReadFile(path)
	if err != nil {
		return "", fmt.Errorf("this needs Linux's /proc: %w", err)
	}
	for line := range strings.Lines(string(content)) {
		if key, value, _ := strings.Cut(line, ":"); strings.TrimSpace(key) == name {
			return strings.TrimSpace(value), nil
		}
	}
	return "", fmt.Errorf("%s has no %s", path, name)
}

func procBytes(path, name string) (int, error) {
	value, err := procField(path, name)
	if err != nil {
		return 0, err
	}
	var kibibytes int
	_, err = fmt.Sscanf(value, "%d kB", &kibibytes)
	return kibibytes << 10, err
}

// peakResident is the most memory that a process has had resident since it started.
func peakResident(pid int) (int, error) {
	return procBytes(fmt.Sprintf("/proc/%d/status", pid), "VmHWM")
}

// privateResident leaves out mapped files and shared memory, such as PostgreSQL's buffers.
func privateResident(pid int) (int, error) {
	return procBytes(fmt.Sprintf("/proc/%d/status", pid), "RssAnon")
}

// processorTicks is the processor time that a process has used, in hundredths of a second.
func processorTicks(pid int) (int, error) {
	content, err := os.ReadFile(fmt.Sprintf("/proc/%d/stat", pid))
	if err != nil {
		return 0, fmt.Errorf("this needs Linux's /proc: %w", err)
	}
	// The program's name, in brackets, may have spaces.
	fields := strings.Fields(string(content[strings.LastIndex(string(content), ")")+1:]))
	var user, system int
	_, err = fmt.Sscan(fields[11]+" "+fields[12], &user, &system)
	return user + system, err
}

// awaitIdle returns once a process has all but stopped using the processor.
func awaitIdle(ctx context.Context, pid int) error {
	ctx, cancel := context.WithTimeoutCause(ctx, 10*patience, errors.New("the server did not go idle"))
	defer cancel()
	for before := -2; ctx.Err() == nil; time.Sleep(300 * time.Millisecond) {
		ticks, err := processorTicks(pid)
		if err != nil || ticks <= before+1 {
			return err
		}
		before = ticks
	}
	return context.Cause(ctx)
}

func megabytes(bytes int) string { return grouped(float64(bytes) / 1e6) }
