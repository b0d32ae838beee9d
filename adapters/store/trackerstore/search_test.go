package trackerstore_test

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/guildhall-hq/guildhall/adapters/store/internal/terms"
	"github.com/guildhall-hq/guildhall/adapters/store/storetest"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/tracker"
)

func (f *fixture) checkSearch(query string, want ...tracker.Ticket) {
	f.t.Helper()
	f.checkTickets(f.org.Reach(), tracker.TicketFilter{Search: query}, want...)
}

func TestWhatIsTypedIsText(t *testing.T) {
	const (
		quoted   = `The "login" page isn't re-used`
		logic    = "Search AND rescue, NOT near"
		cpp      = "Port it to C++"
		sharp    = "Port it to C# and F#"
		plainC   = "Port it to C"
		accented = "Crème BRÛLÉE at the Straße café"
		chinese  = "登录页面加载很慢"
		japanese = "東京のサーバーがDBに接続できない"
		symbols  = `100% of UTF-8 in C:\temp 🎉`
	)
	onEachDatabase(t, func(t *testing.T, f *fixture) {
		app, byTitle := f.addProject("APP"), map[string]tracker.Ticket{}
		for _, title := range []string{quoted, logic, cpp, sharp, plainC, accented, chinese, japanese, symbols, "?!"} {
			byTitle[title] = f.addTicket(app, titled(title))
		}
		for query, titles := range map[string][]string{
			`"login`: {quoted}, `"page login"`: {quoted}, "isn't": {quoted}, "-login": {quoted}, "re-used": {quoted}, "login*": {quoted},
			"log*": nil, "log:*": nil, "terms:login": nil, "login OR rescue": nil, "login | rescue": nil, "!login & (page": {quoted},
			"AND": {sharp, logic}, "NOT near": {logic}, "NEAR(search rescue)": {logic},
			"c++": {cpp}, "C#": {sharp}, "port c": {plainC, sharp, cpp},
			"creme brulee": {accented}, "CAFE\u0301": {accented}, "strasse": {accented}, "pört c++": {cpp},
			"页面": {chinese}, "加载很慢": {chinese}, "慢": {chinese}, "面页": nil,
			"サーバー": {japanese}, "ｻｰﾊﾞｰ": {japanese}, "東京 db 接続": {japanese}, "京都": nil,
			"utf-8": {symbols}, `c:\temp\`: {symbols}, "100%": {symbols}, "🎉": {symbols},
			"*": nil, `"`: nil, "'": nil, "-": nil, "%": nil, `\`: nil, "?": nil, "@org $1": nil,
			" app-3 ": {cpp}, "APP-99": nil,
		} {
			var want []tracker.Ticket
			for _, title := range titles {
				want = append(want, byTitle[title])
			}
			t.Run(query, func(t *testing.T) { newFixture(t, f.org).checkSearch(query, want...) })
		}
	})
}

func TestSearchFollowsEveryChange(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, f *fixture) {
		app := f.addProject("APP")
		ticket := f.addTicket(app, func(ticket *tracker.Ticket) { ticket.Title, ticket.Description = "alpha", "beta" })
		edited, deleted := f.say(ticket, "gamma shared"), f.say(ticket, "delta shared alpha")
		f.checkSearch("alpha beta gamma delta", ticket)

		edited.Body = "epsilon"
		storetest.Must(t, storetest.Save(f.org, f.comments.Update, edited))
		f.checkSearch("gamma")
		f.checkSearch("epsilon shared", ticket)

		storetest.Must(t, storetest.Save(f.org, f.comments.Delete, deleted))
		f.checkSearch("shared")
		f.checkSearch("alpha epsilon", ticket)

		ticket = f.editTicket(ticket, titled("zeta"))
		f.checkSearch("alpha")
		f.checkSearch("beta")
		f.checkSearch("zeta epsilon", ticket)

		storetest.Must(t, storetest.Save(f.org, f.projects.Delete, app))
		f.addTicket(f.addProject("APP"))
		f.checkSearch("zeta")
	})
}

func TestSearchCombinesWithFiltersAndReach(t *testing.T) {
	onEachDatabase(t, func(_ *testing.T, f *fixture) {
		app, web, neighbour, all := f.addProject("APP"), f.addProject("WEB"), f.neighbour(), f.org.Reach()
		ready, elsewhere := f.addTicket(app, bare), f.addTicket(web)
		child := f.addTicket(app, under(ready))
		f.addTicket(app, titled("Another matter"), under(ready))
		neighbour.addTicket(neighbour.addProject("APP"))

		f.checkSearch("login", child, elsewhere, ready)
		f.checkTickets(all, tracker.TicketFilter{Search: "login", Ready: core.Set(true)}, ready)
		f.checkTickets(all, tracker.TicketFilter{Search: "login", Label: "bug"}, child, elsewhere)
		f.checkTickets(all, tracker.TicketFilter{
			Search: "login", ProjectID: app.ID, Label: "bug", Statuses: []tracker.Status{"in_review"}, AssigneeID: child.AssigneeID, Parent: "APP-1",
		}, child)
		f.checkTickets(all, tracker.TicketFilter{Search: "APP-1", Label: "bug"})
		f.checkTickets(f.org.LimitedTo(web.ID), tracker.TicketFilter{Search: "login"}, elsewhere)
		for _, reach := range storetest.BeyondReach(f.org, app.ID) {
			f.checkTickets(reach, tracker.TicketFilter{Search: "login"})
			f.checkTickets(reach, tracker.TicketFilter{Search: "APP-1"})
		}
	})
}

func TestSearchPagesOnPastADeletedTicket(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, f *fixture) {
		app := f.addProject("APP")
		oldest, middle, newest := f.addTicket(app), f.addTicket(app), f.addTicket(app)
		for _, gone := range []tracker.Ticket{middle, newest} {
			storetest.Must(t, storetest.Save(f.org, f.tickets.Delete, gone))
			got, err := storetest.Read(f.org, func(ctx context.Context) ([]tracker.Ticket, error) {
				return f.tickets.List(ctx, f.org.Reach(), tracker.TicketFilter{Search: "login"}, now, core.Window{After: gone.Position(), Size: 5})
			})
			storetest.Must(t, err)
			storetest.WantEqual(t, got, []tracker.Ticket{oldest})
		}
	})
}

func TestATicketWithMoreWordsThanTheIndexTakesIsStillStored(t *testing.T) {
	onEachDatabase(t, func(_ *testing.T, f *fixture) {
		ticket := f.addTicket(f.addProject("APP"))
		var words strings.Builder
		for i := range 30_000 {
			fmt.Fprintf(&words, "%040d ", i)
		}

		f.say(ticket, words.String())
		f.say(ticket, "More")

		f.checkSearch(fmt.Sprintf("login %040d", 15_000), ticket)
	})
}

func TestATicketCanBeFoundAndDeletedInTheWriteThatFiledIt(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, f *fixture) {
		app := f.addProject("APP")
		doomed := f.addProject("OLD")
		kept, deleted := f.newTicket(app), f.newTicket(app)
		find := func(ctx context.Context) ([]tracker.Ticket, error) {
			return f.tickets.List(ctx, f.org.Reach(), tracker.TicketFilter{Search: "login"}, now, core.Window{Size: 9})
		}
		var found []tracker.Ticket

		storetest.Must(t, f.org.Write(func(ctx context.Context) (err error) {
			if err = f.tickets.Create(ctx, kept); err == nil {
				found, err = find(ctx)
			}
			return errors.Join(err, f.tickets.Create(ctx, deleted), f.tickets.Delete(ctx, deleted),
				f.tickets.Create(ctx, f.newTicket(doomed)), f.projects.Delete(ctx, doomed))
		}))

		storetest.WantEqual(t, found, []tracker.Ticket{kept})
		next := f.addTicket(app)
		found, err := storetest.Call(f.org, find)
		storetest.Must(t, err)
		storetest.WantEqual(t, found, []tracker.Ticket{next, kept})
	})
}

func FuzzBothDatabasesFindTheSame(f *testing.F) {
	for _, seed := range [][2]string{
		{`The "login" page isn't re-used`, `"page login"*`}, {"Port it to C++ and F#", "c++ NOT f#"}, {"Crème BRÛLÉE", "creme:*"},
		{"東京のサーバー", "ｻｰﾊﾞｰ"}, {`100% of C:\temp 🎉`, `'\ & !🎉`}, {"ᏣᎳᎩ ǅ ẞ", "ꮳꮃꭹ"},
	} {
		f.Add(seed[0], seed[1])
	}
	f.Fuzz(func(t *testing.T, text, query string) {
		if _, isKey := tracker.TicketRef(query).Key(); !core.IsText(text) || !core.IsText(query) || query == "" || isKey {
			t.Skip()
		}
		indexed := terms.OfText(text)
		onEachDatabase(t, func(_ *testing.T, f *fixture) {
			ticket := f.addTicket(f.addProject("APP"), func(ticket *tracker.Ticket) { ticket.Title, ticket.Description = "?", text })
			for _, query := range []string{query, text + " ?"} {
				sought := terms.OfQuery(query)
				if len(sought) == 0 || slices.ContainsFunc(sought, func(term string) bool { return !slices.Contains(indexed, term) }) {
					f.checkSearch(query)
				} else {
					f.checkSearch(query, ticket)
				}
			}
		})
	})
}
