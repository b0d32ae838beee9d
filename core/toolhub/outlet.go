package toolhub

import (
	"context"
	"errors"
	"slices"

	"github.com/guildhall-hq/guildhall/core"
)

// outlet is a connection or a toolset in its owner's hands, which is where the two
// stop differing.
type outlet struct {
	Source
	audit func(core.ActorContext, core.Action, []core.Change) core.AuditEntry
	// refusal is why it cannot be used now. If there is one, call none of what follows.
	refusal error
	glance  func(context.Context) []Tool
	list    func(ctx context.Context, refresh bool) ([]Tool, error)
	call    func(context.Context, Invocation) (Result, error)
}

func (s *ToolService[S, T]) outlets(actor core.ActorContext, sources Sources) (all []outlet) {
	for _, link := range sources.Connections {
		all = append(all, s.connectionOutlet(actor, link))
	}
	for _, link := range sources.Toolsets {
		all = append(all, s.toolsetOutlet(actor, link))
	}
	return all
}

// within hides the tools that the actor's credential does not reach.
func (o outlet) within(actor core.ActorContext) outlet {
	if !actor.Tools.IsSet {
		return o
	}
	if !slices.ContainsFunc(actor.Tools.Value, func(name core.ToolName) bool { return name.Source() == string(o.Slug) }) {
		o.refusal = ErrToolLimited
	}
	reached := func(tools []Tool) []Tool {
		return slices.DeleteFunc(slices.Clone(tools), func(tool Tool) bool { return !actor.HasToolAccess(string(o.Slug), tool.Name) })
	}
	glance, list := o.glance, o.list
	o.glance = func(ctx context.Context) []Tool { return reached(glance(ctx)) }
	o.list = func(ctx context.Context, refresh bool) ([]Tool, error) {
		tools, err := list(ctx, refresh)
		return reached(tools), err
	}
	return o
}

func (s *ToolService[S, T]) connectionOutlet(actor core.ActorContext, link LinkedConnection) outlet {
	fetch := func(ctx context.Context) (tools []Tool, err error) {
		err = s.keeper.reach(ctx, actor, link, func(endpoint Endpoint) (err error) {
			tools, err = s.upstream.ListTools(ctx, endpoint)
			return err
		})
		return tools, err
	}
	return outlet{
		Source: link.Connection.Source, audit: link.Connection.audit, refusal: link.admits(actor),
		glance: func(ctx context.Context) []Tool { return s.cache.Glance(ctx, link.key(), fetch) },
		list: func(ctx context.Context, refresh bool) ([]Tool, error) {
			if refresh {
				s.cache.Forget(link.key())
			}
			return s.cache.Load(ctx, link.key(), fetch)
		},
		call: func(ctx context.Context, in Invocation) (result Result, err error) {
			err = s.keeper.reach(ctx, actor, link, func(endpoint Endpoint) (err error) {
				result, err = s.upstream.CallTool(ctx, endpoint, in.Name, in.Arguments)
				return err
			})
			if errors.Is(err, core.ErrUpstreamFailed) || errors.Is(err, core.ErrUpstreamTimeout) {
				// The server may be down, and then its tools should no longer be offered.
				s.cache.Forget(link.key())
			}
			return result, err
		},
	}.within(actor)
}

func (s *ToolService[S, T]) toolsetOutlet(actor core.ActorContext, link LinkedToolset) outlet {
	provider, refusal := s.providers.named(link.Toolset.Type)
	if refusal == nil {
		refusal = link.admits(actor)
	}
	return outlet{
		Source: link.Toolset.Source, audit: link.Toolset.audit, refusal: refusal,
		glance: func(context.Context) []Tool { return provider.Describe().Tools },
		list:   func(context.Context, bool) ([]Tool, error) { return provider.Describe().Tools, nil },
		call: func(ctx context.Context, in Invocation) (Result, error) {
			return provider.Call(ctx, link.Toolset.APIKey, in.Name, in.Arguments)
		},
	}.within(actor)
}

func (o outlet) page(ctx context.Context, op core.Operation, query ToolQuery) (core.Page[Tool], error) {
	if o.refusal != nil {
		return core.Page[Tool]{}, o.refusal
	}
	tools, err := o.list(ctx, query.Refresh)
	if err != nil {
		return core.Page[Tool]{}, core.AsServiceError(err)
	}
	if query.Unfiltered {
		o.Filter = nil
	}
	return core.PageOf(op, query.Page, offered(tools, o.Slug, o.Filter))
}

func (o outlet) invoke(ctx context.Context, in Invocation) (Result, error) {
	if o.refusal != nil {
		return Result{}, o.refusal
	}
	if !o.Filter.allows(in.Name) {
		return Result{}, ErrToolNotFound
	}
	// A tool that the cache lacks may have been added since.
	for _, refresh := range []bool{false, true} {
		tools, err := o.list(ctx, refresh)
		if err != nil {
			return Result{}, err
		}
		if hasTool(tools, in.Name) {
			return o.call(ctx, in)
		}
	}
	return Result{}, ErrToolNotFound
}
