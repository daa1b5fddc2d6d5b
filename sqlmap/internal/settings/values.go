package settings

import (
	"regexp"
	"slices"
	"strings"

	"github.com/edgewire-db/edgewire/engine"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/engine/types/calendar"
)

type applier = func(v *Values, text string) (string, error)

// errInvalid has no message: With writes one that names the parameter.
func errInvalid() *sqlerr.Error { return &sqlerr.Error{Code: sqlerr.InvalidParameterValue} }

func errCannotHonour(supported string) error {
	return (&sqlerr.Error{Code: sqlerr.FeatureNotSupported}).WithDetail("Only %s is supported.", supported)
}

func anyText(_ *Values, text string) (string, error) { return text, nil }

// OnOff spells a boolean as SHOW does.
func OnOff(on bool) string { return [...]string{"off", "on"}[types.BoolInt(on)] }

// complaint is an error that needs the parameter's name, which With supplies.
type complaint func(name string) error

func (c complaint) Error() string { return c("").Error() }

// ParseBool reads the value of a Boolean parameter.
func ParseBool(name, text string) (bool, error) {
	if on, ok := types.ParseBool(text); ok {
		return on, nil
	}
	return false, sqlerr.New(sqlerr.InvalidParameterValue, `parameter "%s" requires a Boolean value`, name)
}

func boolean(record func(*Values, bool)) applier {
	return func(v *Values, text string) (string, error) {
		on, ok := types.ParseBool(text)
		if !ok {
			return "", complaint(func(name string) error {
				_, err := ParseBool(name, text)
				return err
			})
		}
		record(v, on)
		return OnOff(on), nil
	}
}

var anyBoolean = boolean(func(*Values, bool) {})

// applicationName keeps printable ASCII alone, since the name is shown to other sessions.
func applicationName(_ *Values, text string) (string, error) {
	name := []byte(types.ClipName(text))
	for i, c := range name {
		if c < ' ' || c > '~' {
			name[i] = '?'
		}
	}
	return string(name), nil
}

func alwaysOn(v *Values, text string) (string, error) {
	shown, err := anyBoolean(v, text)
	if shown == "off" {
		return "", errCannotHonour("on")
	}
	return shown, err
}

// synchronousCommit takes the levels that concern standbys as on, as PostgreSQL does when it has none.
func synchronousCommit(v *Values, text string) (string, error) {
	if on, ok := types.ParseBool(text); ok {
		text = OnOff(on)
	}
	levels := []string{"local", "remote_write", "remote_apply", "on", "off"}
	return oneOf(levels, func(v *Values, level int) { v.AsynchronousCommit = levels[level] == "off" })(v, text)
}

func oneOf(choices []string, record func(v *Values, index int)) applier {
	return func(v *Values, text string) (string, error) {
		index := slices.Index(choices, strings.ToLower(text))
		if index < 0 {
			return "", errInvalid().WithHint("Available values: %s.", strings.Join(choices, ", "))
		}
		record(v, index)
		return choices[index], nil
	}
}

// only accepts the first of the values that PostgreSQL knows.
func only(choices ...string) applier {
	return func(v *Values, text string) (string, error) {
		shown, err := oneOf(choices, func(*Values, int) {})(v, text)
		if err == nil && shown != choices[0] {
			return "", errCannotHonour(choices[0])
		}
		return shown, err
	}
}

// ParseIsolation reads the name of an isolation level, and returns it as SHOW gives it too.
func ParseIsolation(text string) (engine.Isolation, string, error) {
	var level engine.Isolation
	shown, err := oneOf([]string{"serializable", "repeatable read", "read committed", "read uncommitted"}, func(_ *Values, index int) {
		level = [...]engine.Isolation{engine.Serializable, engine.RepeatableRead, engine.ReadCommitted, engine.ReadCommitted}[index]
	})(nil, text)
	return level, shown, err
}

var notAlphanumeric = regexp.MustCompile(`[^a-z0-9]`)

// clientEncoding accepts the encodings that need no conversion, however they are spelled.
func clientEncoding(_ *Values, text string) (string, error) {
	switch notAlphanumeric.ReplaceAllString(strings.ToLower(text), "") {
	case "utf8", "unicode":
		return "UTF8", nil
	case "sqlascii":
		return "SQL_ASCII", nil
	}
	return "", errCannotHonour("UTF8")
}

func intervalStyle(v *Values, text string) (string, error) {
	if strings.EqualFold(text, "sql_standard") { // it also changes how intervals are read
		return "", sqlerr.Unsupported("the IntervalStyle sql_standard")
	}
	return oneOf(calendar.IntervalStyleNames, func(v *Values, i int) { v.Style.IntervalStyle = calendar.IntervalStyle(i) })(v, text)
}

func dateStyle(v *Values, text string) (string, error) {
	for word := range strings.SplitSeq(strings.ToLower(text), ",") {
		switch strings.TrimSpace(word) {
		case "iso":
		case "mdy", "us", "noneuro", "noneuropean", "default":
			v.Style.DateOrder = types.MDY
		case "dmy", "euro", "european":
			v.Style.DateOrder = types.DMY
		case "ymd":
			v.Style.DateOrder = types.YMD
		case "sql", "postgres", "german":
			return "", errCannotHonour("ISO output")
		default:
			return "", errInvalid().WithDetail(`Unrecognized key word: "%s".`, strings.TrimSpace(word))
		}
	}
	return "ISO, " + map[types.DateOrder]string{types.MDY: "MDY", types.DMY: "DMY", types.YMD: "YMD"}[v.Style.DateOrder], nil
}

var listedName = regexp.MustCompile(`^\s*(?:"((?:[^"]|"")*)"|([^\s,"][^\s,]*))\s*(?:,|$)`)

func searchPath(v *Values, text string) (string, error) {
	v.SearchPath = nil
	for rest := text; strings.TrimSpace(rest) != ""; {
		match := listedName.FindStringSubmatch(rest)
		if match == nil {
			return "", errInvalid().WithDetail("List syntax is invalid.")
		}
		v.SearchPath, rest = append(v.SearchPath, strings.ReplaceAll(match[1], `""`, `"`)+strings.ToLower(match[2])), rest[len(match[0]):]
	}
	return text, nil
}
