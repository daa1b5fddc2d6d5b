package main

import (
	"errors"
	"fmt"
	"os"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/pflag"
)

// variableOf returns the name of the environment variable that stands for a flag.
func variableOf(flag string) string {
	if flag == "data" { // EDGEWIRE_DATA names the data sets of the tests, which a server must not write to
		return "EDGEWIRE_DATA_DIR"
	}
	return "EDGEWIRE_" + strings.ToUpper(strings.ReplaceAll(flag, "-", "_"))
}

// readEnvironment gives each flag that was left out the value of its variable, unless that is empty.
func readEnvironment(flags *pflag.FlagSet) (err error) {
	flags.VisitAll(func(flag *pflag.Flag) {
		variable := variableOf(flag.Name)
		if value := os.Getenv(variable); value != "" && !flag.Changed {
			if failure := flags.Set(flag.Name, value); failure != nil {
				err = errors.Join(err, fmt.Errorf("%s: %w", variable, failure))
			}
		}
	})
	return err
}

// notation is how the numbers of a flag are written.
type notation struct {
	parse  func(text string) (int64, error)
	format func(n int64) string
}

var (
	counts = notation{
		func(text string) (int64, error) {
			n, err := strconv.ParseInt(text, 10, 64)
			if err != nil {
				return 0, errors.New("it must be a whole number")
			}
			return n, nil
		},
		func(n int64) string { return strconv.FormatInt(n, 10) },
	}
	sizes = notation{parseSize, formatSize}
	times = notation{parseTime, func(n int64) string {
		if n == 0 {
			return "0"
		}
		return time.Duration(n).String()
	}}
)

// sizeUnits are powers of 1,024, as in PostgreSQL.
var sizeUnits = []string{"B", "kB", "MB", "GB", "TB"}

func parseSize(text string) (int64, error) {
	number := strings.TrimRight(text, "BbKkMmGgTtIi")
	unit := strings.ToUpper(text[len(number):])
	amount, err := strconv.ParseFloat(strings.TrimSpace(number), 64)
	for power, name := range sizeUnits {
		letter := strings.ToUpper(strings.TrimSuffix(name, "B"))
		bytes := amount * float64(int64(1)<<(10*power))
		isUnit := unit == letter || unit == letter+"B" || power > 0 && (unit == letter+"I" || unit == letter+"IB")
		if isUnit && err == nil && bytes >= 0 && bytes < 1<<59 {
			return int64(bytes), nil
		}
	}
	return 0, errors.New("it must be a size, such as 512MB or 4GB")
}

func formatSize(bytes int64) string {
	power := 0
	for ; bytes > 0 && bytes%1024 == 0 && power < len(sizeUnits)-1; power++ {
		bytes /= 1024
	}
	return strconv.FormatInt(bytes, 10) + sizeUnits[power]
}

func parseTime(text string) (int64, error) {
	duration, err := time.ParseDuration(strings.Replace(text, "min", "m", 1))
	if err != nil {
		return 0, errors.New("it must be a time, such as 500ms, 30s or 5m")
	}
	return int64(duration), nil
}

// bounded is the value of a flag that must lie in a range.
type bounded[T ~int | ~int64] struct {
	notation
	value       *T
	least, most T
}

// between returns the value of a flag that sets *value, and has that for its default.
func between[T ~int | ~int64](n notation, value *T, least, most T) pflag.Value {
	return &bounded[T]{n, value, least, most}
}

func (b *bounded[T]) Type() string   { return "number" }
func (b *bounded[T]) String() string { return b.format(int64(*b.value)) }

func (b *bounded[T]) Set(text string) error {
	switch n, err := b.parse(text); {
	case err != nil:
		return err
	case n < int64(b.least):
		return fmt.Errorf("it must be at least %s", b.format(int64(b.least)))
	case n > int64(b.most):
		return fmt.Errorf("it must be at most %s", b.format(int64(b.most)))
	default:
		*b.value = T(n)
		return nil
	}
}
