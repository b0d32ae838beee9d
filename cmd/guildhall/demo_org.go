package main

import (
	"context"
	"crypto/rand"
	"strings"

	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/agentrun"
	"github.com/guildhall-hq/guildhall/core/identity"
	"github.com/guildhall-hq/guildhall/core/tracker"
	"github.com/guildhall-hq/guildhall/wire"
)

const demoEmail = "owner@example.com"

var demoTickets = []tracker.CreateTicket{
	{Title: "Greet people by name", Description: "`sh greet.sh team` should print `Hello, team!`.", Priority: tracker.PriorityHigh, Labels: []tracker.Label{"feature"}},
	{Title: "Say goodbye too", Description: "Add a farewell to match the greeting.", Priority: tracker.PriorityMedium, Labels: []tracker.Label{"feature"}},
	{Title: "Explain the name argument in the README", Priority: tracker.PriorityLow, Labels: []tracker.Label{"docs"}},
	{Title: "Greet in other languages", Status: tracker.StatusBacklog},
}

// demoOrg is what a visitor needs to look around.
type demoOrg struct {
	password, key core.Secret
	run           agentrun.Run
}

func seedDemo(ctx context.Context, services *wire.Services) (org demoOrg, err error) {
	org.password = core.Secret(strings.ToLower(rand.Text()))
	founding, err := services.Setup.Found(ctx, operator, identity.FoundOrg{OrgName: "Acme", Email: demoEmail, Name: "Owner", Password: org.password})
	if err != nil {
		return org, err
	}
	org.key = founding.APIKey.Token
	owner, err := services.Auth.AuthenticateKey(ctx, org.key)
	if err != nil {
		return org, err
	}
	if _, err := services.Agents.Create(ctx, owner, identity.CreateAgent{Name: "scripted agent", Profile: "scripted"}); err != nil {
		return org, err
	}
	project, err := services.Projects.Create(ctx, owner, tracker.CreateProject{Key: "APP", Name: "Greeter", Repository: "greeter"})
	if err != nil {
		return org, err
	}
	for _, ticket := range demoTickets {
		ticket.ProjectID = project.ID
		if _, err := services.Tickets.Create(ctx, owner, ticket); err != nil {
			return org, err
		}
	}
	org.run, err = services.Runs.Start(ctx, owner, agentrun.StartRun{Ticket: "APP-1"})
	return org, err
}
