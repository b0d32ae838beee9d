package identitystore_test

import (
	"context"
	"sync/atomic"
	"testing"

	"github.com/guildhall-hq/guildhall/adapters/store/storetest"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/identity"
)

func (f *fixture) checkMembers(kind core.ActorKind, want ...identity.Member) {
	f.t.Helper()
	storetest.CheckList(f.t, f.org, want, func(ctx context.Context, window core.Window) ([]identity.Member, error) {
		return f.members.List(ctx, f.org.ID, kind, window)
	})
}

func TestMemberRoundTrip(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, f *fixture) {
		person, agent := f.addPerson(), f.addMember(f.newAgent(storetest.Prose))
		storetest.WantComplete(t, person, "Profile")
		storetest.WantComplete(t, agent, "Email")
		storetest.CheckFound(t, f.org, f.members.GetByEmail, f.org.ID, person.Email, person)
		storetest.CheckFound(t, f.org, f.members.Get, f.org.ID, agent.UserID, agent)

		agent.Name, agent.Role, agent.Profile = "renamed", core.RoleViewer, ""
		storetest.Must(t, storetest.Save(f.org, f.members.Update, agent))
		f.checkMembers("", person, agent)
	})
}

func TestMemberIsFoundOnlyInTheirOrg(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, f *fixture) {
		person := f.addPerson()
		f.addMember(f.newAgent("triage"))
		storetest.CheckOrg(t, f.org, person.UserID, identity.ErrMemberNotFound, f.members.Get, f.members.GetForUpdate)
		storetest.CheckOrg(t, f.org, person.Email, identity.ErrMemberNotFound, f.members.GetByEmail)
		storetest.CheckMissing(t, f.org, f.members.GetByEmail, f.org.ID, "", identity.ErrMemberNotFound)
	})
}

func TestMembersAreListedByKindAndCountedByRole(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, f *fixture) {
		first, agent, last := f.addPerson(), f.addMember(f.newAgent("triage")), f.addPerson()
		f.neighbour().addPerson()

		f.checkMembers("", first, agent, last)
		f.checkMembers(core.ActorAgent, agent)
		f.checkMembers(core.ActorPerson, first, last)
		for role, count := range map[core.Role]int{core.RoleOwner: 2, core.RoleMember: 1, core.RoleViewer: 0} {
			storetest.CheckFound(t, f.org, f.members.CountRole, f.org.ID, role, count)
		}
	})
}

func TestPersonTakesEveryRoleButAnAgentCannotOwn(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, f *fixture) {
		person, agent := f.addPerson(), f.addMember(f.newAgent("triage"))
		for _, person.Role = range core.Roles() {
			storetest.Must(t, storetest.Save(f.org, f.members.Update, person))
		}
		agent.Role = core.RoleOwner
		if storetest.Save(f.org, f.members.Update, agent) == nil {
			t.Error("an agent was stored as an owner")
		}
	})
}

func TestPersonJoinsAnOrgOnce(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, f *fixture) {
		person := f.newPerson(f.addAccount())
		results := storetest.Race(8, func(int) error { return storetest.Save(f.org, f.members.Create, person) })
		storetest.WantOneWinner(t, results, identity.ErrAlreadyMember)
	})
}

func TestAgentNameIsUniqueAmongAnOrgsAgents(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, f *fixture) {
		neighbour := f.neighbour()
		neighbour.addMember(neighbour.newAgent("été"))
		f.addMember(f.newAgent("Été"))
		namesake := f.addMember(f.newAgent(f.addPerson().Name))

		storetest.WantError(t, storetest.Save(f.org, f.members.Create, f.newAgent("ÉTÉ")), identity.ErrAgentNameTaken)
		namesake.Name = "été"
		storetest.WantError(t, storetest.Save(f.org, f.members.Update, namesake), identity.ErrAgentNameTaken)
	})
}

func TestLockingOneMemberLocksAllOfTheOrg(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, f *fixture) {
		members := []identity.Member{f.addPerson(), f.addPerson(), f.addPerson()}
		var turn atomic.Int32
		storetest.CheckLock(t, f.org, func(ctx context.Context) (identity.Member, error) {
			return f.members.GetForUpdate(ctx, f.org.ID, members[int(turn.Add(1))%len(members)].UserID)
		})
	})
}

func TestChangesToAMemberStayInTheirOrg(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, f *fixture) {
		account, neighbour := f.addAccount(), f.neighbour()
		here, there := f.addMember(f.newPerson(account)), neighbour.addMember(neighbour.newPerson(account))
		f.addKey(newKey(here))
		f.addSession(here)
		keptKey, keptSession := neighbour.addKey(newKey(there)), neighbour.addSession(there)

		here.Role = core.RoleViewer
		storetest.Must(t, storetest.Save(f.org, f.members.Update, here))
		storetest.Must(t, storetest.Save(f.org, f.members.Delete, here))

		f.checkMembers("")
		f.checkKeys("")
		f.checkSessions(here)
		neighbour.checkMembers("", there)
		neighbour.checkKeys("", keptKey)
		neighbour.checkSessions(there, keptSession)
	})
}

func TestGetManyFindsOnlyThoseAskedForInTheOrg(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, f *fixture) {
		first, _, last := f.addPerson(), f.addPerson(), f.addPerson()
		asked := []core.UserID{last.UserID, storetest.NewID[core.UserID](), first.UserID}
		storetest.CheckFound(t, f.org, f.members.GetMany, f.org.ID, asked, []identity.Member{first, last})
		storetest.CheckFound(t, f.org, f.members.GetMany, f.org.ID, nil, nil)
		storetest.CheckFound(t, f.org, f.members.GetMany, f.org.Neighbour().ID, asked, nil)
	})
}
