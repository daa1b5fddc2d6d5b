package settings

import (
	"maps"
	"strconv"
)

// WithLimits returns the values with those that show how the server was started.
func (v *Values) WithLimits(connections, reservedConnections int, memoryBytes int64) *Values {
	next := *v
	next.shown = maps.Clone(v.shown)
	next.shown["max_connections"], next.shown["superuser_reserved_connections"] = strconv.Itoa(connections), strconv.Itoa(reservedConnections)
	next.shown["edgewire.memory_limit"] = strconv.FormatInt(memoryBytes>>20, 10) + "MB"
	return &next
}
