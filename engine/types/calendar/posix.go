package calendar

import (
	"cmp"
	"encoding/binary"
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"sync"
	"time"
)

const maxZoneName = 255

// posixSyntax captures the standard name and offset, the summer name and
// offset, and the two rules that say when summer starts and ends.
var posixSyntax = sync.OnceValue(func() *regexp.Regexp {
	const (
		name   = `(<[^>]*>|[^-+,\d<:][^-+,\d]*)`
		offset = `[-+]?0*\d{1,3}(?::0*[0-5]?\d){0,2}`
		rule   = `,(?:J?\d{1,3}|M(?:0?[1-9]|1[0-2])\.[1-5]\.[0-6])(?:/` + offset + `)?`
	)
	return regexp.MustCompile(`^` + name + `?(` + offset + `)(?:` + name + `(` + offset + `)?(` + rule + rule + `)?)?$`)
})

// posixZone reads a specification such as CET-1CEST,M3.5.0,M10.5.0/3, or returns nil.
func posixZone(spec string) *time.Location {
	if len(spec) > maxZoneName {
		return nil
	}
	parts := posixSyntax().FindStringSubmatch(spec)
	if parts == nil {
		return nil
	}
	offset, ok := posixOffset(parts[2])
	if _, summerOK := posixOffset(parts[4]); !ok || !summerOK {
		return nil
	}
	standard, summer := strings.Trim(parts[1], "<>"), strings.Trim(parts[3], "<>")
	if parts[3] == "" {
		return loadZone(spec, []period{{offset: offset}}, standard, "")
	}
	const americanRules = ",M3.2.0,M11.1.0"
	rules := fmt.Sprintf("<%s>%s<%s>%s%s", standard, parts[2], summer, parts[4], cmp.Or(parts[5], americanRules))
	zone := loadZone(spec, nil, standard, rules)
	if IsFixed(zone) { // Go ignores rules that it finds wrong
		return nil
	}
	return zone
}

// posixOffset converts hours[:minutes[:seconds]] to the west.
func posixOffset(text string) (offset int, ok bool) {
	unit := 3600
	for part := range strings.SplitSeq(strings.TrimLeft(text, "+-"), ":") {
		n, _ := strconv.Atoi(part) // posixSyntax lets only digits through
		offset, unit = offset+n*unit, unit/60
	}
	ok = offset < OffsetLimit
	if !strings.HasPrefix(text, "-") {
		offset = -offset
	}
	return offset, ok
}

// period is an offset that holds from a Unix time until the next period.
type period struct {
	start  int64
	offset int
}

// loadZone makes a zone by way of the TZif format of RFC 8536, the only way
// that Go offers. The first period has no start, and rules take over after the last.
func loadZone(name string, periods []period, abbreviation, rules string) *time.Location {
	if periods == nil {
		periods = []period{{}}
	}
	header := func(data []byte, transitions, offsets, characters int) []byte {
		data = append(append(data, "TZif2"...), make([]byte, 27)...)
		for _, count := range []int{transitions, offsets, characters} {
			data = binary.BigEndian.AppendUint32(data, uint32(count))
		}
		return data
	}
	data := header(header(nil, 0, 0, 0), len(periods)-1, len(periods), len(abbreviation)+1)
	for _, p := range periods[1:] {
		data = binary.BigEndian.AppendUint64(data, uint64(p.start))
	}
	for i := range periods[1:] {
		data = append(data, byte(i+1))
	}
	for _, p := range periods {
		data = append(binary.BigEndian.AppendUint32(data, uint32(p.offset)), 0, 0)
	}
	zone, err := time.LoadLocationFromTZData(name, fmt.Appendf(data, "%s\x00\n%s\n", abbreviation, rules))
	if err != nil {
		panic("calendar: built a malformed zone: " + err.Error())
	}
	return zone
}
