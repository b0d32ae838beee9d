package trackerstore_test

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"testing"
	"time"

	"github.com/golang/mock/gomock"

	"github.com/guildhall-hq/guildhall/adapters/mocks"
	"github.com/guildhall-hq/guildhall/adapters/mocks/trackermock"
	"github.com/guildhall-hq/guildhall/adapters/store"
	"github.com/guildhall-hq/guildhall/adapters/store/internal/sqldb"
	"github.com/guildhall-hq/guildhall/adapters/store/storetest"
	"github.com/guildhall-hq/guildhall/adapters/system"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/tracker"
)

// racing is the real services over the real stores, with a clock that tests move.
type racing struct {
	*fixture
	clock  *mocks.Clock
	actor  core.ActorContext
	runner *core.Runner
	app    tracker.Project
	claims *tracker.LeaseService[tracker.LeaseRepository, tracker.TicketRepository, tracker.ProjectRepository]
	links  *tracker.BlockerService[tracker.BlockerRepository, tracker.TicketRepository]
}

func inEachRace(t *testing.T, test func(t *testing.T, r racing)) {
	t.Helper()
	onEachDatabase(t, func(t *testing.T, f *fixture) {
		r := racing{fixture: f, clock: mocks.NewClock(), actor: mocks.Agent(core.RoleAdmin), app: f.addProject("APP")}
		r.actor.OrgID = f.org.ID
		r.runner = core.NewRunner(core.RunnerDeps{Transactor: f.org.DB, AuditLog: store.NewAuditLog(f.org.DB), Clock: r.clock, IDs: system.NewIDs()})
		r.claims = tracker.NewLeaseService(f.leases, f.tickets, f.projects, tracker.LeaseDeps{Runner: r.runner})
		r.links = tracker.NewBlockerService(f.blockers, f.tickets, tracker.BlockerDeps{Runner: r.runner, Graph: f.graph})
		test(t, r)
	})
}

type step func(ctx context.Context) error

func errOf[T any](_ T, err error) error { return err }

// overlap begins second while first is done but not committed, and commits once
// second waits for it or has ended. It returns second's error.
func (r racing) overlap(first, second step) error {
	r.t.Helper()
	const waiters = "SELECT 1 FROM pg_locks WHERE NOT granted AND pg_backend_pid() = ANY (pg_blocking_pids(pid))"
	result := make(chan error, 1)
	storetest.Must(r.t, core.Do(r.t.Context(), r.runner, r.actor, tracker.OpGetTicket.Bookkeeping(), func(ctx context.Context, _ *core.Work) error {
		err := first(ctx)
		go func() { result <- second(r.t.Context()) }()
		// On SQLite a second write can only wait.
		for waits := sqldb.DialectOf(r.org.DB) == sqldb.SQLite; err == nil && !waits && len(result) == 0; time.Sleep(time.Millisecond) {
			waits, err = sqldb.Exists(ctx, r.org.DB, waiters)
		}
		return err
	}))
	return <-result
}

func (r racing) claim(ticket tracker.Ticket) step {
	return func(ctx context.Context) error {
		return errOf(r.claims.Claim(ctx, r.actor, tracker.ClaimTicket{Ticket: ticket.ID.Ref()}))
	}
}

// claimNext fails unless it gets the ticket, or none for the zero ticket.
func (r racing) claimNext(want tracker.Ticket) step {
	return func(ctx context.Context) error {
		got, err := r.claims.ClaimNext(ctx, r.actor, tracker.ClaimNext{ProjectID: r.app.ID})
		if got = cmp.Or(got, &tracker.Ticket{}); err == nil && got.ID != want.ID {
			err = fmt.Errorf("claimed %s, want %s", got.Key, want.Key)
		}
		return err
	}
}

func (r racing) wait(ticket, blocker tracker.Ticket) step {
	return func(ctx context.Context) error {
		return errOf(r.links.Add(ctx, r.actor, tracker.Blocking{Ticket: ticket.ID.Ref(), Blocker: blocker.ID.Ref()}))
	}
}

func (r racing) update(in tracker.UpdateTicket) step {
	tickets := tracker.NewTicketService(r.tickets, r.projects, tracker.TicketDeps{Runner: r.runner, Graph: r.graph})
	return func(ctx context.Context) error { return errOf(tickets.Update(ctx, r.actor, in)) }
}

// sweep is a sweep that has found the ticket's claim to have run out.
func (r racing) sweep(ticket tracker.Ticket) step {
	lapses := trackermock.NewMockLapseFinder(gomock.NewController(r.t))
	lapses.EXPECT().FindLapsed(gomock.Any(), gomock.Any(), gomock.Any()).Return([]tracker.LapsedClaim{{OrgID: r.org.ID, TicketID: ticket.ID}}, nil)
	sweeper := tracker.NewLeaseService(r.leases, r.tickets, r.projects, tracker.LeaseDeps{Runner: r.runner, Lapses: lapses})
	return func(ctx context.Context) error { return sweeper.Sweep(ctx, core.SystemActor(r.org.ID)) }
}

// held returns a ticket whose claim has a second left, and a step that renews it.
func (r racing) held() (tracker.Ticket, step) {
	r.t.Helper()
	ticket, err := r.claims.Claim(r.t.Context(), r.actor, tracker.ClaimTicket{Ticket: r.addTicket(r.app, bare).ID.Ref()})
	storetest.Must(r.t, err)
	r.clock.Advance(tracker.DefaultLeaseTTL - time.Second)
	return ticket, func(ctx context.Context) error {
		return errOf(r.claims.Renew(ctx, r.actor, tracker.RenewLease{ID: ticket.Claim.LeaseID}))
	}
}

// thenTick lets a second pass after a step, before it commits.
func (r racing) thenTick(first step) step {
	return func(ctx context.Context) error {
		defer r.clock.Advance(time.Second)
		return first(ctx)
	}
}

func TestOverlappingClaimsNeverShareATicket(t *testing.T) {
	inEachRace(t, func(t *testing.T, r racing) {
		one, two, three := r.addTicket(r.app, bare), r.addTicket(r.app, bare), r.addTicket(r.app, bare)

		storetest.Must(t, r.overlap(r.claimNext(one), r.claimNext(two)))
		storetest.WantError(t, r.overlap(r.claimNext(three), r.claim(three)), tracker.ErrAlreadyClaimed)

		r.clock.Advance(tracker.DefaultLeaseTTL)
		storetest.Must(t, r.overlap(r.claimNext(one), r.claimNext(two)))
		storetest.Must(t, r.overlap(r.claim(three), r.claimNext(tracker.Ticket{})))
	})
}

func TestALastMomentRenewalKeepsItsClaim(t *testing.T) {
	inEachRace(t, func(t *testing.T, r racing) {
		ticket, renew := r.held()
		storetest.Must(t, r.overlap(r.thenTick(renew), r.sweep(ticket)))

		r.clock.Advance(tracker.DefaultLeaseTTL - 2*time.Second)
		storetest.Must(t, r.overlap(r.thenTick(renew), r.claimNext(tracker.Ticket{})))
		storetest.Must(t, renew(t.Context()))
	})
}

func TestARenewalBehindTheSweeperIsLost(t *testing.T) {
	inEachRace(t, func(t *testing.T, r racing) {
		ticket, renew := r.held()
		r.clock.Advance(time.Second)

		storetest.WantError(t, r.overlap(r.sweep(ticket), renew), tracker.ErrLeaseLost)
	})
}

func TestATicketThatIsBeingSweptCanBeClaimed(t *testing.T) {
	inEachRace(t, func(t *testing.T, r racing) {
		ticket, _ := r.held()
		r.clock.Advance(time.Second)

		storetest.Must(t, r.overlap(r.sweep(ticket), r.claimNext(ticket)))
	})
}

func TestClaimNextPassesOverATicketThatIsBeingBlocked(t *testing.T) {
	inEachRace(t, func(t *testing.T, r racing) {
		head, next := r.addTicket(r.app, bare), r.addTicket(r.app, bare)

		storetest.Must(t, r.overlap(r.wait(head, next), r.claimNext(next)))
	})
}

func TestClaimNextWaitsForATicketThatIsOnlyBeingEdited(t *testing.T) {
	inEachRace(t, func(t *testing.T, r racing) {
		head := r.addTicket(r.app, bare)

		storetest.Must(t, r.overlap(r.update(tracker.UpdateTicket{Ticket: head.ID.Ref(), Title: core.Set("Retitled")}), r.claimNext(head)))
	})
}

// The two links share no ticket that either changes, so no lock on a ticket would keep them apart.
func TestTwoRequestsCannotCloseACycleTogether(t *testing.T) {
	inEachRace(t, func(t *testing.T, r racing) {
		a, c := r.addTicket(r.app), r.addTicket(r.app)
		b, d := r.block(r.addTicket(r.app, under(c)), c), r.block(r.addTicket(r.app, under(a)), a)
		adopt := func(child, parent tracker.Ticket) step {
			return r.update(tracker.UpdateTicket{Ticket: child.ID.Ref(), Parent: core.Set(parent.ID.Ref())})
		}

		storetest.WantError(t, r.overlap(r.wait(a, b), r.wait(c, d)), tracker.ErrDependencyCycle)
		storetest.WantError(t, r.overlap(adopt(a, b), adopt(c, d)), tracker.ErrDependencyCycle)
	})
}

func TestWhatIsApprovedIsWhatWasRead(t *testing.T) {
	inEachRace(t, func(t *testing.T, r racing) {
		service := tracker.NewTimeEntryService(r.entries, r.tickets, r.projects, tracker.TimeEntryDeps{Runner: r.runner})
		entry := r.addEntry(r.addTicket(r.app), func(e *tracker.TimeEntry) { e.Status = tracker.TimeSubmitted })
		approve := func(version core.Version) step {
			return func(ctx context.Context) error {
				return errOf(service.Approve(ctx, r.actor, tracker.ApproveTimeEntry{ID: entry.ID, Version: core.Set(version)}))
			}
		}
		edit := func(ctx context.Context) error {
			return errOf(service.Update(ctx, r.actor, tracker.UpdateTimeEntry{ID: entry.ID, Minutes: core.Set(600)}))
		}
		rework := func(ctx context.Context) error {
			rejected := errOf(service.Reject(ctx, r.actor, tracker.RejectTimeEntry{ID: entry.ID, Reason: "Too little"}))
			return errors.Join(rejected, edit(ctx), errOf(service.Submit(ctx, r.actor, entry.ID)))
		}

		storetest.WantError(t, r.overlap(rework, approve(entry.Version)), core.ErrVersionConflict)
		storetest.WantError(t, r.overlap(approve(entry.Version+3), edit), tracker.ErrTimeEntryApproved)
	})
}

func TestOverlappingCommentsAreAllFound(t *testing.T) {
	inEachRace(t, func(t *testing.T, r racing) {
		service := tracker.NewCommentService(r.comments, r.tickets, tracker.CommentDeps{Runner: r.runner})
		ticket := r.addTicket(r.app)
		old := r.say(ticket, "alpha")

		storetest.Must(t, r.overlap(func(ctx context.Context) error {
			return errOf(service.Create(ctx, r.actor, tracker.CreateComment{Ticket: ticket.ID.Ref(), Body: "beta"}))
		}, func(ctx context.Context) error {
			return errOf(service.Update(ctx, r.actor, tracker.UpdateComment{ID: old.ID, Body: core.Set("gamma")}))
		}))

		r.checkSearch("beta gamma", ticket)
	})
}
