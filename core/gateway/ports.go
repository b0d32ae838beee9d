package gateway

import (
	"context"
	"encoding/json"
	"time"

	"github.com/guildhall-hq/guildhall/core"
)

// ProviderRepository stores providers. One of another org is [ErrProviderNotFound].
type ProviderRepository interface {
	// Create and Update fail with ErrProviderNameTaken.
	Create(ctx context.Context, provider Provider) error
	Get(ctx context.Context, org core.OrgID, id ProviderID) (Provider, error)
	// GetForUpdate also keeps other writers from the provider until the transaction ends.
	GetForUpdate(ctx context.Context, org core.OrgID, id ProviderID) (Provider, error)
	// List returns providers oldest first.
	List(ctx context.Context, org core.OrgID, window core.Window) ([]Provider, error)
	Update(ctx context.Context, provider Provider) error
	Delete(ctx context.Context, provider Provider) error
}

// AliasRepository stores aliases. One of another org is [ErrAliasNotFound].
type AliasRepository interface {
	// Create and Update fail with ErrAliasNameTaken.
	Create(ctx context.Context, alias Alias) error
	Get(ctx context.Context, org core.OrgID, id AliasID) (Alias, error)
	// GetForUpdate also keeps other writers from the alias until the transaction ends.
	GetForUpdate(ctx context.Context, org core.OrgID, id AliasID) (Alias, error)
	// List returns aliases oldest first.
	List(ctx context.Context, org core.OrgID, window core.Window) ([]Alias, error)
	Update(ctx context.Context, alias Alias) error
	Delete(ctx context.Context, alias Alias) error
}

// RouteRepository finds all that decides where a call goes.
type RouteRepository interface {
	// Find returns the routes of a caller. Of the aliases it holds only the one that
	// has the name or, if that is empty, all. The result must not be changed.
	Find(ctx context.Context, payer Payer, name ModelName) (Routes, error)
}

// BudgetRepository stores budgets. One of another org is [ErrBudgetNotFound].
type BudgetRepository interface {
	Create(ctx context.Context, budget Budget) error
	Get(ctx context.Context, org core.OrgID, id BudgetID) (Budget, error)
	// GetForUpdate also keeps other writers from the budget until the transaction ends.
	GetForUpdate(ctx context.Context, org core.OrgID, id BudgetID) (Budget, error)
	// List returns budgets oldest first. Given a user, it returns those that bind them.
	List(ctx context.Context, org core.OrgID, user core.UserID, window core.Window) ([]Budget, error)
	// LockBinding returns the org's budgets and the user's, oldest first, and keeps
	// other writers from them until the transaction ends.
	LockBinding(ctx context.Context, org core.OrgID, user core.UserID) ([]Budget, error)
	Update(ctx context.Context, budget Budget) error
	Delete(ctx context.Context, budget Budget) error
}

// CapRepository stores the caps of credentials.
type CapRepository interface {
	// Get returns the zero Cap for a credential that has none.
	Get(ctx context.Context, org core.OrgID, credential core.CredentialID) (Cap, error)
	// GetForUpdate also keeps other writers from the cap until the transaction ends.
	GetForUpdate(ctx context.Context, org core.OrgID, credential core.CredentialID) (Cap, error)
	// Put creates or replaces a cap.
	Put(ctx context.Context, limit Cap) error
}

// UsageRepository stores usage, reservations included.
type UsageRepository interface {
	// Add stores usage of one org, but for any that it has already.
	Add(ctx context.Context, usage []Usage) error
	// Settle replaces a reservation's charge.
	Settle(ctx context.Context, usage Usage) error
	// Hold moves the end of those reservations that are still open. The zero time
	// closes them at what they reserved.
	Hold(ctx context.Context, org core.OrgID, ids []UsageID, until time.Time) error
	// Spent totals each tally, reservations included.
	Spent(ctx context.Context, org core.OrgID, tallies []Tally) (map[Tally]Amount, error)
	// Sum totals settled usage, in the order of the groups' keys.
	Sum(ctx context.Context, org core.OrgID, filter UsageFilter, by UsageGrouping) ([]UsageTotal, error)
}

// AbandonedFinder looks through every org for reservations that no node holds any more.
type AbandonedFinder interface {
	FindAbandoned(ctx context.Context, now time.Time, limit int) (map[core.OrgID][]UsageID, error)
}

// MemberDirectory is what the gateway needs to know of an org's members.
type MemberDirectory interface {
	// Confirm fails with a not-found error unless the user is in the actor's org.
	Confirm(ctx context.Context, actor core.ActorContext, user core.UserID) error
}

// TicketDirectory is what the gateway needs to know of tickets.
type TicketDirectory interface {
	// Identify returns the ID of the ticket with that ID or key, if the actor may see it.
	Identify(ctx context.Context, actor core.ActorContext, ticket string) (TicketID, error)
}

// RequestReader understands the bodies of calls.
type RequestReader interface {
	// Read fills what the body omits from defaults, which may be nil. It fails with
	// ErrMalformedRequest or core.ErrInvalidInput, also for a body that a provider
	// could understand in another way.
	Read(endpoint Endpoint, body []byte, defaults json.RawMessage) (Request, error)
}

// Upstream speaks to providers and to the server of local models. It fails with
// [core.ErrEgressDenied], [core.ErrUpstreamTimeout], [core.ErrUpstreamFailed] or
// [core.ErrInterrupted].
type Upstream interface {
	// ListModels also fails with ErrProviderRefused.
	ListModels(ctx context.Context, target Target) ([]ModelName, error)
	// Forward relays the answer to reply, be it an error. It returns what the call
	// used even when it fails.
	Forward(ctx context.Context, dispatch Dispatch, reply Reply) (Tokens, error)
}

// Reply receives the answer to a call.
type Reply interface {
	// Begin is called once, before any Send.
	Begin(status int, header Header, stream bool)
	// Send is given the whole body or, of a stream, whole events. It must not keep chunk.
	Send(chunk []byte) error
}

// LocalModels lists the local models that can be called.
type LocalModels interface {
	// Usable returns those of one repo or, if it is empty, all.
	Usable(ctx context.Context, actor core.ActorContext, repo Repo) ([]CachedFile, error)
}

// ModelHost runs local models.
type ModelHost interface {
	// Acquire waits until the model answers at target, where it stays until release
	// is called. It fails with ErrModelServerMissing or ErrModelLoadFailed.
	Acquire(ctx context.Context, file CachedFile, endpoint Endpoint) (target Target, release func(), err error)
}

// PullRepository stores the installation's pulls. Its methods fail with [ErrPullNotFound].
type PullRepository interface {
	Create(ctx context.Context, pull Pull) error
	Get(ctx context.Context, id PullID) (Pull, error)
	// LockActive returns the file's pull that has not ended. Found or not, it keeps other
	// writers from starting one until the transaction ends.
	LockActive(ctx context.Context, file HubFile) (Pull, error)
	// List returns pulls newest first.
	List(ctx context.Context, window core.Window) ([]Pull, error)
	Update(ctx context.Context, pull Pull) error
	Delete(ctx context.Context, pull Pull) error
}

// ModelFileRepository stores what is known of the installation's cached models.
type ModelFileRepository interface {
	// Add does nothing if the cached file is known already.
	Add(ctx context.Context, file ModelFile) error
	// List returns those of one repo, in any letter case, or if it is empty all; oldest first.
	List(ctx context.Context, repo Repo) ([]ModelFile, error)
	Update(ctx context.Context, file ModelFile) error
	Delete(ctx context.Context, file ModelFile) error
}

// Hub downloads files into the cache.
type Hub interface {
	// Fetch goes on from where an earlier call stopped. It reports its progress several
	// times a second, and stops if report fails. It fails with core.ErrInterrupted when ctx
	// ends, and otherwise with one of the failures of local models or core.ErrUpstreamFailed.
	Fetch(ctx context.Context, file HubFile, report func(Progress) error) error
}

// ModelCache is the folder in which local models are.
type ModelCache interface {
	// List returns the models of one repo, in any letter case, or if it is empty all.
	List(repo Repo) ([]CachedFile, error)
}

// Inspector reads the metadata of GGUF files.
type Inspector interface {
	// Inspect fails with an error that is fit to show the operator.
	Inspect(path string) (Metadata, error)
}
