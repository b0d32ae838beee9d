package pacing

import (
	"testing"
	"time"
)

func TestOnlyASmallBusyHeapGetsMoreRoom(t *testing.T) {
	for _, tt := range []struct {
		megabytes uint64
		sinceLast time.Duration
		want      int
	}{{0, 0, 500}, {8, 0, 300}, {8, time.Minute, 100}, {48, 0, 50}, {200, time.Minute, 40}} {
		if got := percent(tt.megabytes<<20, tt.sinceLast); got != tt.want {
			t.Errorf("%+v: got %d", tt, got)
		}
	}
}
