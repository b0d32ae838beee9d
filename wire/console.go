package wire

import (
	"maps"
	"slices"

	"github.com/guildhall-hq/guildhall/adapters/console"
	"github.com/guildhall-hq/guildhall/adapters/rest"
)

func consoleSite(deps nodeDeps) rest.Site {
	s := deps.Services
	return console.New(console.Deps{
		Identity: console.Identity{
			Setup: s.Setup, Logins: s.Logins, Accounts: s.Accounts, Orgs: s.Orgs,
			Members: s.Members, Agents: s.Agents, Invites: s.Invites, APIKeys: s.APIKeys,
			SignOns: s.SignOns, Links: s.Links, Newcomers: s.Newcomers, AccessRequests: s.AccessRequests, AppGrants: s.AppGrants,
		},
		Tracker: console.Tracker{
			Projects: s.Projects, Tickets: s.Tickets, Comments: s.Comments, Activity: s.Activity,
			Blockers: s.Blockers, Leases: s.Leases, Attachments: s.Attachments, Time: s.TimeEntries, Imports: s.Imports,
		},
		Runs: console.Runs{Runs: s.Runs, Merges: s.Merges, Autopilots: s.Autopilots},
		Forum: console.Forum{
			Posts: s.Posts, Comments: s.ForumComments, Voting: s.Voting, Profiles: s.ForumProfiles, Rewards: s.Rewards, Bans: s.Bans,
			RewardTypes: slices.Sorted(maps.Keys(deps.Rewards)),
		},
		Gateway:   console.Gateway{Providers: s.Providers, Budgets: s.Budgets, Usage: s.Usage, Pulls: s.ModelPulls, Files: s.ModelFiles},
		Tools:     console.Tools{Servers: s.MCPServers, AuthConfigs: s.AuthConfigs, Connections: s.MCPConnections, OAuth: s.MCPOAuth, Grants: s.ToolGrants},
		Webhooks:  console.Webhooks{Webhooks: s.Webhooks, Deliveries: s.WebhookDeliveries, Entities: auditedEntities()},
		Records:   console.Records{Audit: s.Audit, Settings: s.Settings},
		Clock:     deps.Clock,
		PublicURL: func() string { return deps.Settings.Values().PublicURL },
	})
}
