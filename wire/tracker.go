package wire

import (
	"github.com/google/wire"

	"github.com/guildhall-hq/guildhall/adapters/rest"
	"github.com/guildhall-hq/guildhall/adapters/rest/trackerrest"
	"github.com/guildhall-hq/guildhall/adapters/store/trackerstore"
	"github.com/guildhall-hq/guildhall/core/identity"
	"github.com/guildhall-hq/guildhall/core/tracker"
)

var trackerSet = wire.NewSet(
	trackerstore.NewProjects, trackerstore.NewTickets, trackerstore.NewComments,
	wire.Bind(new(identity.ProjectDirectory), new(*projectService)),

	newProjectService, wire.Struct(new(tracker.ProjectDeps), "*"),
	newTicketService, wire.Struct(new(tracker.TicketDeps), "*"),
	newCommentService, wire.Struct(new(tracker.CommentDeps), "*"),
)

type (
	projectService = tracker.ProjectService[tracker.ProjectRepository]
	ticketService  = tracker.TicketService[tracker.TicketRepository, tracker.ProjectRepository]
	commentService = tracker.CommentService[tracker.CommentRepository, tracker.TicketRepository]
)

func newProjectService(projects tracker.ProjectRepository, deps tracker.ProjectDeps) *projectService {
	return tracker.NewProjectService(projects, deps)
}

func newTicketService(tickets tracker.TicketRepository, projects tracker.ProjectRepository, deps tracker.TicketDeps) *ticketService {
	return tracker.NewTicketService(tickets, projects, deps)
}

func newCommentService(comments tracker.CommentRepository, tickets tracker.TicketRepository, deps tracker.CommentDeps) *commentService {
	return tracker.NewCommentService(comments, tickets, deps)
}

func trackerRoutes(s *Services) rest.Routes {
	return trackerrest.New(trackerrest.Services{Projects: s.Projects, Tickets: s.Tickets, Comments: s.Comments})
}
