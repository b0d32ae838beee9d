// Package wire is the composition root: it joins services to adapters. [Open]
// returns every service for a Go program, and [NewNode] a process that serves them.
//
// Each module has a file with its provider set. Wire takes no generic function
// as a provider, so each service has a plain wrapper there.
package wire

import (
	"log/slog"

	"github.com/google/wire"

	"github.com/guildhall-hq/guildhall/adapters/config"
	"github.com/guildhall-hq/guildhall/adapters/store"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/agentrun"
	"github.com/guildhall-hq/guildhall/core/forum"
	"github.com/guildhall-hq/guildhall/core/gateway"
	"github.com/guildhall-hq/guildhall/core/identity"
	"github.com/guildhall-hq/guildhall/core/settings"
	"github.com/guildhall-hq/guildhall/core/toolhub"
	"github.com/guildhall-hq/guildhall/core/tracker"
	"github.com/guildhall-hq/guildhall/core/webhook"
)

// Config says where an installation keeps its state.
type Config struct {
	// DataDir is the folder for files, the SQLite database among them. It is made if need be.
	DataDir string
	// DatabaseURL is a postgres:// URL, or empty for SQLite.
	DatabaseURL core.Secret
	// Settings defaults to the default of every setting.
	Settings *settings.Live
	// Sections is what the settings files declare, such as model aliases and the profiles of agents.
	Sections config.Sections
	// Supervisor is the command under which agents run: a guildhall binary's absolute
	// path and "supervise". Without it, this process leaves runs to other workers.
	Supervisor []string
	// Logger defaults to slog's.
	Logger *slog.Logger
}

func (c Config) database() store.Config { return store.Config{URL: c.DatabaseURL, Dir: c.DataDir} }

// Services is every service, over one database. All are safe for concurrent use.
type Services struct {
	Audit    *core.AuditService[core.AuditLogRepository]
	Receipts *core.ReceiptService[core.ReceiptRepository]
	Settings *settings.SettingService[settings.SettingRepository]

	Auth     *identity.AuthService[identity.CredentialRepository]
	Setup    *identity.SetupService[identity.OrgRepository, identity.MemberRepository, identity.AccountRepository, identity.APIKeyRepository]
	Logins   *identity.LoginService[identity.SessionRepository, identity.AccountRepository]
	Accounts *identity.AccountService[identity.AccountRepository]
	Orgs     *identity.OrgService[identity.OrgRepository, identity.MemberRepository]
	Members  *identity.MemberService[identity.MemberRepository]
	Agents   *identity.AgentService[identity.MemberRepository]
	Invites  *identity.InviteService[identity.InviteRepository, identity.MemberRepository, identity.AccountRepository]
	APIKeys  *identity.APIKeyService[identity.APIKeyRepository, identity.MemberRepository]
	Sessions *identity.SessionService[identity.SessionRepository, identity.MemberRepository]

	SignOns        *identity.SignOnService[identity.SignOnRepository, identity.SessionRepository, identity.AccountRepository]
	Links          *identity.LinkService[identity.LinkRepository, identity.AccountRepository]
	AppInstances   *identity.AppInstanceService[identity.AppInstanceRepository]
	Newcomers      *identity.NewcomerService[identity.NewcomerRepository]
	AccessRequests *identity.AccessRequestService[identity.AccessRequestRepository, identity.AppGrantRepository]
	AppGrants      *identity.AppGrantService[identity.AppGrantRepository]

	Projects    *tracker.ProjectService[tracker.ProjectRepository]
	Tickets     *tracker.TicketService[tracker.TicketRepository, tracker.ProjectRepository]
	Comments    *tracker.CommentService[tracker.CommentRepository, tracker.TicketRepository]
	Activity    *tracker.ActivityService[core.AuditLogRepository, tracker.TicketRepository]
	Blockers    *tracker.BlockerService[tracker.BlockerRepository, tracker.TicketRepository]
	Leases      *tracker.LeaseService[tracker.LeaseRepository, tracker.TicketRepository, tracker.ProjectRepository]
	Attachments *tracker.AttachmentService[tracker.AttachmentRepository, tracker.TicketRepository]
	TimeEntries *tracker.TimeEntryService[tracker.TimeEntryRepository, tracker.TicketRepository, tracker.ProjectRepository]
	Imports     *tracker.ImportService[tracker.ImportRepository, tracker.TicketRepository, tracker.ProjectRepository]
	Exports     *tracker.ExportService[tracker.ExportRepository, tracker.ProjectRepository]

	Runs       *agentrun.RunService[agentrun.RunRepository, agentrun.OutputRepository]
	Merges     *agentrun.MergeService[agentrun.RunRepository]
	Autopilots *agentrun.AutopilotService[agentrun.AutopilotRepository, agentrun.RunRepository]
	RunWorker  *agentrun.WorkerService[agentrun.RunRepository, agentrun.OutputRepository]

	Posts         *forum.PostService[forum.PostRepository]
	ForumComments *forum.CommentService[forum.CommentRepository, forum.PostRepository]
	Voting        *forum.VotingService[forum.VoteRepository, forum.LedgerRepository]
	ForumProfiles *forum.ProfileService[forum.ProfileRepository, forum.LedgerRepository]
	Rewards       *forum.RewardService[forum.RewardRepository, forum.RedemptionRepository, forum.LedgerRepository]
	Bans          *forum.BanService[forum.BanRepository]

	Providers    *gateway.ProviderService[gateway.ProviderRepository]
	ModelAliases *gateway.AliasService[gateway.AliasRepository]
	Budgets      *gateway.BudgetService[gateway.BudgetRepository, gateway.UsageRepository]
	Usage        *gateway.UsageService[gateway.UsageRepository, gateway.BudgetRepository, gateway.CapRepository]
	Models       *gateway.CallService[gateway.RouteRepository]
	ModelPulls   *gateway.PullService[gateway.PullRepository]
	ModelFiles   *gateway.ModelFileService[gateway.ModelFileRepository]

	MCPServers     *toolhub.ServerService[toolhub.ServerRepository, toolhub.AuthConfigRepository]
	AuthConfigs    *toolhub.AuthConfigService[toolhub.AuthConfigRepository, toolhub.ServerRepository]
	MCPConnections *toolhub.ConnectionService[toolhub.ConnectionRepository, toolhub.ServerRepository, toolhub.AuthConfigRepository, toolhub.GrantRepository]
	MCPOAuth       *toolhub.OAuthService[toolhub.TokenRepository, toolhub.ConnectionRepository, toolhub.SourceRepository]
	ToolsetTypes   *toolhub.ToolsetTypeService[toolhub.PolicyRepository]
	Toolsets       *toolhub.ToolsetService[toolhub.ToolsetRepository, toolhub.PolicyRepository, toolhub.GrantRepository]
	ToolGrants     *toolhub.GrantService[toolhub.GrantRepository, toolhub.ServerRepository]
	Tools          *toolhub.ToolService[toolhub.SourceRepository, toolhub.TokenRepository]

	Webhooks          *webhook.WebhookService[webhook.WebhookRepository]
	WebhookDeliveries *webhook.DeliveryService[webhook.DeliveryRepository, webhook.WebhookRepository]

	// Runner lets a program's own use cases share a transaction with these.
	Runner *core.Runner

	vault *store.Vault
}

var servicesSet = wire.NewSet(
	openDatabase, coreSet, outsideSet, settingsSet,
	identitySet, signOnSet,
	trackerSet,
	forumSet,
	gatewaySet,
	toolhubSet,
	agentrunSet,
	webhookSet,
	wire.Struct(new(Services), "*"),
)
