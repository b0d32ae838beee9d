package agentrun

import (
	"cmp"
	"context"
	"slices"
	"time"

	"github.com/guildhall-hq/guildhall/core"
)

// queuedClaim is how long a run may wait for a worker before it loses its ticket.
const queuedClaim = time.Hour

// candidate is an agent that can be run.
type candidate struct {
	Agent
	profile Profile
}

// plan is a run as far as it can be decided outside a transaction.
type plan struct {
	repo       Repo
	candidates []candidate
}

// starter is the one way in which a run comes to be, by hand or by autopilot.
type starter struct {
	runs    RunRepository
	tickets Tickets
	claims  Claims
	roster  Roster
	catalog Catalog
}

// plan finds a project's repo, and the named agent or all that can be run.
func (s starter) plan(ctx context.Context, actor core.ActorContext, project core.ProjectID, agent string) (plan, error) {
	name, err := s.tickets.RepoOf(ctx, actor, project)
	if err != nil {
		return plan{}, err
	}
	slug, err := s.roster.Slug(ctx, actor.OrgID)
	if err != nil {
		return plan{}, err
	}
	repo, err := s.catalog.repo(name, slug)
	if err != nil {
		return plan{}, err
	}
	agents, err := s.roster.Agents(ctx, actor.OrgID)
	if err != nil {
		return plan{}, err
	}
	candidates, err := s.catalog.candidates(agents, agent, slug)
	return plan{repo: repo, candidates: candidates}, err
}

func (c Catalog) candidates(agents []Agent, name string, org OrgSlug) (found []candidate, why error) {
	name, why = core.Fold(name), core.BlameField("agent", ErrAgentNotFound)
	if name == "" {
		why = ErrAgentNotFound.WithMessage("the org has no agent with a profile")
	}
	for _, agent := range agents {
		if wanted := core.Fold(agent.Name) == name || (name == "" && agent.Profile != ""); !wanted {
			continue
		}
		switch profile, err := c.profile(agent.Profile, org); {
		case err != nil:
			why = err
		case !agent.Role.AtLeast(core.RoleMember):
			why = ErrInvalidProfile.WithMessage("an agent needs the role member to be run")
		default:
			found = append(found, candidate{Agent: agent, profile: profile})
		}
	}
	if len(found) > 0 {
		return found, nil
	}
	return nil, why
}

// firstFree returns the first candidate that has none of the active runs.
func (p plan) firstFree(active []Run) (candidate, error) {
	for _, agent := range p.candidates {
		if !slices.ContainsFunc(active, func(run Run) bool { return run.AgentID == agent.ID }) {
			return agent, nil
		}
	}
	if len(p.candidates) > 1 {
		return candidate{}, ErrAgentBusy.WithMessage("every agent is busy with another run")
	}
	return candidate{}, ErrAgentBusy
}

// lockActive returns the org's active runs, to which no other writer can now add.
func (s starter) lockActive(ctx context.Context, org core.OrgID) ([]Run, error) {
	if err := s.runs.LockStarts(ctx, org); err != nil {
		return nil, err
	}
	return s.runs.Active(ctx, org)
}

// queue claims the ticket for a free agent, and stores the run for a worker to take.
func (s starter) queue(ctx context.Context, w *core.Work, actor core.ActorContext, p plan, ticket Ticket, limit Spend, active []Run) (Run, error) {
	if ticket.Claimed || slices.ContainsFunc(active, func(run Run) bool { return run.TicketID == ticket.ID }) {
		return Run{}, ErrAlreadyClaimed
	}
	agent, err := p.firstFree(active)
	if err != nil {
		return Run{}, err
	}
	run := Run{
		OrgID: actor.OrgID, ProjectID: ticket.ProjectID, TicketID: ticket.ID, TicketKey: ticket.Key,
		AgentID: agent.ID, AgentName: agent.Name, StartedBy: cmp.Or(actor.OnBehalfOf, actor.UserID),
		Repo: p.repo.Name, Profile: agent.profile.Name, Status: StatusQueued, Cap: agent.profile.Cap.tighter(limit),
	}
	if run.LeaseID, err = s.claims.Claim(ctx, run, queuedClaim); err != nil {
		return Run{}, err
	}
	run.ID, run.CreatedAt = RunID(w.NewID()), w.Now()
	w.Audit(run.audit(actor, core.ActionCreate, core.Diff(nil, run.snapshot())))
	return run, s.runs.Create(ctx, run)
}
