package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"time"
)

// script is a child process that holds an engine in its own memory. It answers
// each line of its input, a JSON array of strings, with a line of JSON.
type script struct {
	process  *exec.Cmd
	requests io.WriteCloser
	replies  *json.Decoder
}

func startScript(process *exec.Cmd) (*script, error) {
	process.Stderr = os.Stderr
	requests, err := process.StdinPipe()
	if err != nil {
		return nil, err
	}
	replies, err := process.StdoutPipe()
	if err != nil {
		return nil, err
	}
	return &script{process, requests, json.NewDecoder(replies)}, process.Start()
}

// ask gives the time as the script measured it, which leaves out the pipes.
func (s *script) ask(request ...string) (answer, time.Duration, error) {
	var reply struct {
		Rows        answer
		Nanoseconds time.Duration
	}
	if err := json.NewEncoder(s.requests).Encode(request); err != nil {
		return nil, 0, err
	}
	if err := s.replies.Decode(&reply); err != nil {
		return nil, 0, fmt.Errorf("no reply from %s: %w", s.process.Path, err)
	}
	return reply.Rows, reply.Nanoseconds, nil
}

func (s *script) close() error { return errors.Join(s.requests.Close(), s.process.Wait()) }
