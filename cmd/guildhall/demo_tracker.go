package main

import (
	"strings"

	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/tracker"
)

var greeterTickets = []tracker.CreateTicket{
	{Title: "Greet people by name", Description: "`sh greet.sh team` should print `Hello, team!`.", Priority: tracker.PriorityHigh, Labels: []tracker.Label{"feature"}},
	{Title: "Say goodbye too", Description: "Add a farewell to match the greeting.", Priority: tracker.PriorityMedium, Labels: []tracker.Label{"feature"}},
	{Title: "Explain the name argument in the README", Priority: tracker.PriorityLow, Labels: []tracker.Label{"docs"}},
	{Title: "Greet in other languages", Status: tracker.StatusBacklog},
}

const doubleCharge = `A customer who presses **Pay** twice on a slow connection is charged twice.

1. Fill a basket, and throttle the network.
2. Press Pay, then press it again before the page answers.

Each attempt should carry the same ` + "`Idempotency-Key`" + `, so that the second finds the first.`

func (s *seeder) seedTracker() {
	greeter := sow(s, s.owner, s.Projects.Create, tracker.CreateProject{
		Key: "APP", Name: "Greeter", Repository: "greeter", Description: "A small script with a real repository, for the scripted agent to work on.",
	})
	for _, ticket := range greeterTickets {
		ticket.ProjectID = greeter.ID
		sow(s, s.owner, s.Tickets.Create, ticket)
	}
	s.seedShop()
	s.seedTime()
}

func (s *seeder) seedShop() {
	shop := sow(s, s.owner, s.Projects.Create, tracker.CreateProject{Key: "SHOP", Name: "Storefront", Description: "The catalogue, the basket and the checkout."})
	file := func(status tracker.Status, priority tracker.Priority, assignee core.UserID, title string, labels ...tracker.Label) {
		sow(s, s.designer, s.Tickets.Create, tracker.CreateTicket{ProjectID: shop.ID, Title: title, Status: status, Priority: priority, AssigneeID: assignee, Labels: labels})
	}
	file("in_progress", "urgent", s.engineer.UserID, "Paying twice charges twice", "bug", "checkout")
	file("in_review", "high", s.reviewer.UserID, "Store an idempotency key with each payment", "checkout")
	file("todo", "high", "", "Find why the nightly import skips products", "bug")
	file("in_progress", "medium", s.designer.UserID, "Redraw the basket for small screens", "design")
	file("todo", "medium", s.owner.UserID, "Choose a carrier for returns")
	file("todo", "low", s.triage.UserID, "Merge duplicate reports about search", "search")
	file("todo", "high", s.engineer.UserID, "Show tax before the last step", "checkout")
	file("todo", "none", "", "Describe every product photo", "accessibility")
	file("in_review", "medium", s.designer.UserID, "Write the page for an empty basket", "design")
	file("backlog", "low", "", "Let customers save a basket for later", "feature")
	file("backlog", "medium", "", "Suggest a spelling when search finds nothing", "search")
	file("backlog", "none", "", "Sell gift cards", "feature")
	file("done", "high", s.engineer.UserID, "Halve the time to the first product", "speed")
	file("done", "medium", s.triage.UserID, "Label last month's support requests")
	file("done", "low", s.reviewer.UserID, "Remove the unused image library", "speed")
	file("cancelled", "low", "", "Animate the logo", "design")

	sow(s, s.designer, s.Tickets.Update, tracker.UpdateTicket{Ticket: "SHOP-1", Description: core.Set(doubleCharge), DueDate: core.Set(daysFromNow(3))})
	sow(s, s.engineer, s.Blockers.Add, tracker.Blocking{Ticket: "SHOP-1", Blocker: "SHOP-2"})
	sow(s, s.triage, s.Leases.Claim, tracker.ClaimTicket{Ticket: "SHOP-3", TTLSeconds: core.Set(int(tracker.MaxLeaseTTL.Seconds()))})
	sow(s, s.triage, s.Comments.Create, tracker.CreateComment{Ticket: "SHOP-1", Body: "I can reproduce this. The attached log shows two charges, 400 ms apart."})
	sow(s, s.triage, s.Attachments.Upload, tracker.UploadAttachment{
		Ticket: "SHOP-1", FileName: "payments.log", MediaType: "text/plain", Content: strings.NewReader("10:02:11.100 charged order 81\n10:02:11.500 charged order 81\n"),
	})
	sow(s, s.engineer, s.Comments.Create, tracker.CreateComment{Ticket: "SHOP-1", Body: "Thanks. The fix is small once SHOP-2 has landed."})
}

func (s *seeder) seedTime() {
	log := func(actor core.ActorContext, ticket tracker.TicketRef, day, minutes int, description string) tracker.TimeEntryID {
		return sow(s, actor, s.TimeEntries.Create, tracker.CreateTimeEntry{Ticket: ticket, Date: daysFromNow(day), Minutes: minutes, Description: description}).ID
	}
	sow(s, s.engineer, s.TimeEntries.Submit, log(s.engineer, "SHOP-1", -1, 150, "Traced the second charge"))
	sow(s, s.designer, s.TimeEntries.Submit, log(s.designer, "SHOP-4", -2, 240, "Three layouts for the basket"))
	sow(s, s.triage, s.TimeEntries.Submit, log(s.triage, "SHOP-1", -1, 12, "Reproduced the report"))
	sow(s, s.owner, s.TimeEntries.Approve, tracker.ApproveTimeEntry{ID: sow(s, s.owner, s.TimeEntries.Submit, log(s.owner, "SHOP-5", -2, 90, "Compared carriers")).ID})
	log(s.owner, "SHOP-7", -1, 45, "Read the tax rules")
	log(s.owner, "SHOP-5", 0, 60, "Asked for quotes")
}
