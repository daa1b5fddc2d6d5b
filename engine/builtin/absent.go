package builtin

import (
	"slices"
	"strings"
)

import _ "embed"

// absentFunctions has a line for each function that PostgreSQL 15 offers its
// users and Edgewire may lack. A name that is registered takes precedence.
//
//go:embed absent_functions.txt
var absentFunctions string

func isAbsent(name string) bool {
	return len(functions[name]) == 0 && slices.Contains(strings.Fields(absentFunctions), name)
}
