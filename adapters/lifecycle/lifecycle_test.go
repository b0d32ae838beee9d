package lifecycle_test

import (
	"context"
	"errors"
	"testing"
	"testing/synctest"
	"time"

	"github.com/guildhall-hq/guildhall/adapters/lifecycle"
)

const grace = 10 * time.Second

var errBroken = errors.New("broken")

// service records what became of it.
type service struct {
	cannotStart error
	// endsWith makes it stop by itself.
	endsWith chan error
	stopsIn  time.Duration

	started, served, released bool
}

func (s *service) start() (lifecycle.Run, error) {
	s.started = true
	return func(ctx context.Context) (err error) {
		s.served = ctx.Err() == nil
		select {
		case err = <-s.endsWith:
		case <-ctx.Done():
			time.Sleep(s.stopsIn)
		}
		s.released = true
		return err
	}, s.cannotStart
}

// running starts the services, and returns a function that waits for their end.
func running(ctx context.Context, t *testing.T, first, second *service) (wait func() error) {
	t.Helper()
	run, err := lifecycle.Start(grace, first.start, second.start)
	if err != nil || first.served || second.served {
		t.Fatalf("Start() = %v, and must serve nothing yet", err)
	}
	ended := make(chan error)
	go func() { ended <- run(ctx) }()
	synctest.Wait()
	if !first.served || !second.served {
		t.Fatal("a service is not running")
	}
	return func() error { return <-ended }
}

func is[E error](err error) bool {
	_, ok := errors.AsType[E](err)
	return ok
}

func TestFailedStartReleasesWhatWasTaken(t *testing.T) {
	first, failing, last := &service{}, &service{cannotStart: errBroken}, &service{}

	run, err := lifecycle.Start(grace, first.start, failing.start, last.start)

	if run != nil || !is[*lifecycle.InitError](err) || is[*lifecycle.RunError](err) || !errors.Is(err, errBroken) {
		t.Errorf("error = %#v, want an InitError with its cause", err)
	}
	if first.served || !first.released || failing.released || last.started {
		t.Errorf("first = %+v, failing = %+v, last = %+v", first, failing, last)
	}
}

func TestCannotStartWrapsOnce(t *testing.T) {
	once := lifecycle.CannotStart(errBroken)

	if twice := lifecycle.CannotStart(once); twice.Error() != once.Error() {
		t.Errorf("wrapped again, %q became %q", once, twice)
	}
}

func TestCancellationStopsAllGracefully(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		ctx, cancel := context.WithCancel(t.Context())
		quick, slow := &service{}, &service{stopsIn: grace - time.Second}
		wait := running(ctx, t, quick, slow)
		time.Sleep(2 * grace)

		cancel()

		if err := wait(); err != nil || !quick.released || !slow.released {
			t.Errorf("error = %v, quick = %+v, slow = %+v", err, quick, slow)
		}
	})
}

func TestFirstToStopStopsTheRest(t *testing.T) {
	for _, outcome := range []error{nil, errBroken} {
		synctest.Test(t, func(t *testing.T) {
			first, rest := &service{endsWith: make(chan error)}, &service{}
			wait := running(t.Context(), t, first, rest)

			first.endsWith <- outcome

			err := wait()
			if !errors.Is(err, outcome) || is[*lifecycle.RunError](err) != (outcome != nil) || !rest.released {
				t.Errorf("after a service ended with %v: error = %#v, rest = %+v", outcome, err, rest)
			}
		})
	}
}

func TestServiceThatWillNotStopIsGivenUpOn(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		ctx, cancel := context.WithCancel(t.Context())
		wait := running(ctx, t, &service{}, &service{stopsIn: time.Hour})

		cancel()

		began := time.Now()
		if err := wait(); !is[*lifecycle.RunError](err) || time.Since(began) != grace {
			t.Errorf("error = %#v after %s, want a RunError after %s", err, time.Since(began), grace)
		}
		time.Sleep(time.Hour)
	})
}

func TestEveryCallsItsTaskAtEachInterval(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		ctx, cancel := context.WithTimeout(t.Context(), 3500*time.Millisecond)
		defer cancel()
		calls := 0

		err := lifecycle.Every(time.Second, func(context.Context) { calls++ })(ctx)

		if err != nil || calls != 3 {
			t.Errorf("error = %v after %d calls, want 3", err, calls)
		}
	})
}
