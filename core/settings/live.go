package settings

import (
	"maps"
	"slices"
	"sync"
	"sync/atomic"
)

// Change is a setting's move from one value or source to another, secrets masked.
type Change struct {
	Key Key
	Old Assignment
	New Assignment
}

// Live holds a running process's settings. It is safe for concurrent use.
type Live struct {
	fixed   []Assignment
	current atomic.Pointer[Resolution]

	// changing orders changes, so that listeners hear them one at a time.
	changing  sync.Mutex
	listeners []func(Change)
}

// NewLive resolves the layers that are fixed at start. A [SettingService] adds
// the database's. It fails as [Resolve] does.
func NewLive(fixed []Assignment) (*Live, error) {
	resolution, err := Resolve(fixed)
	if err != nil {
		return nil, err
	}
	live := &Live{fixed: slices.Clone(fixed)}
	live.current.Store(&resolution)
	return live, nil
}

// Values returns the settings as they stand. It is cheap enough to call per request.
func (l *Live) Values() Values { return l.current.Load().Values }

// Entries returns every setting with its source.
func (l *Live) Entries() []Entry { return slices.Clone(l.current.Load().Entries) }

// OnChange calls listener after each later change, when Values already shows it.
// A listener must return quickly, and may use only Values and Entries.
func (l *Live) OnChange(listener func(Change)) {
	l.changing.Lock()
	defer l.changing.Unlock()
	l.listeners = append(l.listeners, listener)
}

// refresh replaces the database's layer. It loads under the lock, so that a slow
// load cannot put back what a later one has replaced. On failure nothing changes.
func (l *Live) refresh(load func() (map[Key]string, error)) (Resolution, error) {
	l.changing.Lock()
	defer l.changing.Unlock()
	stored, err := load()
	if err != nil {
		return Resolution{}, err
	}
	assignments := slices.Clone(l.fixed)
	for _, key := range slices.Sorted(maps.Keys(stored)) {
		assignments = append(assignments, Assignment{Key: key, Text: stored[key], Source: SourceDatabase})
	}
	after, err := Resolve(assignments)
	if err != nil {
		return Resolution{}, err
	}
	before := l.current.Swap(&after)
	for i, entry := range after.Entries {
		if old := before.Entries[i].Effective; old != entry.Effective {
			for _, listener := range l.listeners {
				listener(Change{Key: old.Key, Old: old, New: entry.Effective})
			}
		}
	}
	return after, nil
}
