package wire

import (
	"github.com/guildhall-hq/guildhall/adapters/mcpserver"
	"github.com/guildhall-hq/guildhall/adapters/rest"
)

func mcpRoutes(config NodeConfig, deps nodeDeps) rest.Routes {
	s := deps.Services
	return rest.Endpoint(mcpserver.Path, mcpserver.Timeout, mcpserver.New(mcpserver.Deps{
		Members: s.Members, Projects: s.Projects, Tickets: s.Tickets, Blockers: s.Blockers,
		Comments: s.Comments, Leases: s.Leases, Time: s.TimeEntries,
		Posts: s.Posts, ForumComments: s.ForumComments, Voting: s.Voting, Outside: s.Tools,
		Clock: deps.Clock, Logger: deps.Logger, Version: config.Version,
	}))
}
