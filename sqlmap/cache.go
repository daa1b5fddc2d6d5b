package sqlmap

import (
	"sync"

	"github.com/edgewire-db/edgewire/engine/limits"
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/sqlmap/internal/parse"
)

// statementCache keeps the parse trees and plans of recent texts for all sessions.
type statementCache struct {
	trees  boundedMap[string, []*parse.Statement]
	plans  boundedMap[planKey, *compiled]
	shapes boundedMap[string, shapeUse]
}

// planKey is all that a plan is made for, but for what compiled.isCurrent checks.
type planKey struct {
	statement   *parse.Statement
	space, role types.OID
	settings    string
	params      string
}

const (
	cachedStatements = 1024
	// longestCachedText keeps bulk inserts, which never repeat, out of the cache.
	longestCachedText = 8 << 10
	// memoryPerCachedByte keeps the cache to a small part of the memory limit. A tree or a plan can be 150 times the size of its text.
	memoryPerCachedByte = 4096
)

func (c *statementCache) parse(text string) ([]*parse.Statement, error) {
	if len(text) > longestCachedText {
		return parse.Parse(text)
	}
	if statements, found := c.trees.get(text); found {
		return statements, nil
	}
	statements, err := parse.Parse(text)
	if err == nil {
		c.trees.put(text, statements, len(text))
	}
	return statements, err
}

// boundedMap is a concurrent map that drops an arbitrary entry to make room.
// What is used often comes back at once, so that does about as well as keeping an order of use.
type boundedMap[K comparable, V any] struct {
	mu      sync.RWMutex
	entries map[K]cached[V]
	// text is the length of all the text that the entries were made from.
	text int
}

type cached[V any] struct {
	value V
	text  int
}

func (m *boundedMap[K, V]) get(key K) (value V, found bool) {
	m.mu.RLock()
	defer m.mu.RUnlock()
	entry, found := m.entries[key]
	return entry.value, found
}

func (m *boundedMap[K, V]) put(key K, value V, text int) {
	mostText := int(limits.Memory() / memoryPerCachedByte)
	m.mu.Lock()
	defer m.mu.Unlock()
	if m.entries == nil {
		m.entries = map[K]cached[V]{}
	}
	m.text += text - m.entries[key].text
	delete(m.entries, key)
	for victim, entry := range m.entries {
		if len(m.entries) < cachedStatements && m.text <= mostText {
			break
		}
		delete(m.entries, victim)
		m.text -= entry.text
	}
	m.entries[key] = cached[V]{value, text}
}
