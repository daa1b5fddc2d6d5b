// Package settings holds the run-time parameters of SET and SHOW.
package settings

import (
	"errors"
	"maps"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/edgewire-db/edgewire/engine"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/types"
)

// Values is a value for every parameter. It never changes, so a transaction
// undoes a SET by going back to an earlier pointer.
type Values struct {
	// shown holds the text of each parameter, by its name in lower case.
	shown map[string]string
	// PlanKey is equal for two Values under which a statement gets the same plan.
	PlanKey  string
	Identity Identity

	Style            types.Style
	SearchPath       []string
	Isolation        engine.Isolation
	InHotStandby     bool
	ReadOnly         bool
	Deferrable       bool
	StatementTimeout time.Duration
	LockTimeout      time.Duration
	// IdleTimeout applies between transactions.
	IdleTimeout, IdleInTransactionTimeout time.Duration
	// SendsNotices and SendsWarnings follow client_min_messages.
	SendsNotices, SendsWarnings bool
	BatchSize                   int
	AsynchronousCommit          bool
	GraphRewrites               bool
}

// Defaults returns the values that a session starts from.
var Defaults = sync.OnceValue(func() *Values {
	v := &Values{shown: map[string]string{}}
	for _, p := range All() {
		if v.shown[strings.ToLower(p.Name)] = p.initial; p.apply != nil {
			if _, err := p.apply(v, p.initial); err != nil {
				panic(err)
			}
		}
	}
	return v
})

// Parameter describes one parameter.
type Parameter struct {
	Name string
	// Reported says that clients are told whenever it changes.
	Reported bool
	// QuotesItems says that SET takes a list of names for it.
	QuotesItems bool
	// TakesList says that SET takes several values for it.
	TakesList bool

	initial string
	units   []unit // of a quantity
	plans   bool   // a plan depends on it
	// apply checks a value, records it in the typed fields, and returns it as
	// SHOW gives it. It is nil if the parameter cannot be set.
	apply func(v *Values, text string) (string, error)
}

var byName = sync.OnceValue(func() map[string]*Parameter {
	index := map[string]*Parameter{}
	for _, p := range All() {
		index[strings.ToLower(p.Name)] = p
	}
	return index
})

// All lists the built-in parameters by name.
var All = sync.OnceValue(func() (all []*Parameter) {
	for _, p := range slices.Concat(parameters, inertParameters()) {
		all = append(all, &p)
	}
	slices.SortFunc(all, func(a, b *Parameter) int { return strings.Compare(strings.ToLower(a.Name), strings.ToLower(b.Name)) })
	return all
})

// Listed is All without those that say who the user is, as in SHOW ALL.
func Listed() []*Parameter {
	return slices.DeleteFunc(slices.Clone(All()), func(p *Parameter) bool {
		return p.Name == "is_superuser" || p.Name == "role" || p.Name == "session_authorization"
	})
}

// Find returns a parameter. Any name with a dot is one that users may define.
func Find(name string) (*Parameter, error) {
	if p := byName()[strings.ToLower(name)]; p != nil {
		return p, nil
	}
	if prefix, _, isCustom := strings.Cut(name, "."); isCustom && !strings.EqualFold(prefix, "edgewire") {
		return &Parameter{Name: name, apply: anyText}, nil
	}
	return nil, errUnknown(name)
}

func errUnknown(name string) error {
	return sqlerr.New(sqlerr.UndefinedObject, `unrecognized configuration parameter "%s"`, name)
}

// Show returns a parameter's value.
func (v *Values) Show(name string) (string, error) {
	if value, ok := v.shown[strings.ToLower(name)]; ok {
		return value, nil
	}
	return "", errUnknown(name)
}

// With returns the values with one changed.
func (v *Values) With(name, text string) (*Values, error) {
	p, err := Find(name)
	if err != nil {
		return nil, err
	}
	if p.apply == nil {
		return nil, sqlerr.New(sqlerr.CantChangeRuntimeParameter, `parameter "%s" cannot be changed`, p.Name)
	}
	next := *v
	shown, err := p.apply(&next, text)
	if named := complaint(nil); errors.As(err, &named) {
		return nil, named(p.Name)
	} else if err != nil {
		refusal := sqlerr.From(err)
		if refusal.Message == "" {
			refusal.Message = `invalid value for parameter "` + p.Name + `": "` + text + `"`
		}
		return nil, refusal
	}
	next.shown = maps.Clone(v.shown)
	if next.shown[strings.ToLower(name)] = shown; p.plans {
		next.PlanKey = next.planKey()
	}
	return &next, nil
}

// ResetTo returns initial, in which the parameters that users have defined since are empty.
func (v *Values) ResetTo(initial *Values) *Values {
	if len(v.shown) == len(initial.shown) {
		return initial
	}
	next := *initial
	next.shown = maps.Clone(initial.shown)
	for name := range v.shown {
		next.shown[name] = initial.shown[name]
	}
	return &next
}

func (v *Values) planKey() string {
	var key strings.Builder
	for _, p := range parameters {
		if value := v.shown[strings.ToLower(p.Name)]; p.plans && value != p.initial {
			key.WriteString(p.Name + "=" + value + "\x00")
		}
	}
	return key.String()
}
