package route

import "github.com/guildhall-hq/guildhall/core"

// Paging is the parameters of every list.
type Paging struct {
	Limit  int         `query:"limit" doc:"How many items to return: 50 by default, and at most 200."`
	Cursor core.Cursor `query:"cursor" doc:"The next_cursor of the page before."`
}

// Page returns the request for a service.
func (p Paging) Page() core.PageRequest { return core.PageRequest{Limit: p.Limit, Cursor: p.Cursor} }

// List is the reply of every list.
type List[T any] struct {
	Items      []T          `json:"items"`
	NextCursor *core.Cursor `json:"next_cursor" doc:"Null on the last page."`
}

// ListOrSheet is the reply of a list that can be asked for as a [Sheet].
type ListOrSheet[T any] struct {
	OrFile
	List[T]
}

// ListOf shapes a page for the reply.
func ListOf[E, T any](page core.Page[E], shape func(E) T) List[T] {
	return List[T]{Items: Each(page.Items, shape), NextCursor: Nullable(page.Next)}
}

// Each shapes entities for a reply. The result is never nil, which JSON would show as null.
func Each[E, T any](entities []E, shape func(E) T) []T {
	items := make([]T, len(entities))
	for i, entity := range entities {
		items[i] = shape(entity)
	}
	return items
}
