package settings

import "maps"

// WithStandby returns the values with in_hot_standby, which no client can set, as given.
func (v *Values) WithStandby(on bool) *Values {
	next := *v
	next.InHotStandby, next.shown = on, maps.Clone(v.shown)
	next.shown["in_hot_standby"] = OnOff(on)
	return &next
}
