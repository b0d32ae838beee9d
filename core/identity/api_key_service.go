package identity

import (
	"context"

	"github.com/guildhall-hq/guildhall/core"
)

// APIKeyService manages API keys.
type APIKeyService[K APIKeyRepository, M MemberRepository] struct {
	keys     K
	members  M
	projects ProjectDirectory
	tokens   TokenSource
	runner   *core.Runner
}

// APIKeyDeps is what an [APIKeyService] needs besides its repositories.
type APIKeyDeps struct {
	Runner   *core.Runner
	Projects ProjectDirectory
	Tokens   TokenSource
}

// NewAPIKeyService returns an APIKeyService.
func NewAPIKeyService[K APIKeyRepository, M MemberRepository](keys K, members M, deps APIKeyDeps) *APIKeyService[K, M] {
	return &APIKeyService[K, M]{keys: keys, members: members, projects: deps.Projects, tokens: deps.Tokens, runner: deps.Runner}
}

// Create makes a key. Any member may for themselves, and an admin for an agent;
// nobody may for another person. It fails with [ErrAgentNotFound],
// [core.ErrNotOwner], [core.ErrInvalidInput], [core.ErrInvalidContent],
// [ErrKeyTooStrong] or, for a project, the directory's error.
func (s *APIKeyService[K, M]) Create(ctx context.Context, actor core.ActorContext, in CreateAPIKey) (IssuedAPIKey, error) {
	return core.Write(ctx, s.runner, actor, OpCreateAPIKey, func(ctx context.Context, w *core.Work) (IssuedAPIKey, error) {
		holder, err := s.holder(ctx, actor, in.UserID)
		if err != nil {
			return IssuedAPIKey{}, err
		}
		key, err := draftAPIKey(actor, in, w.Now())
		if err != nil {
			return IssuedAPIKey{}, err
		}
		projects, _ := key.Projects.Limit()
		for _, project := range projects {
			if err := s.projects.Confirm(ctx, actor, project); err != nil {
				return IssuedAPIKey{}, core.BlameField("project_ids", err)
			}
		}
		return issueAPIKey(ctx, w, actor, s.keys, s.tokens, holder, key)
	})
}

// Get returns a key, without its secret. Only its holder or an admin may. It
// fails with [ErrAPIKeyNotFound] or [core.ErrNotOwner].
func (s *APIKeyService[K, M]) Get(ctx context.Context, actor core.ActorContext, id core.CredentialID) (APIKey, error) {
	return core.Read(ctx, s.runner, actor, OpGetAPIKey, func(ctx context.Context) (APIKey, error) {
		key, err := s.keys.Get(ctx, actor.OrgID, id)
		if err != nil {
			return APIKey{}, err
		}
		return key, actor.RequireOwnerOrAdmin(key.UserID, core.ScopeOrgAdmin)
	})
}

// List returns one member's keys, newest first. Only that member or an admin
// may. With no user it returns all that the actor may see. It fails with
// [core.ErrNotOwner], [core.ErrInvalidInput] or [core.ErrInvalidCursor].
func (s *APIKeyService[K, M]) List(ctx context.Context, actor core.ActorContext, user core.UserID, page core.PageRequest) (core.Page[APIKey], error) {
	return core.Read(ctx, s.runner, actor, OpListAPIKeys, func(ctx context.Context) (core.Page[APIKey], error) {
		user, err := whoseCredentials(actor, user)
		if err != nil {
			return core.Page[APIKey]{}, err
		}
		return core.Paginate(OpListAPIKeys, page, APIKey.Position, func(window core.Window) ([]APIKey, error) {
			return s.keys.List(ctx, actor.OrgID, user, window)
		})
	})
}

// Update renames a key; its limits never change. Only its holder or an admin may.
// It fails with [ErrAPIKeyNotFound], [core.ErrNotOwner] or [core.ErrInvalidContent].
func (s *APIKeyService[K, M]) Update(ctx context.Context, actor core.ActorContext, in UpdateAPIKey) (APIKey, error) {
	return core.Write(ctx, s.runner, actor, OpUpdateAPIKey, func(ctx context.Context, w *core.Work) (APIKey, error) {
		before, err := s.owned(ctx, actor, in.ID)
		if err != nil {
			return APIKey{}, err
		}
		var check core.Check
		after := before
		after.Name = checkName(&check, "name", in.Name.Or(before.Name))
		if err := check.Err(); err != nil {
			return APIKey{}, err
		}
		if !w.AuditIfChanged(after.audit(actor, core.ActionUpdate, core.Diff(before.snapshot(), after.snapshot()))) {
			return before, nil
		}
		return after, s.keys.Update(ctx, after)
	})
}

// Revoke ends a key at once. Only its holder or an admin may. It fails with
// [ErrAPIKeyNotFound] or [core.ErrNotOwner].
func (s *APIKeyService[K, M]) Revoke(ctx context.Context, actor core.ActorContext, id core.CredentialID) error {
	return core.Do(ctx, s.runner, actor, OpRevokeAPIKey, func(ctx context.Context, w *core.Work) error {
		key, err := s.owned(ctx, actor, id)
		if err != nil {
			return err
		}
		w.Audit(key.audit(actor, core.ActionDelete, core.Diff(key.snapshot(), nil)))
		return s.keys.Delete(ctx, key)
	})
}

// holder returns the member for whom the actor asks, and may ask, for a key.
func (s *APIKeyService[K, M]) holder(ctx context.Context, actor core.ActorContext, user core.UserID) (Member, error) {
	if user == "" || user == actor.UserID {
		return s.members.Get(ctx, actor.OrgID, actor.UserID)
	}
	agent, err := asAgent(s.members.Get(ctx, actor.OrgID, user))
	if err != nil {
		return Member{}, core.BlameField("user_id", err)
	}
	return agent, actor.RequireOwnerOrAdmin(agent.UserID, core.ScopeOrgAdmin)
}

// owned locks and returns a key that the actor may change.
func (s *APIKeyService[K, M]) owned(ctx context.Context, actor core.ActorContext, id core.CredentialID) (APIKey, error) {
	key, err := s.keys.GetForUpdate(ctx, actor.OrgID, id)
	if err != nil {
		return APIKey{}, err
	}
	return key, actor.RequireOwnerOrAdmin(key.UserID, core.ScopeOrgAdmin)
}

// whoseCredentials returns the member to narrow a list to, or none for an admin who names none.
func whoseCredentials(actor core.ActorContext, named core.UserID) (core.UserID, error) {
	err := actor.RequireOwnerOrAdmin(named, core.ScopeOrgAdmin)
	if err != nil && named == "" {
		return actor.UserID, nil
	}
	return named, err
}

// issueAPIKey gives a drafted key its holder and its secret, and stores it.
func issueAPIKey(ctx context.Context, w *core.Work, actor core.ActorContext, keys APIKeyRepository, tokens TokenSource, holder Member, key APIKey) (IssuedAPIKey, error) {
	token := apiKeyPrefix + tokens.NewToken()
	key.ID, key.OrgID, key.UserID, key.CreatedAt = core.CredentialID(w.NewID()), holder.OrgID, holder.UserID, w.Now()
	key.Hint = token.Reveal()[:min(len(token), apiKeyHintLength)]
	w.Audit(key.audit(actor, core.ActionCreate, core.Diff(nil, key.snapshot())))
	return IssuedAPIKey{APIKey: key, Token: token}, keys.Create(ctx, key, hashToken(token))
}
