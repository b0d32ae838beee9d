// Package pacing adapts Go's garbage collector to a server. By default the collector
// lets the heap double, which is too little for a small busy heap and too much for a large one.
package pacing

import (
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
	"time"
)

const (
	// busyHeadroom is the garbage allowed between collections that follow each other within busyInterval.
	busyHeadroom = 24 << 20
	busyInterval = time.Second

	leastPercent, defaultPercent, mostPercent = 40, 100, 500

	// leastLimit is a soft limit on the runtime's memory, which rises with the live heap. A percentage
	// alone is always a collection late, and overshoots when a flood makes a small heap large at once.
	leastLimit = 88 << 20
)

// Start paces the collector for the life of the process, unless GOGC or GOMEMLIMIT is set.
func Start() {
	if os.Getenv("GOGC") == "" && os.Getenv("GOMEMLIMIT") == "" {
		afterNextCollection(time.Now())
	}
}

func afterNextCollection(last time.Time) {
	// An object with a pointer is never batched with others, so its cleanup runs as soon as it is found unreachable.
	runtime.AddCleanup(new(*byte), func(last time.Time) {
		live := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
		metrics.Read(live)
		debug.SetGCPercent(percent(live[0].Value.Uint64(), time.Since(last)))
		debug.SetMemoryLimit(int64(max(leastLimit, live[0].Value.Uint64()*3/2))) //nolint:gosec // No heap is that large.
		afterNextCollection(time.Now())
	}, last)
}

func percent(liveBytes uint64, sinceLast time.Duration) int {
	var most uint64 = defaultPercent
	if sinceLast < busyInterval {
		most = mostPercent
	}
	return int(min(max(100*busyHeadroom/max(liveBytes, 1), leastPercent), most))
}
