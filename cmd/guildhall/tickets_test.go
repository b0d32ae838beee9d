package main_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/guildhall-hq/guildhall/adapters/store/storetest"
	"github.com/guildhall-hq/guildhall/core"
)

func (m member) ticketNumbers(query string) (numbers []int) {
	m.node.t.Helper()
	for cursor := ""; ; {
		listed := as[page[ticket]](m.get("/tickets?" + query + "&cursor=" + cursor))
		for _, item := range listed.Items {
			numbers = append(numbers, item.Number)
		}
		if cursor = listed.NextCursor; cursor == "" {
			return numbers
		}
	}
}

func TestParallelCreatesGetDistinctNumbers(t *testing.T) {
	inEachOrg(t, func(t *testing.T, owner member) {
		const count = 200
		project, callers := owner.newProject(), []member{owner, owner}
		callers[1].client = owner.on(owner.node.serve())

		replies := storetest.Race(count, func(i int) reply { return callers[i%2].tryTicket(project, nil) })

		storetest.WantEqual(t, tally(replies), map[string]int{"201": count})
		var given, want []int
		for i, filed := range replies {
			given, want = append(given, as[ticket](filed).Number), append(want, i+1)
		}
		storetest.WantEqual(t, slices.Sorted(slices.Values(given)), want)
		storetest.WantEqual(t, slices.Sorted(slices.Values(owner.ticketNumbers("limit=37"))), want)
	})
}

func TestOfTwoUpdatesFromOneVersionExactlyOneWins(t *testing.T) {
	inEachOrg(t, func(t *testing.T, owner member) {
		project := owner.newProject()
		filed := "/tickets/" + owner.tryTicket(project, nil).id()
		comment := "/comments/" + owner.post(filed+"/comments", object{"body": "First."}).id()

		for path, field := range map[string]string{"/projects/" + project: "name", filed: "title", comment: "body"} {
			for version := 1; version <= 5; version++ {
				updates := storetest.Race(2, func(int) reply {
					return owner.patch(path, object{"version": version, field: fmt.Sprint("edit ", serial())})
				})

				storetest.WantEqual(t, tally(updates), map[string]int{"200": 1, "409 VERSION_CONFLICT": 1})
				winner := updates[slices.IndexFunc(updates, func(r reply) bool { return r.status == 200 })]
				storetest.WantEqual(t, owner.get(path).body, winner.body)
			}
		}
	})
}

func TestDueDateIsTheSameInEveryTimeZone(t *testing.T) {
	inEachOrg(t, func(t *testing.T, owner member) {
		project := owner.newProject()
		var callers []member
		for zone, offset := range map[string]string{"Etc/GMT+8": "-08:00 ", "Pacific/Kiritimati": "+14:00 "} {
			owner.client = owner.on(owner.node.with("TZ="+zone, "PGTZ="+zone).serve("--log-level=debug"))
			owner.me()
			eventually(t, "the server logs in "+zone, func() bool { return owner.node.stderr.count(offset) > 0 })
			callers = append(callers, owner)
		}

		for i, writer := range callers {
			for _, date := range []core.Date{"2030-01-01", "2028-02-29", "2030-12-31"} {
				filed := as[ticket](writer.tryTicket(project, object{"due_date": date}))

				storetest.WantEqual(t, as[ticket](callers[1-i].get("/tickets/"+filed.ID)), filed)
				storetest.WantEqual(t, filed.DueDate, date)
				storetest.WantEqual(t, strings.HasSuffix(filed.CreatedAt, "Z"), true)
			}
		}
	})
}

func TestRepeatedCreateReturnsTheFirstResult(t *testing.T) {
	inEachOrg(t, func(t *testing.T, owner member) {
		project, colleague := owner.newProject(), owner.newAgent(core.RoleReporter)
		fields := object{"labels": []string{"bug"}, "due_date": "2030-01-01"}
		owner.client, colleague.client = owner.with("Idempotency-Key", "once"), colleague.with("Idempotency-Key", "once")

		repeats := storetest.Race(20, func(int) reply { return owner.tryTicket(project, fields) })

		owner.patch("/tickets/"+repeats[0].id(), object{"title": "Changed since"}).want(200)
		owner.wantNoChange(func() {
			for _, repeat := range append(repeats, owner.tryTicket(project, fields)) {
				storetest.WantEqual(t, repeat.want(201).body, repeats[0].body)
			}
			owner.tryTicket(project, nil).wantProblem(422, "IDEMPOTENCY_KEY_REUSED")
		})
		colleague.tryTicket(project, fields).want(201)
		storetest.WantEqual(t, owner.ticketNumbers(""), []int{2, 1})
	})
}

func TestTicketIsPatchedAndFiltered(t *testing.T) {
	inEachOrg(t, func(t *testing.T, owner member) {
		project := owner.newProject()
		owner.tryTicket(project, object{"status": "backlog", "labels": []string{"bug"}}).want(201)
		want := as[ticket](owner.tryTicket(project, object{"labels": []string{"Bug", "ui"}, "due_date": "2030-01-01", "assignee_id": owner.id}))

		patched := as[ticket](owner.patch("/tickets/%20"+strings.ToLower(want.Key), object{"status": " DONE ", "due_date": nil}))

		want.Status, want.DueDate, want.Version = "done", "", 2
		storetest.WantEqual(t, patched, want)
		for query, numbers := range map[string][]int{
			"label=BUG&limit=1":          {2, 1},
			"label=ui":                   {2},
			"status=todo":                nil,
			"status=Done,backlog":        {2, 1},
			"status=todo&status=backlog": {1},
			"assignee_id=" + owner.id:    {2},
		} {
			storetest.WantEqual(t, owner.ticketNumbers(query), numbers)
		}
	})
}

func TestTicketThatBreaksARuleStoresNothingAndUsesNoNumber(t *testing.T) {
	inEachOrg(t, func(t *testing.T, owner member) {
		project := owner.newProject()

		owner.wantNoChange(func() {
			owner.tryTicket(project, object{"title": " \t"}).wantProblem(422, "INVALID_CONTENT", "title")
			owner.tryTicket(project, object{"title": strings.Repeat("é", 501)}).wantProblem(422, "INVALID_CONTENT", "title")
			owner.tryTicket(project, object{"labels": []string{"bug", ""}}).wantProblem(422, "INVALID_CONTENT", "labels[1]")
			owner.tryTicket(project, object{"status": "lost", "due_date": "2030-02-30"}).wantProblem(422, "INVALID_INPUT", "status", "due_date")
			owner.tryTicket(project, object{"assignee_id": "nobody"}).wantProblem(404, "MEMBER_NOT_FOUND", "assignee_id")
		})

		owner.tryTicket(project, object{"title": strings.Repeat("é", 500)}).want(201)
		storetest.WantEqual(t, owner.ticketNumbers(""), []int{1})
	})
}
