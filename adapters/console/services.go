package console

import (
	"context"

	"github.com/guildhall-hq/guildhall/core"
)

// The shapes of method that most services share.
type (
	creator[I, T any] interface {
		Create(context.Context, core.ActorContext, I) (T, error)
	}
	getter[I, T any] interface {
		Get(context.Context, core.ActorContext, I) (T, error)
	}
	updater[I, T any] interface {
		Update(context.Context, core.ActorContext, I) (T, error)
	}
	deleter[I any] interface {
		Delete(context.Context, core.ActorContext, I) error
	}
	lister[T any] interface {
		List(context.Context, core.ActorContext, core.PageRequest) (core.Page[T], error)
	}
	filterer[F, T any] interface {
		List(context.Context, core.ActorContext, F, core.PageRequest) (core.Page[T], error)
	}
)

// ask calls a use case as the visitor. Like all the functions below, it does nothing
// once the request has failed, so a caller need not check each step.
func ask[I, T any](r *request, useCase func(context.Context, core.ActorContext, I) (T, error), in I) (out T) {
	if r.ok() {
		out, r.err = useCase(r.HTTP.Context(), r.Actor, in)
	}
	return out
}

// tell calls a use case that returns only an error.
func tell[I any](r *request, useCase func(context.Context, core.ActorContext, I) error, in I) {
	if r.ok() {
		r.err = useCase(r.HTTP.Context(), r.Actor, in)
	}
}

type listing[T any] = func(context.Context, core.ActorContext, core.PageRequest) (core.Page[T], error)

// where fixes the filter of a list.
func where[F, T any](list func(context.Context, core.ActorContext, F, core.PageRequest) (core.Page[T], error), filter F) listing[T] {
	return func(ctx context.Context, actor core.ActorContext, page core.PageRequest) (core.Page[T], error) {
		return list(ctx, actor, filter, page)
	}
}

// onePage returns the page of a list that the address names.
func onePage[T any](r *request, list listing[T]) core.Page[T] {
	return ask(r, list, core.PageRequest{Cursor: core.Cursor(r.query("cursor"))})
}

// all returns the whole of a list.
func all[T any](r *request, list listing[T]) (items []T) {
	for next := (core.PageRequest{Limit: core.MaxPageSize}); ; {
		page := ask(r, list, next)
		if items, next.Cursor = append(items, page.Items...), page.Next; page.Next == "" {
			return items
		}
	}
}

// allIfAllowed is for a list that is only part of a page, which goes on without it.
func allIfAllowed[T any](r *request, op core.Operation, list listing[T]) []T {
	if !r.may(op) {
		return nil
	}
	return all(r, list)
}
