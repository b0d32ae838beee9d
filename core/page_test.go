package core_test

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/guildhall-hq/guildhall/adapters/mocks/servicetest"
	"github.com/guildhall-hq/guildhall/core"
)

var (
	opListNotes = core.NewOperation("list-notes", core.RoleViewer, core.ScopeTrackerRead)

	positions = rapid.Custom(func(t *rapid.T) core.Position {
		return core.Position{
			Rank: rapid.Int64().Draw(t, "rank"),
			ID:   core.ID(rapid.StringMatching(`[0-7][0-9A-HJKMNP-TV-Z]{25}`).Draw(t, "id")),
		}
	})
)

func nthID(n int) core.ID { return core.ID(fmt.Sprintf("%026d", n)) }

func itself(at core.Position) core.Position { return at }

// cursorAfter returns the cursor that the list of notes gives for a position.
func cursorAfter(t servicetest.Failer, at core.Position) core.Cursor {
	t.Helper()
	page, err := core.Paginate(opListNotes, core.PageRequest{Limit: 1}, itself, func(core.Window) ([]core.Position, error) {
		return []core.Position{at, {}}, nil
	})
	servicetest.WantSuccess(t, err)
	return page.Next
}

// windowFor returns what a repository is asked for, which is zero if it is not asked.
func windowFor(list core.Operation, request core.PageRequest) (core.Window, error) {
	var asked core.Window
	_, err := core.Paginate(list, request, itself, func(window core.Window) ([]core.Position, error) {
		asked = window
		return nil, nil
	})
	return asked, err
}

func TestARepositoryIsAskedForOneMoreThanTheLimit(t *testing.T) {
	for limit, size := range map[int]int{0: 51, 1: 2, 200: 201} {
		window, err := windowFor(opListNotes, core.PageRequest{Limit: limit})

		servicetest.WantSuccess(t, err)
		servicetest.WantEqual(t, window, core.Window{Size: size})
	}
}

func TestALimitOutOfRangeIsRefused(t *testing.T) {
	for _, limit := range []int{-1, 201, math.MaxInt} {
		window, err := windowFor(opListNotes, core.PageRequest{Limit: limit})

		servicetest.WantError(t, err, core.ErrInvalidInput, "limit")
		servicetest.WantEqual(t, window, core.Window{})
	}
}

func TestAFailedFetchGivesNoPage(t *testing.T) {
	page, err := core.Paginate(opListNotes, core.PageRequest{}, itself, func(core.Window) ([]core.Position, error) {
		return []core.Position{{ID: nthID(1)}}, errDisk
	})

	servicetest.WantEqual(t, errors.Is(err, errDisk), true)
	servicetest.WantEqual(t, page, core.Page[core.Position]{})
}

func TestFollowingCursorsVisitsEveryItemOnceWithNoEmptyPage(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		list := rapid.SliceOfNDistinct(positions, 1, 12, itself).Draw(t, "list")
		request := core.PageRequest{Limit: rapid.IntRange(1, 5).Draw(t, "limit")}
		fetch := func(window core.Window) ([]core.Position, error) {
			rest := list[slices.Index(list, window.After)+1:]
			return rest[:min(len(rest), window.Size)], nil
		}

		var pages [][]core.Position
		for more := true; more && len(pages) <= len(list); {
			page, err := core.Paginate(opListNotes, request, itself, fetch)
			servicetest.WantSuccess(t, err)
			pages = append(pages, page.Items)
			request.Cursor, more = page.Next, page.Next != ""
		}

		servicetest.WantEqual(t, pages, slices.Collect(slices.Chunk(list, request.Limit)))
	})
}

func TestACursorGivesItsPositionBack(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		at := positions.Draw(t, "position")

		window, err := windowFor(opListNotes, core.PageRequest{Cursor: cursorAfter(t, at)})

		servicetest.WantSuccess(t, err)
		servicetest.WantEqual(t, window.After, at)
	})
}

func TestAnEditedCursorIsRefused(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		cursor := cursorAfter(t, positions.Draw(t, "position"))
		i := rapid.IntRange(0, len(cursor)-1).Draw(t, "index")
		other := core.Cursor(rapid.StringMatching(`[A-Za-z0-9_=\n-]`).
			Filter(func(c string) bool { return c[0] != cursor[i] }).Draw(t, "character"))

		for _, edited := range []core.Cursor{
			cursor[:i] + other + cursor[i+1:],
			cursor[:i] + other + cursor[i:],
			cursor[:i] + cursor[i+1:],
			cursor[:max(i, 1)],
			cursor + other,
		} {
			_, err := windowFor(opListNotes, core.PageRequest{Cursor: edited})
			servicetest.WantError(t, err, core.ErrInvalidCursor, "cursor")
		}
	})
}

func TestACursorWorksOnlyForItsOwnList(t *testing.T) {
	cursor := cursorAfter(t, core.Position{ID: nthID(1)})

	_, err := windowFor(core.OpListAudit, core.PageRequest{Cursor: cursor})

	servicetest.WantError(t, err, core.ErrInvalidCursor, "cursor")
}

func TestACursorWithTheRightChecksumMustStillHoldAnID(t *testing.T) {
	cursor := cursorAfter(t, core.Position{ID: "\x00" + nthID(1)[1:]})

	_, err := windowFor(opListNotes, core.PageRequest{Cursor: cursor})

	servicetest.WantError(t, err, core.ErrInvalidCursor, "cursor")
}

func TestAListHeldWholeIsPagedAlike(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		list := rapid.SliceOfN(rapid.Int(), 1, 12).Draw(t, "list")
		request := core.PageRequest{Limit: rapid.IntRange(1, 5).Draw(t, "limit")}

		var pages [][]int
		for more := true; more && len(pages) <= len(list); {
			page, err := core.PageOf(opListNotes, request, list)
			servicetest.WantSuccess(t, err)
			pages = append(pages, page.Items)
			request.Cursor, more = page.Next, page.Next != ""
		}

		servicetest.WantEqual(t, pages, slices.Collect(slices.Chunk(list, request.Limit)))
	})
}

func TestACursorOutsideAListHeldWholeStopsAtItsEnds(t *testing.T) {
	list := []string{"a", "b"}
	for rank, want := range map[int64][]string{math.MinInt64: list, 2: {}, math.MaxInt64: {}} {
		cursor := cursorAfter(t, core.Position{Rank: rank, ID: nthID(1)})

		page, err := core.PageOf(opListNotes, core.PageRequest{Cursor: cursor}, list)

		servicetest.WantSuccess(t, err)
		servicetest.WantEqual(t, page, core.Page[string]{Items: want})
	}
}

// FuzzCursor holds that the only cursors accepted are those that the list gives.
func FuzzCursor(f *testing.F) {
	for _, rank := range []int64{0, -1, math.MinInt64, math.MaxInt64} {
		cursor := string(cursorAfter(f, core.Position{Rank: rank, ID: "01ARZ3NDEKTSV4RRFFQ69G5FAV"}))
		f.Add(cursor)
		f.Add(cursor + "=")
		f.Add(cursor[:36])
	}
	for _, seed := range []string{"", " ", "\n", "\x00", "\xff", "null", "01ARZ3NDEKTSV4RRFFQ69G5FAV"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		window, err := windowFor(opListNotes, core.PageRequest{Cursor: core.Cursor(text)})
		switch {
		case err != nil:
			servicetest.WantError(t, err, core.ErrInvalidCursor, "cursor")
			servicetest.WantEqual(t, window, core.Window{})
		case text == "":
			servicetest.WantEqual(t, window.After, core.Position{})
		default:
			servicetest.WantEqual(t, window.After.ID.Valid(), true)
			servicetest.WantEqual(t, cursorAfter(t, window.After), core.Cursor(text))
		}
	})
}
