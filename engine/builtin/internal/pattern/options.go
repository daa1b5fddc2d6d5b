package pattern

import "github.com/edgewire-db/edgewire/engine/sqlerr"

// Options are what a regular expression's flags set.
type Options struct {
	FoldCase bool
	// Global asks a function for every match, and changes none.
	Global bool

	literal, expanded bool
	// linesStop keeps a dot or a negated bracket from matching a line break.
	linesStop bool
	// linesAnchor lets ^ and $ match at a line break.
	linesAnchor bool
	// dialect is the letter for a syntax other than the advanced one.
	dialect rune
}

// ParseOptions reads the flags that the regexp functions take.
func ParseOptions(flags string) (o Options, err error) {
	for _, flag := range flags {
		if flag == 'g' {
			o.Global = true
		} else if !o.set(flag) {
			return o, sqlerr.New(sqlerr.InvalidParameterValue, `invalid regular expression option: "%c"`, flag)
		}
	}
	return o, nil
}

func (o *Options) set(flag rune) (known bool) {
	switch flag {
	case 'b', 'e':
		o.dialect, o.literal = flag, false
	case 'c', 'i':
		o.FoldCase = flag == 'i'
	case 'm', 'n', 'p', 's', 'w':
		o.linesStop, o.linesAnchor = flag != 's' && flag != 'w', flag != 's' && flag != 'p'
	case 'q':
		o.dialect, o.literal = 0, true
	case 't', 'x':
		o.expanded = flag == 'x'
	default:
		return false
	}
	return true
}
