package main

import (
	"context"
	"crypto/rand"
	"strings"
	"time"

	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/agentrun"
	"github.com/guildhall-hq/guildhall/core/identity"
	"github.com/guildhall-hq/guildhall/wire"
)

const demoEmail = "owner@example.com"

// demoOrg is what a visitor needs to look around.
type demoOrg struct {
	password, key core.Secret
	run           agentrun.Run
}

// seeder fills the sample org through its services, and does nothing after its first error.
type seeder struct {
	*wire.Services
	ctx context.Context
	err error

	owner, designer, engineer, triage, reviewer core.ActorContext
}

func sow[I, T any](s *seeder, actor core.ActorContext, useCase func(context.Context, core.ActorContext, I) (T, error), in I) (out T) {
	if s.err == nil {
		out, s.err = useCase(s.ctx, actor, in)
	}
	return out
}

func seedDemo(ctx context.Context, services *wire.Services, installation wire.Config) (org demoOrg, err error) {
	s := &seeder{Services: services, ctx: ctx}
	org.password = core.Secret(strings.ToLower(rand.Text()))
	org.key = sow(s, operator, s.Setup.Found, identity.FoundOrg{OrgName: "Acme", Email: demoEmail, Name: "Owner", Password: org.password}).APIKey.Token
	s.owner = s.holderOf(org.key)
	s.designer, s.engineer = s.person("Designer"), s.person("Engineer")
	s.triage, s.reviewer = s.agent("triage"), s.agent("reviewer")
	sow(s, s.owner, s.Agents.Create, identity.CreateAgent{Name: "scripted agent", Profile: "scripted"})

	s.seedTracker()
	s.seedForum()
	s.seedOutsideServices()
	s.seedUsage(installation)
	org.run = sow(s, s.owner, s.Runs.Start, agentrun.StartRun{Ticket: "APP-1"})
	return org, s.err
}

func (s *seeder) holderOf(key core.Secret) (actor core.ActorContext) {
	if s.err == nil {
		actor, s.err = s.Auth.AuthenticateKey(s.ctx, key)
	}
	return actor
}

func (s *seeder) person(name string) core.ActorContext {
	email, password := core.Email(strings.ToLower(name)+"@example.com"), core.Secret(rand.Text())
	invite := sow(s, s.owner, s.Invites.Create, identity.CreateInvite{Email: email, Role: core.RoleMember})
	sow(s, core.ActorContext{}, s.Invites.Accept, identity.AcceptInvite{Token: invite.Token, Name: name, Password: password})
	var login identity.Login
	if s.err == nil {
		login, s.err = s.Logins.LogIn(s.ctx, identity.LogIn{Email: email, Password: password})
	}
	return login.Actor
}

func (s *seeder) agent(name string) core.ActorContext {
	agent := sow(s, s.owner, s.Agents.Create, identity.CreateAgent{Name: name, Role: core.RoleMember})
	return s.holderOf(sow(s, s.owner, s.APIKeys.Create, identity.CreateAPIKey{
		UserID: agent.UserID, Name: name, Scopes: []core.Scope{core.ScopeTrackerWrite, core.ScopeForumWrite},
	}).Token)
}

func daysFromNow(days int) core.Date { return core.DateOf(time.Now().AddDate(0, 0, days)) }
