package main

import (
	"errors"
	"fmt"
	"os"
	"strings"
)

// splice replaces what lies between a suite's two markers.
func splice(page, suite, markdown string) (string, error) {
	opening, closing := "<!-- bench:"+suite+" -->", "<!-- /bench:"+suite+" -->"
	before, rest, _ := strings.Cut(page, opening)
	_, after, found := strings.Cut(rest, closing)
	if !found {
		return "", fmt.Errorf("the file of -docs needs %s and then %s", opening, closing)
	}
	return before + opening + "\n" + markdown + "\n" + closing + after, nil
}

func checkDocs(path string, suites []suite) error {
	page, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	var faults []error
	for _, s := range suites {
		_, err := splice(string(page), s.name, "")
		faults = append(faults, err)
	}
	return errors.Join(faults...)
}

func updateDocs(path, suite, markdown string) error {
	page, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	updated, err := splice(string(page), suite, markdown)
	if err != nil {
		return err
	}
	return os.WriteFile(path, []byte(updated), 0o644)
}
