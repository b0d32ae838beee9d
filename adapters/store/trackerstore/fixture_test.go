package trackerstore_test

import (
	"context"
	"slices"
	"testing"
	"time"

	"github.com/guildhall-hq/guildhall/adapters/store"
	"github.com/guildhall-hq/guildhall/adapters/store/storetest"
	"github.com/guildhall-hq/guildhall/adapters/store/trackerstore"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/tracker"
)

func TestMain(m *testing.M) { storetest.Main(m) }

var earlier, now, later = storetest.Time(9), storetest.Time(10), storetest.Time(11)

// fixture is the tracker's repositories, in an org that has nothing yet.
type fixture struct {
	t           *testing.T
	org         storetest.Org
	projects    tracker.ProjectRepository
	tickets     tracker.TicketRepository
	comments    tracker.CommentRepository
	graph       tracker.TicketGraph
	blockers    tracker.BlockerRepository
	leases      tracker.LeaseRepository
	attachments tracker.AttachmentRepository
	entries     tracker.TimeEntryRepository
	numbered    int
}

func onEachDatabase(t *testing.T, test func(t *testing.T, f *fixture)) {
	t.Helper()
	storetest.EachOrg(t, func(t *testing.T, org storetest.Org) { test(t, newFixture(t, org)) })
}

// onEachEmptyDatabase is for a test that looks beyond its own org.
func onEachEmptyDatabase(t *testing.T, test func(t *testing.T, f *fixture)) {
	t.Helper()
	t.Parallel()
	storetest.Each(t, func(t *testing.T, config store.Config) {
		test(t, newFixture(t, storetest.NewOrg(t, storetest.Open(t, config))))
	})
}

func newFixture(t *testing.T, org storetest.Org) *fixture {
	return &fixture{
		t: t, org: org,
		projects:    trackerstore.NewProjects(org.DB),
		tickets:     trackerstore.NewTickets(org.DB),
		comments:    trackerstore.NewComments(org.DB),
		graph:       trackerstore.NewGraph(org.DB),
		blockers:    trackerstore.NewBlockers(org.DB),
		leases:      trackerstore.NewLeases(org.DB),
		attachments: trackerstore.NewAttachments(org.DB),
		entries:     trackerstore.NewTimeEntries(org.DB),
	}
}

func (f *fixture) neighbour() *fixture { return newFixture(f.t, f.org.Neighbour()) }

func (f *fixture) newProject(key tracker.ProjectKey) tracker.Project {
	return tracker.Project{
		ID: storetest.NewID[core.ProjectID](), OrgID: f.org.ID, Key: key,
		Name: "The app", Description: storetest.Prose, Repository: "app",
		Version: 1, CreatedAt: storetest.Time(1), UpdatedAt: storetest.Time(2),
	}
}

func (f *fixture) addProject(key tracker.ProjectKey) tracker.Project {
	f.t.Helper()
	project := f.newProject(key)
	storetest.Must(f.t, storetest.Save(f.org, f.projects.Create, project))
	return project
}

func (f *fixture) newTicket(project tracker.Project) tracker.Ticket {
	f.numbered++
	return tracker.Ticket{
		ID: storetest.NewID[tracker.TicketID](), OrgID: f.org.ID, ProjectID: project.ID,
		Key:   tracker.TicketKey{Project: project.Key, Number: f.numbered},
		Title: "Fix the login page", Description: storetest.Prose,
		Status: tracker.StatusInReview, Priority: tracker.PriorityHigh,
		ReporterID: storetest.NewID[core.UserID](), AssigneeID: storetest.NewID[core.UserID](),
		DueDate: "2030-12-31", Labels: []tracker.Label{"Bug", `"a, b"`}, ImportedReporter: "A reporter", ImportedAssignee: "An assignee",
		Version: 1, CreatedAt: storetest.Time(1), UpdatedAt: storetest.Time(2),
	}
}

func (f *fixture) addTicket(project tracker.Project, edits ...func(*tracker.Ticket)) tracker.Ticket {
	f.t.Helper()
	ticket := f.newTicket(project)
	for _, edit := range edits {
		edit(&ticket)
	}
	storetest.Must(f.t, storetest.Save(f.org, f.tickets.Create, ticket))
	return ticket
}

func (f *fixture) editTicket(before tracker.Ticket, edit func(*tracker.Ticket)) tracker.Ticket {
	f.t.Helper()
	after := before
	edit(&after)
	storetest.Must(f.t, f.org.Write(func(ctx context.Context) error { return f.tickets.Update(ctx, before, after) }))
	return after
}

// block returns the ticket, which now waits on the blocker too.
func (f *fixture) block(ticket, blocker tracker.Ticket) tracker.Ticket {
	f.t.Helper()
	storetest.Must(f.t, f.org.Write(func(ctx context.Context) error { return f.blockers.Add(ctx, ticket, blocker.ID) }))
	ticket.BlockerIDs = slices.Sorted(slices.Values(append(slices.Clone(ticket.BlockerIDs), blocker.ID)))
	return ticket
}

func in(status tracker.Status) func(*tracker.Ticket) {
	return func(ticket *tracker.Ticket) { ticket.Status = status }
}

func under(parent tracker.Ticket) func(*tracker.Ticket) {
	return func(ticket *tracker.Ticket) { ticket.ParentID = parent.ID }
}

func titled(title string) func(*tracker.Ticket) {
	return func(ticket *tracker.Ticket) { ticket.Title, ticket.Description = title, "" }
}

func claimedUntil(expiry time.Time) func(*tracker.Ticket) {
	return func(ticket *tracker.Ticket) {
		ticket.Status = tracker.StatusInProgress
		ticket.Claim = tracker.Claim{LeaseID: storetest.NewID[tracker.LeaseID](), HolderID: storetest.NewID[core.UserID](), ExpiresAt: expiry}
	}
}

func (f *fixture) addComment(ticket tracker.Ticket) tracker.Comment {
	f.t.Helper()
	return f.say(ticket, storetest.Prose)
}

func (f *fixture) say(ticket tracker.Ticket, body string) tracker.Comment {
	f.t.Helper()
	comment := tracker.Comment{
		ID: storetest.NewID[tracker.CommentID](), OrgID: f.org.ID, ProjectID: ticket.ProjectID, TicketID: ticket.ID,
		AuthorID: storetest.NewID[core.UserID](), AuthorKind: core.ActorAgent, ImportedAuthor: "An author", Body: body,
		Version: 1, CreatedAt: storetest.Time(1), UpdatedAt: storetest.Time(2),
	}
	storetest.Must(f.t, storetest.Save(f.org, f.comments.Create, comment))
	return comment
}
