package main_test

import (
	"maps"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/guildhall-hq/guildhall/adapters/store/storetest"
	"github.com/guildhall-hq/guildhall/core"
)

func TestNoSecretIsShownTwiceStoredOrLogged(t *testing.T) {
	n := onSQLite(t).serve("--log-level=debug")
	owner := n.newOrg()
	key, login := as[apiKey](owner.tryKey(nil)), n.tryLogIn(owner.email, password)
	n.withKey(key.Key).get("/me").want(200)
	n.withKey(key.Key + "x").get("/me").want(401)
	n.withLoginFrom(login).get("/me").want(200)
	secrets := []string{
		strings.TrimPrefix(key.Key, key.Hint), cookieIn(login).Value, password,
		owner.invite(newEmail(core.RoleMember), core.RoleMember).Token,
	}

	shown := owner.get("/api-keys").body + owner.get("/api-keys/"+key.ID).body + owner.get("/audit").body
	storetest.Must(t, n.stop())
	stored, err := os.ReadFile(filepath.Join(n.dir, "guildhall.db"))
	storetest.Must(t, err)

	wantMention(t, string(stored), key.Hint, "$argon2id$")
	for _, text := range []string{shown, string(stored), n.stderr.String()} {
		wantMention(t, text, key.ID)
		wantNoMention(t, text, secrets...)
	}
}

func TestKeyExpires(t *testing.T) {
	inEachOrg(t, func(t *testing.T, owner member) {
		owner.tryKey(object{"expires_at": time.Now().Add(-time.Second)}).wantProblem(422, "INVALID_INPUT", "expires_at")
		owner.withNewKey(object{"expires_at": time.Now().Add(time.Hour)}).me()

		var issued reply
		for lifetime := 50 * time.Millisecond; issued.status != 201 && lifetime < patience; lifetime *= 2 {
			issued = owner.tryKey(object{"expires_at": time.Now().Add(lifetime)})
		}
		brief := owner.node.withKey(as[apiKey](issued).Key)

		eventually(t, "the key has expired", func() bool { return brief.get("/me").status == 401 })
	})
}

func TestLastUseIsRecordedButNotOnEveryRequest(t *testing.T) {
	inEachOrg(t, func(t *testing.T, owner member) {
		key := as[apiKey](owner.tryKey(nil))
		lastUse := func() time.Time { return as[apiKey](owner.get("/api-keys/" + key.ID)).LastUsedAt }
		storetest.WantEqual(t, lastUse().IsZero(), true)

		owner.wantNoChange(func() { owner.node.withKey(key.Key).get("/me").want(200) })
		first := lastUse()
		for range 10 {
			owner.node.withKey(key.Key).get("/me").want(200)
		}

		storetest.WantEqual(t, first.IsZero(), false)
		storetest.WantEqual(t, lastUse(), first)
	})
}

func TestKeyWhoseProjectsWereAllDeletedReachesNone(t *testing.T) {
	inEachOrg(t, func(t *testing.T, owner member) {
		doomed, other := owner.newProject(), owner.newProject()
		hidden := owner.tryTicket(other, nil).id()
		limited := owner.withNewKey(object{"project_ids": []string{doomed}})
		storetest.WantEqual(t, itemsOf[resource](limited.get("/projects")), []resource{{doomed}})

		owner.delete("/projects/" + doomed).want(204)

		for _, nowhere := range []member{limited, owner.withNewKey(object{"project_ids": []string{}})} {
			storetest.WantEqual(t, itemsOf[resource](nowhere.get("/projects")), nil)
			storetest.WantEqual(t, itemsOf[resource](nowhere.get("/tickets")), nil)
			nowhere.get("/tickets/"+hidden).wantProblem(404, "TICKET_NOT_FOUND")
			nowhere.post("/projects", object{"key": "NEW", "name": "New"}).wantProblem(403, "PROJECT_LIMITED")
		}
	})
}

func TestKeyCannotMintAStrongerKey(t *testing.T) {
	inEachOrg(t, func(t *testing.T, owner member) {
		project, other, agent := owner.newProject(), owner.newProject(), owner.newAgent(core.RoleAdmin)
		expiry := time.Now().Add(time.Hour).Truncate(time.Second)
		limits := object{
			"scopes": []core.Scope{core.ScopeOrgWrite, core.ScopeTrackerWrite}, "role": core.RoleReporter,
			"project_ids": []string{project}, "expires_at": expiry,
		}
		limited := owner.withNewKey(limits)
		changing := func(field string, value any) object {
			changed := maps.Clone(limits)
			changed[field] = value
			return changed
		}

		owner.wantNoChange(func() {
			for field, stronger := range map[string][]any{
				"scopes":      {[]string{"*"}, []string{"tracker:admin"}, []string{"org:read", "forum:read"}, []string{"instance:admin"}},
				"role":        {"member", "owner"},
				"project_ids": {nil, []string{project, other}},
				"expires_at":  {nil, time.Time{}, expiry.Add(time.Millisecond)},
			} {
				for _, value := range stronger {
					limited.tryKey(changing(field, value)).wantProblem(403, "KEY_TOO_STRONG", field)
				}
			}
			limited.tryKey(changing("user_id", agent.id)).wantProblem(403, "NOT_OWNER")
			agent.tryKey(object{"user_id": owner.id}).wantProblem(404, "AGENT_NOT_FOUND", "user_id")
			owner.tryKey(object{"scopes": []string{"instance:admin"}}).wantProblem(403, "KEY_TOO_STRONG", "scopes")
		})

		storetest.WantEqual(t, limited.withNewKey(changing("role", nil)).me().Role, core.RoleReporter)
	})
}
