package tracker_test

import (
	"errors"
	"testing"
	"time"

	"github.com/golang/mock/gomock"

	"github.com/guildhall-hq/guildhall/adapters/mocks"
	"github.com/guildhall-hq/guildhall/adapters/mocks/coremock"
	"github.com/guildhall-hq/guildhall/adapters/mocks/servicetest"
	"github.com/guildhall-hq/guildhall/adapters/mocks/trackermock"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/tracker"
)

func TestMain(m *testing.M) { servicetest.Main(m) }

// firstID is the first ID that a harness makes.
const firstID = "00000000000000000000000001"

var (
	viewer   = mocks.Person(core.RoleViewer)
	reporter = mocks.Person(core.RoleReporter)
	member   = mocks.Person(core.RoleMember)
	admin    = mocks.Person(core.RoleAdmin)
	agent    = mocks.Agent(core.RoleMember)
	system   = core.SystemActor(mocks.OrgID)

	now       = mocks.NewClock().Now()
	yesterday = now.Add(-24 * time.Hour)

	errDisk           = errors.New("no space left on device")
	errMemberNotFound = core.NewError(core.KindNotFound, "MEMBER_NOT_FOUND", "no such member")

	anyCtx = gomock.Any()
)

// What the repositories hold: a project, a ticket that the member reported in
// it, and the reporter's comment on that.
var (
	project = tracker.Project{
		ID: "0PR0JECT000000000000000001", OrgID: mocks.OrgID, Key: "APP", Name: "App", Description: "The app",
		Version: 3, CreatedAt: yesterday, UpdatedAt: yesterday,
	}
	ticket = tracker.Ticket{
		ID: "0T1CKET0000000000000000001", OrgID: mocks.OrgID, ProjectID: project.ID, Key: tracker.TicketKey{Project: "APP", Number: 12},
		Title: "Fix login", Description: "It hangs", Status: tracker.StatusTodo, Priority: tracker.PriorityHigh,
		ReporterID: member.UserID, AssigneeID: agent.UserID, DueDate: "2030-02-01", Labels: []tracker.Label{"bug"},
		Version: 3, CreatedAt: yesterday, UpdatedAt: yesterday,
	}
	comment = tracker.Comment{
		ID: "0C0MMENT000000000000000001", OrgID: mocks.OrgID, ProjectID: project.ID, TicketID: ticket.ID,
		AuthorID: reporter.UserID, AuthorKind: core.ActorPerson, Body: "Seen twice",
		Version: 3, CreatedAt: yesterday, UpdatedAt: yesterday,
	}
)

// fixture is the tracker over mocks, which fail the test on an unexpected call.
// Its methods that expect a call answer with success, unless given another Return.
type fixture struct {
	servicetest.Fixture

	projects    *trackermock.MockProjectRepository
	tickets     *trackermock.MockTicketRepository
	comments    *trackermock.MockCommentRepository
	members     *trackermock.MockMemberDirectory
	graph       *trackermock.MockTicketGraph
	blockers    *trackermock.MockBlockerRepository
	leases      *trackermock.MockLeaseRepository
	lapses      *trackermock.MockLapseFinder
	attachments *trackermock.MockAttachmentRepository
	blobs       *trackermock.MockBlobStore
	entries     *trackermock.MockTimeEntryRepository
	log         *coremock.MockAuditLogRepository
}

func newFixture(t *testing.T) *fixture {
	ctrl := gomock.NewController(t)
	return &fixture{
		Fixture:     servicetest.NewFixture(t),
		projects:    trackermock.NewMockProjectRepository(ctrl),
		tickets:     trackermock.NewMockTicketRepository(ctrl),
		comments:    trackermock.NewMockCommentRepository(ctrl),
		members:     trackermock.NewMockMemberDirectory(ctrl),
		graph:       trackermock.NewMockTicketGraph(ctrl),
		blockers:    trackermock.NewMockBlockerRepository(ctrl),
		leases:      trackermock.NewMockLeaseRepository(ctrl),
		lapses:      trackermock.NewMockLapseFinder(ctrl),
		attachments: trackermock.NewMockAttachmentRepository(ctrl),
		blobs:       trackermock.NewMockBlobStore(ctrl),
		entries:     trackermock.NewMockTimeEntryRepository(ctrl),
		log:         coremock.NewMockAuditLogRepository(ctrl),
	}
}

func (f *fixture) projectService() *tracker.ProjectService[*trackermock.MockProjectRepository] {
	return tracker.NewProjectService(f.projects, tracker.ProjectDeps{Runner: f.Runner})
}

func (f *fixture) ticketService() *tracker.TicketService[*trackermock.MockTicketRepository, *trackermock.MockProjectRepository] {
	return tracker.NewTicketService(f.tickets, f.projects, tracker.TicketDeps{Runner: f.Runner, Graph: f.graph, Members: f.members})
}

func (f *fixture) commentService() *tracker.CommentService[*trackermock.MockCommentRepository, *trackermock.MockTicketRepository] {
	return tracker.NewCommentService(f.comments, f.tickets, tracker.CommentDeps{Runner: f.Runner})
}

func (f *fixture) activityService() *tracker.ActivityService[*coremock.MockAuditLogRepository, *trackermock.MockTicketRepository] {
	return tracker.NewActivityService(f.log, f.tickets, tracker.ActivityDeps{Runner: f.Runner})
}

func (f *fixture) blockerService() *tracker.BlockerService[*trackermock.MockBlockerRepository, *trackermock.MockTicketRepository] {
	return tracker.NewBlockerService(f.blockers, f.tickets, tracker.BlockerDeps{Runner: f.Runner, Graph: f.graph})
}

func (f *fixture) leaseService() *tracker.LeaseService[*trackermock.MockLeaseRepository, *trackermock.MockTicketRepository, *trackermock.MockProjectRepository] {
	return tracker.NewLeaseService(f.leases, f.tickets, f.projects, tracker.LeaseDeps{Runner: f.Runner, Lapses: f.lapses})
}

func (f *fixture) attachmentService() *tracker.AttachmentService[*trackermock.MockAttachmentRepository, *trackermock.MockTicketRepository] {
	return tracker.NewAttachmentService(f.attachments, f.tickets, tracker.AttachmentDeps{Runner: f.Runner, Blobs: f.blobs})
}

func (f *fixture) timeService() *tracker.TimeEntryService[*trackermock.MockTimeEntryRepository, *trackermock.MockTicketRepository, *trackermock.MockProjectRepository] {
	return tracker.NewTimeEntryService(f.entries, f.tickets, f.projects, tracker.TimeEntryDeps{Runner: f.Runner, Members: f.members})
}

// revised returns the next version of a ticket, as of now.
func revised(of tracker.Ticket, edit func(*tracker.Ticket)) tracker.Ticket {
	of.Version, of.UpdatedAt = of.Version+1, now
	edit(&of)
	return of
}

func ticketUpdated(by core.ActorContext, changes ...core.Change) core.AuditEntry {
	return servicetest.Entry(by, core.ActionUpdate, "ticket", ticket.ID, changes...).InProject(project.ID)
}

func quoted[T ~string](text T) string { return `"` + string(text) + `"` }

func withScopes(actor core.ActorContext, scopes ...core.Scope) core.ActorContext {
	actor.Scopes = scopes
	return actor
}

func limitedTo(actor core.ActorContext, projects ...core.ProjectID) core.ActorContext {
	actor.Projects = core.OnlyProjects(projects...)
	return actor
}
