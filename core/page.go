package core

import (
	"encoding/base64"
	"encoding/binary"
	"fmt"
	"hash/crc32"
)

// The sizes of a page.
const (
	DefaultPageSize = 50
	MaxPageSize     = 200
)

// Cursor marks a place in one list. It is opaque, and grants nothing.
type Cursor string

// PageRequest asks for part of a list. The zero value asks for the first
// [DefaultPageSize] items.
type PageRequest struct {
	Limit  int
	Cursor Cursor
}

// Page is part of a list. Next is empty on the last page.
type Page[T any] struct {
	Items []T
	Next  Cursor
}

// Position is an item's sort key. Rank is zero in lists ordered by ID alone.
type Position struct {
	Rank int64
	ID   ID
}

// Window is what a repository is asked for: at most Size items that follow After
// in the list's order. After is zero for the start of the list.
type Window struct {
	After Position
	Size  int
}

// Paginate answers a page request with one call to fetch. Its cursors work only
// for the same operation. It fails with [ErrInvalidInput] or [ErrInvalidCursor].
func Paginate[T any](list Operation, request PageRequest, position func(T) Position, fetch func(Window) ([]T, error)) (Page[T], error) {
	limit := request.Limit
	if limit == 0 {
		limit = DefaultPageSize
	}
	if limit < 1 || limit > MaxPageSize {
		return Page[T]{}, ErrInvalidInput.WithField("limit", fmt.Sprintf("must be from 1 to %d", MaxPageSize))
	}
	after, ok := decodeCursor(list, request.Cursor)
	if !ok {
		return Page[T]{}, ErrInvalidCursor.WithField("cursor", "must be a next_cursor that this list gave")
	}
	// One item more than asked for tells whether another page follows.
	items, err := fetch(Window{After: after, Size: limit + 1})
	if err != nil {
		return Page[T]{}, err
	}
	if len(items) <= limit {
		return Page[T]{Items: items}, nil
	}
	return Page[T]{Items: items[:limit], Next: encodeCursor(list, position(items[limit-1]))}, nil
}

// PageOf answers a page request from a short list that is held whole.
func PageOf[T any](list Operation, request PageRequest, all []T) (Page[T], error) {
	// Items need not have IDs, so a position is the count of those already given.
	var given int
	page, err := Paginate(list, request, func(T) Position { return Position{} }, func(window Window) ([]T, error) {
		given = int(min(max(window.After.Rank, 0), int64(len(all))))
		return all[given:min(given+window.Size, len(all))], nil
	})
	if page.Next != "" {
		page.Next = encodeCursor(list, Position{Rank: int64(given + len(page.Items)), ID: ID(SystemUserID)})
	}
	return page, err
}

// A cursor is the ID, the rank, and a checksum over both and the list's name.
func encodeCursor(list Operation, at Position) Cursor {
	raw := binary.AppendVarint([]byte(at.ID), at.Rank)
	raw = binary.BigEndian.AppendUint32(raw, crc32.ChecksumIEEE(append([]byte(list.name), raw...)))
	return Cursor(base64.RawURLEncoding.EncodeToString(raw))
}

func decodeCursor(list Operation, cursor Cursor) (at Position, ok bool) {
	if cursor == "" {
		return Position{}, true
	}
	raw, err := base64.RawURLEncoding.DecodeString(string(cursor))
	if err != nil || len(raw) <= idLength {
		return Position{}, false
	}
	at.ID = ID(raw[:idLength])
	at.Rank, _ = binary.Varint(raw[idLength:])
	return at, at.ID.Valid() && encodeCursor(list, at) == cursor
}
