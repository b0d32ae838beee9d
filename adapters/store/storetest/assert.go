package storetest

import (
	"errors"
	"reflect"
	"slices"
	"sync"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/guildhall-hq/guildhall/core"
)

var comparison = cmp.Options{
	cmpopts.EquateEmpty(),
	cmp.AllowUnexported(core.ProjectSet{}),
	cmp.Comparer(func(a, b time.Time) bool { return a.Equal(b) && a.Location() == b.Location() }),
}

// Must ends the test unless err is nil.
func Must(t testing.TB, err error) {
	t.Helper()
	WantError(t, err, nil)
}

// WantError ends the test unless err matches want.
func WantError(t testing.TB, err, want error) {
	t.Helper()
	if !errors.Is(err, want) {
		t.Fatalf("error = %v (cause: %v), want %v", err, errors.Unwrap(err), want)
	}
}

// WantEqual ends the test unless got equals want. Times must share their zone too.
func WantEqual[T any](t testing.TB, got, want T) {
	t.Helper()
	if diff := cmp.Diff(want, got, comparison); diff != "" {
		t.Fatalf("mismatch (-want +got):\n%s", diff)
	}
}

// WantComplete ends the test if a field of the struct, other than those named, is
// zero. A round trip begins with it, so that it fails when the entity gains a field.
func WantComplete[E any](t testing.TB, entity E, except ...string) {
	t.Helper()
	for field, value := range reflect.ValueOf(entity).Fields() {
		if value.IsZero() && !slices.Contains(except, field.Name) {
			t.Fatalf("give %T.%s a value, so that the round trip covers it", entity, field.Name)
		}
	}
}

// Race starts count calls at once, and returns their results in the order of i.
func Race[T any](count int, call func(i int) T) []T {
	results, start := make([]T, count), make(chan struct{})
	var running sync.WaitGroup
	for i := range count {
		running.Go(func() {
			<-start
			results[i] = call(i)
		})
	}
	close(start)
	running.Wait()
	return results
}

// WantOneWinner ends the test unless one result is nil and all others match lost.
func WantOneWinner(t testing.TB, results []error, lost error) {
	t.Helper()
	losers := slices.DeleteFunc(slices.Clone(results), func(err error) bool { return err == nil })
	if len(losers) != len(results)-1 {
		t.Fatalf("want exactly one success, got %v", results)
	}
	for _, err := range losers {
		WantError(t, err, lost)
	}
}

// Eventually polls until done. Its minute is there to end a hung test, not to time one.
func Eventually(t testing.TB, what string, done func() bool) {
	t.Helper()
	for deadline := time.Now().Add(time.Minute); !done(); time.Sleep(10 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("gave up waiting until %s", what)
		}
	}
}
