package toolhub

import (
	"context"
	"slices"
	"sync"

	"github.com/guildhall-hq/guildhall/core"
)

// ToolService lists and calls the tools of a member's own sources. Do not call it
// inside a transaction.
type ToolService[S SourceRepository, T TokenRepository] struct {
	sources   S
	keeper    tokenKeeper[T]
	upstream  Upstream
	cache     ToolCache
	providers Providers
	runner    *core.Runner
}

// ToolDeps is what a [ToolService] needs besides its repositories.
type ToolDeps struct {
	Upstream   Upstream
	Cache      ToolCache
	Authorizer Authorizer
	Locker     core.Locker
	Providers  Providers
	Runner     *core.Runner
}

// NewToolService returns a ToolService.
func NewToolService[S SourceRepository, T TokenRepository](sources S, tokens T, deps ToolDeps) *ToolService[S, T] {
	return &ToolService[S, T]{
		sources: sources, upstream: deps.Upstream, cache: deps.Cache, providers: deps.Providers, runner: deps.Runner,
		keeper: tokenKeeper[T]{tokens: tokens, authorizer: deps.Authorizer, locker: deps.Locker, runner: deps.Runner},
	}
}

// Available returns the tools of all the caller's sources that can be used now,
// after their filters. It waits two seconds at most, and leaves out a server that
// has failed or has yet to answer. Members may.
func (s *ToolService[S, T]) Available(ctx context.Context, actor core.ActorContext) ([]Tool, error) {
	sources, err := core.Read(ctx, s.runner, actor, OpListTools, func(ctx context.Context) (Sources, error) {
		return s.sources.Find(ctx, actor.OrgID, SourceQuery{Owner: actor.UserID})
	})
	if err != nil {
		return nil, err
	}
	outlets := s.outlets(actor, sources)
	lists := make([][]Tool, len(outlets))
	var glancing sync.WaitGroup
	for i, o := range outlets {
		if o.refusal == nil {
			glancing.Go(func() { lists[i] = offered(o.glance(ctx), o.Slug, o.Filter) })
		}
	}
	glancing.Wait()
	return slices.Concat(lists...), nil
}

// Call calls a tool of one of the caller's sources, and audits the outcome. Members
// may. It fails with [ErrToolNotFound] or [core.ErrInvalidInput]; for a source that
// cannot be used, with [ErrServerDisabled], [ErrConnectionDisabled],
// [ErrToolsetTypeDisabled], [ErrToolsetDisabled], [ErrRestricted],
// [ErrAuthConfigMissing] or [ErrAuthorizationRequired]; and for one that cannot be
// reached, with [core.ErrEgressDenied], [ErrOAuthFailed] or a code that begins UPSTREAM_.
func (s *ToolService[S, T]) Call(ctx context.Context, actor core.ActorContext, in CallTool) (Result, error) {
	return s.call(ctx, actor, OpCallTool, Invocation{Name: in.Name, Arguments: in.Arguments}, s.source(actor, in.Slug))
}

// Confirm tells another module that the caller has the source which a name begins
// with, and nothing more, so it needs no scope. It fails with [ErrToolNotFound].
func (s *ToolService[S, T]) Confirm(ctx context.Context, actor core.ActorContext, name core.ToolName) error {
	_, err := core.Read(ctx, s.runner, actor, opConfirmSource, s.source(actor, Slug(name.Source())))
	return err
}

// CallConnection is Call for a connection's ID. Only its owner may. It also fails
// with [ErrConnectionNotFound] or [core.ErrNotOwner].
func (s *ToolService[S, T]) CallConnection(ctx context.Context, actor core.ActorContext, id ConnectionID, in Invocation) (Result, error) {
	return s.call(ctx, actor, OpCallConnectionTool, in, s.connection(actor, id))
}

// CallToolset is Call for a toolset's ID. Only its owner may. It also fails with
// [ErrToolsetNotFound] or [core.ErrNotOwner].
func (s *ToolService[S, T]) CallToolset(ctx context.Context, actor core.ActorContext, id ToolsetID, in Invocation) (Result, error) {
	return s.call(ctx, actor, OpCallToolsetTool, in, s.toolset(actor, id))
}

// OfConnection returns a connection's tools, and waits for its server if need be.
// Only its owner may. It fails as CallConnection does, or with [core.ErrInvalidCursor].
func (s *ToolService[S, T]) OfConnection(ctx context.Context, actor core.ActorContext, id ConnectionID, query ToolQuery) (core.Page[Tool], error) {
	return s.list(ctx, actor, OpListConnectionTools, query, s.connection(actor, id))
}

// OfToolset returns a toolset's tools. Only its owner may. It fails as CallToolset
// does, or with [core.ErrInvalidCursor].
func (s *ToolService[S, T]) OfToolset(ctx context.Context, actor core.ActorContext, id ToolsetID, query ToolQuery) (core.Page[Tool], error) {
	return s.list(ctx, actor, OpListToolsetTools, query, s.toolset(actor, id))
}

// lookup finds one of the caller's own sources.
type lookup = func(context.Context) (outlet, error)

func (s *ToolService[S, T]) source(actor core.ActorContext, slug Slug) lookup {
	return func(ctx context.Context) (outlet, error) {
		if !slugForm.MatchString(string(slug)) {
			return outlet{}, ErrToolNotFound
		}
		sources, err := s.sources.Find(ctx, actor.OrgID, SourceQuery{Owner: actor.UserID, Slug: slug})
		if err != nil {
			return outlet{}, err
		}
		if outlets := s.outlets(actor, sources); len(outlets) > 0 {
			return outlets[0], nil
		}
		return outlet{}, ErrToolNotFound
	}
}

func (s *ToolService[S, T]) connection(actor core.ActorContext, id ConnectionID) lookup {
	return func(ctx context.Context) (outlet, error) {
		link, err := ownConnection(ctx, s.sources, actor, id)
		return s.connectionOutlet(actor, link), err
	}
}

func (s *ToolService[S, T]) toolset(actor core.ActorContext, id ToolsetID) lookup {
	return func(ctx context.Context) (outlet, error) {
		found, err := sourceByID(ctx, s.sources, actor, core.ID(id))
		switch {
		case err != nil:
			return outlet{}, err
		case len(found.Toolsets) == 0:
			return outlet{}, ErrToolsetNotFound
		}
		return s.toolsetOutlet(actor, found.Toolsets[0]), found.Toolsets[0].Toolset.requireOwner(actor)
	}
}

func (s *ToolService[S, T]) list(ctx context.Context, actor core.ActorContext, op core.Operation, query ToolQuery, find lookup) (core.Page[Tool], error) {
	o, err := core.Read(ctx, s.runner, actor, op, find)
	if err != nil {
		return core.Page[Tool]{}, err
	}
	return o.page(ctx, op, query)
}

func (s *ToolService[S, T]) call(ctx context.Context, actor core.ActorContext, op core.Operation, in Invocation, find lookup) (Result, error) {
	o, err := core.Read(ctx, s.runner, actor, op, find)
	if err != nil {
		return Result{}, err
	}
	if in, err = in.checked(); err != nil {
		return Result{}, err
	}
	began := s.runner.Now()
	result, failure := o.invoke(ctx, in)
	entry := o.audit(actor, core.ActionCall, callRecord(in.Name, result, failure, s.runner.Now().Sub(began)))
	// The tool may have acted although its caller has left.
	if err := core.Do(context.WithoutCancel(ctx), s.runner, actor, op, func(_ context.Context, w *core.Work) error {
		w.Audit(entry)
		return nil
	}); err != nil {
		return Result{}, err
	}
	if failure != nil {
		return Result{}, core.AsServiceError(failure)
	}
	return result, nil
}
