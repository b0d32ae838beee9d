package identitystore_test

import (
	"context"
	"errors"
	"testing"

	"github.com/guildhall-hq/guildhall/adapters/store/storetest"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/identity"
)

// asHolder returns what a grant says of a member: all that an actor is made from.
func asHolder(m identity.Member) identity.Member {
	return identity.Member{UserID: m.UserID, OrgID: m.OrgID, Kind: m.Kind, Name: m.Name, Email: m.Email, Role: m.Role}
}

func TestAPIKeyIsFoundByItsTokenWithoutAnOrg(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, f *fixture) {
		for _, holder := range []identity.Member{f.addPerson(), f.addMember(f.newAgent("triage"))} {
			for _, key := range everyKindOfKey(holder) {
				grant, err := f.credentials.FindAPIKey(t.Context(), tokenOf(f.addKey(key).ID))

				storetest.Must(t, err)
				storetest.WantEqual(t, grant, identity.Grant{
					Credential: core.Credential{ID: key.ID, Kind: core.CredentialAPIKey, RoleCeiling: key.RoleCeiling, ExpiresAt: key.ExpiresAt},
					Member:     asHolder(holder), Scopes: key.Scopes, Projects: key.Projects, LastUsedAt: key.LastUsedAt,
				})
			}
		}
	})
}

func TestSessionGrantsTheRoleInItsOwnOrg(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, f *fixture) {
		account, neighbour := f.addAccount(), f.neighbour()
		f.addMember(f.newPerson(account))
		guest := neighbour.newPerson(account)
		guest.Role = core.RoleViewer
		session := neighbour.addSession(neighbour.addMember(guest))

		grant, err := f.credentials.FindSession(t.Context(), tokenOf(session.ID))

		storetest.Must(t, err)
		storetest.WantEqual(t, grant, identity.Grant{
			Credential: core.Credential{ID: session.ID, Kind: core.CredentialSession, ExpiresAt: session.ExpiresAt},
			Member:     asHolder(guest), Projects: core.AllProjects(), LastUsedAt: session.LastUsedAt,
		})
	})
}

func TestTokenOfOneKindIsNotTheOther(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, f *fixture) {
		holder := f.addPerson()

		_, err := f.credentials.FindAPIKey(t.Context(), tokenOf(f.addSession(holder).ID))
		storetest.WantError(t, err, identity.ErrAPIKeyNotFound)
		_, err = f.credentials.FindSession(t.Context(), tokenOf(f.addKey(newKey(holder)).ID))
		storetest.WantError(t, err, identity.ErrSessionNotFound)
	})
}

func TestCredentialNeedsAMemberOfItsOrg(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, f *fixture) {
		stranger := f.neighbour().addPerson()
		stranger.OrgID = f.org.ID

		storetest.WantError(t, storetest.Save(f.org, f.createKey, newKey(stranger)), identity.ErrMemberNotFound)
		storetest.WantError(t, storetest.Save(f.org, f.createSession, newSession(stranger)), identity.ErrMemberNotFound)
	})
}

func TestUseIsRecordedOnOneCredential(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, f *fixture) {
		holder := f.addPerson()
		key, idleKey := f.addKey(newKey(holder)), f.addKey(newKey(holder))
		session, idleSession := f.addSession(holder), f.addSession(holder)
		key.LastUsedAt, session.LastUsedAt = storetest.Time(6), storetest.Time(7)

		storetest.Must(t, f.org.Write(func(ctx context.Context) error {
			return errors.Join(
				f.credentials.RecordUse(ctx, f.org.ID, core.Credential{ID: key.ID, Kind: core.CredentialAPIKey}, key.LastUsedAt),
				f.credentials.RecordUse(ctx, f.org.ID, core.Credential{ID: session.ID, Kind: core.CredentialSession}, session.LastUsedAt),
				f.credentials.RecordUse(ctx, f.org.Neighbour().ID, core.Credential{ID: idleKey.ID, Kind: core.CredentialAPIKey}, key.LastUsedAt),
			)
		}))

		f.checkKeys("", idleKey, key)
		f.checkSessions(holder, idleSession, session)
	})
}
