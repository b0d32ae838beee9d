package gateway

import (
	"context"

	"github.com/guildhall-hq/guildhall/core"
)

// CallService passes calls through to models.
type CallService[R RouteRepository] struct {
	routes R
	deps   CallDeps
}

// CallDeps is what a [CallService] needs besides its repository.
type CallDeps struct {
	Runner *core.Runner
	// Meter is a [UsageService].
	Meter    meter
	Requests RequestReader
	Upstream Upstream
	Tickets  TicketDirectory
	// Local and Host are nil where there are no local models.
	Local LocalModels
	Host  ModelHost
	// Aliases come from [DeclareAlias]. An org's own alias hides one of the same name.
	Aliases []Alias
}

// NewCallService returns a CallService.
func NewCallService[R RouteRepository](routes R, deps CallDeps) *CallService[R] {
	return &CallService[R]{routes: routes, deps: deps}
}

// Call sends a request to its model, relays the answer to reply and charges for it;
// do not call it inside a write. Members may. A provider's error is an answer like any
// other. It fails with [ErrMalformedRequest], [core.ErrInvalidInput], [ErrModelNotFound],
// [ErrFormatMismatch], [ErrModelNotPriced], [ErrBudgetExceeded], or as the
// [TicketDirectory], [ModelHost] or [Upstream] does; the last also after reply has begun.
func (s *CallService[R]) Call(ctx context.Context, actor core.ActorContext, in Call, reply Reply) error {
	if err := OpCallModel.Authorize(actor); err != nil {
		return err
	}
	request, routes, to, err := s.route(ctx, actor, in)
	if err != nil {
		return coded(err)
	}
	usage := Usage{
		ID: UsageID(s.deps.Runner.NewID()), Payer: payerOf(actor), TicketID: routes.TicketID,
		Model: to.name, Day: core.DateOf(s.deps.Runner.Now()),
	}
	if usage.TicketID == "" && in.Ticket != "" {
		if usage.TicketID, err = s.deps.Tickets.Identify(ctx, actor, in.Ticket); err != nil {
			return coded(core.BlameField("X-Guildhall-Ticket", err))
		}
	}
	t, err := s.deps.Meter.open(ctx, actor, usage, to.quote(request), routes.Limited)
	if err != nil {
		return err
	}
	var used Tokens
	defer func() { s.deps.Meter.settle(ctx, t, used) }()

	dispatch := Dispatch{Target: to.provider.target(), Request: request, Header: in.Header, Model: to.own, OutputLimit: t.impose}
	if to.file != nil {
		var release func()
		if dispatch.Target, release, err = s.deps.Host.Acquire(ctx, *to.file, in.Endpoint); err != nil {
			return coded(err)
		}
		defer release()
	}
	used, err = s.deps.Upstream.Forward(ctx, dispatch, reply)
	return coded(err)
}

// Models lists the names that the actor can call, in order. Members may. A provider
// that has no list of models adds none.
func (s *CallService[R]) Models(ctx context.Context, actor core.ActorContext) ([]Model, error) {
	routes, err := s.find(ctx, actor, OpListModels, "")
	if err != nil {
		return nil, err
	}
	files, err := s.local(ctx, actor, "")
	if err != nil {
		return nil, coded(err)
	}
	return routes.models(s.deps.Aliases, files), nil
}

func (s *CallService[R]) route(ctx context.Context, actor core.ActorContext, in Call) (request Request, routes Routes, to destination, err error) {
	var check core.Check
	if in.Endpoint = core.OneOf(&check, "endpoint", in.Endpoint, Endpoints()); check.Err() != nil {
		return request, routes, to, check.Err()
	}
	if request, err = s.deps.Requests.Read(in.Endpoint, in.Body, nil); err != nil {
		return request, routes, to, err
	}
	name := checkModelName(&check, "model", request.Model)
	if check.Err() != nil {
		return request, routes, to, check.Err()
	}
	if routes, err = s.find(ctx, actor, OpCallModel, name); err != nil {
		return request, routes, to, err
	}
	alias := routes.alias(name, s.deps.Aliases)
	if to, err = s.locate(ctx, actor, routes, alias.Model, in.Endpoint); err == nil && alias.Defaults != nil {
		request, err = s.deps.Requests.Read(in.Endpoint, in.Body, alias.Defaults)
	}
	return request, routes, to, err
}

func (s *CallService[R]) locate(ctx context.Context, actor core.ActorContext, routes Routes, name ModelName, endpoint Endpoint) (_ destination, err error) {
	var files []CachedFile
	if repo, maybeLocal := name.localRepo(); maybeLocal {
		if files, err = s.local(ctx, actor, repo); err != nil {
			return destination{}, err
		}
	}
	to, found := routes.resolve(name, files, endpoint.Format())
	if !found {
		return destination{}, ErrModelNotFound
	}
	return to, to.requireFormat(endpoint)
}

func (s *CallService[R]) find(ctx context.Context, actor core.ActorContext, op core.Operation, name ModelName) (Routes, error) {
	return core.Read(ctx, s.deps.Runner, actor, op, func(ctx context.Context) (Routes, error) {
		return s.routes.Find(ctx, payerOf(actor), name)
	})
}

func (s *CallService[R]) local(ctx context.Context, actor core.ActorContext, repo Repo) ([]CachedFile, error) {
	if s.deps.Local == nil {
		return nil, nil
	}
	return s.deps.Local.Usable(ctx, actor, repo)
}
