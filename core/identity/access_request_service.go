package identity

import (
	"context"
	"errors"
	"time"

	"github.com/guildhall-hq/guildhall/core"
)

// AccessRequestService takes outside apps from asking for access to holding a key.
type AccessRequestService[R AccessRequestRepository, G AppGrantRepository] struct {
	requests R
	grants   G
	projects ProjectDirectory
	tools    ToolDirectory
	policy   PolicySource
	throttle Throttle
	tokens   TokenSource
	runner   *core.Runner
}

// AccessRequestDeps is what an [AccessRequestService] needs besides its repositories.
type AccessRequestDeps struct {
	Runner   *core.Runner
	Projects ProjectDirectory
	Tools    ToolDirectory
	Policy   PolicySource
	Throttle Throttle
	Tokens   TokenSource
}

// NewAccessRequestService returns an AccessRequestService.
func NewAccessRequestService[R AccessRequestRepository, G AppGrantRepository](requests R, grants G, deps AccessRequestDeps) *AccessRequestService[R, G] {
	return &AccessRequestService[R, G]{
		requests: requests, grants: grants, projects: deps.Projects, tools: deps.Tools,
		policy: deps.Policy, throttle: deps.Throttle, tokens: deps.Tokens, runner: deps.Runner,
	}
}

// Create makes a draft. It is public, and so looks up nothing that it names: a request
// to an org that does not exist is one that nobody decides on. It fails with
// [core.ErrRateLimited], [core.ErrInvalidInput] or [core.ErrInvalidContent].
func (s *AccessRequestService[R, G]) Create(ctx context.Context, in RequestAccess) (IssuedAccessRequest, error) {
	if limit := s.policy.Policy().AccessRequestsPerMinute; limit > 0 {
		if wait := s.throttle.Take("access-request "+string(in.Client), limit, time.Minute); wait > 0 {
			return IssuedAccessRequest{}, core.ErrRateLimited.WithRetryAfter(wait)
		}
	}
	request, err := newAccessRequest(in, s.runner.NewID(), s.runner.Now())
	if err != nil {
		return IssuedAccessRequest{}, err
	}
	return core.Write(ctx, s.runner, core.SystemActor(request.OrgID), opKeepAccessRequest, func(ctx context.Context, _ *core.Work) (IssuedAccessRequest, error) {
		issued := IssuedAccessRequest{AccessRequest: request, Secret: s.tokens.NewToken()}
		return issued, s.requests.Create(ctx, request, hashToken(issued.Secret))
	})
}

// Get returns a request, without its secret. Viewers may. It fails with [ErrAccessRequestNotFound].
func (s *AccessRequestService[R, G]) Get(ctx context.Context, actor core.ActorContext, id AccessRequestID) (AccessRequest, error) {
	return core.Read(ctx, s.runner, actor, OpGetAccessRequest, func(ctx context.Context) (AccessRequest, error) {
		request, err := s.requests.Get(ctx, actor.OrgID, id)
		return request.asOf(s.runner.Now()), err
	})
}

// Approve lets the app act for the actor, in place of any grant that they gave the
// same client in this org. Any person may. It fails as Deny does; with
// [core.ErrInvalidInput], [ErrKeyTooStrong] or [ErrClientGranted], which leave the
// request a draft; or with [ErrAccessRequestFailed], which decides it.
func (s *AccessRequestService[R, G]) Approve(ctx context.Context, actor core.ActorContext, in ApproveAccess) (AccessRequest, error) {
	var lacking string
	decided, err := s.decide(ctx, actor, OpApproveAccessRequest, in.ID, AccessApproved, func(ctx context.Context, w *core.Work, request *AccessRequest) error {
		grant, err := request.grantedBy(actor, in.Role, w.Now())
		if err != nil {
			return err
		}
		if lacking, err = s.lacking(ctx, actor, request.AppAccess); err != nil || lacking != "" {
			request.Status = AccessFailed
			return err
		}
		request.ApprovedRole = grant.ApprovedRole
		return s.grant(ctx, w, actor, grant)
	})
	if err == nil && lacking != "" {
		return AccessRequest{}, ErrAccessRequestFailed.WithField(lacking, "names something that you do not have")
	}
	return decided, err
}

// Deny refuses a request. Any person may. It fails with [ErrAccessRequestNotFound],
// [ErrPersonRequired], [ErrAccessRequestDecided] or [ErrAccessRequestExpired].
func (s *AccessRequestService[R, G]) Deny(ctx context.Context, actor core.ActorContext, id AccessRequestID) (AccessRequest, error) {
	return s.decide(ctx, actor, OpDenyAccessRequest, id, AccessDenied, func(context.Context, *core.Work, *AccessRequest) error { return nil })
}

// Collect gives an approved app its key, once. It is public: the secret is the proof.
// It fails with [ErrAccessRequestNotFound], [ErrAccessRequestPending],
// [ErrAccessRequestDenied], [ErrAccessRequestFailed], [ErrAccessRequestExpired],
// [ErrKeyCollected] or, after a revocation, [ErrAppGrantNotFound].
func (s *AccessRequestService[R, G]) Collect(ctx context.Context, in CollectAppKey) (IssuedAppKey, error) {
	request, err := s.requests.Find(ctx, in.ID, hashToken(in.Secret))
	if err == nil {
		err = request.requireApproved(s.runner.Now())
	}
	if err != nil {
		return IssuedAppKey{}, core.AsServiceError(err)
	}
	app := Grant{
		Credential: core.Credential{ID: core.CredentialID(request.ID), Kind: core.CredentialAppGrant}, AppName: request.AppName,
		Member: Member{UserID: request.DecidedBy, OrgID: request.OrgID, Role: request.ApprovedRole},
	}.actor()
	return core.Write(ctx, s.runner, app, opCollectAppKey, func(ctx context.Context, w *core.Work) (IssuedAppKey, error) {
		before, err := s.grants.Get(ctx, app.OrgID, app.Credential.ID)
		if err != nil {
			return IssuedAppKey{}, err
		}
		issued := IssuedAppKey{AppGrant: before, Token: appKeyPrefix + s.tokens.NewToken()}
		issued.CollectedAt = w.Now()
		w.Audit(issued.audit(app, core.ActionUpdate, core.Diff(before.snapshot(), issued.snapshot())))
		return issued, s.grants.SetKey(ctx, issued.AppGrant, hashToken(issued.Token))
	})
}

// Prune forgets every org's drafts that expired an hour ago. Only the operator may.
func (s *AccessRequestService[R, G]) Prune(ctx context.Context, actor core.ActorContext) error {
	return core.Do(ctx, s.runner, actor, opKeepAccessRequest, func(ctx context.Context, w *core.Work) error {
		return s.requests.DeleteDrafts(ctx, w.Now().Add(-expiredDraftLifetime))
	})
}

// decide locks a draft, so that of two decisions the second finds it decided. carryOut may amend it.
func (s *AccessRequestService[R, G]) decide(
	ctx context.Context, actor core.ActorContext, op core.Operation, id AccessRequestID, status AccessRequestStatus,
	carryOut func(context.Context, *core.Work, *AccessRequest) error,
) (AccessRequest, error) {
	return core.Write(ctx, s.runner, actor, op, func(ctx context.Context, w *core.Work) (AccessRequest, error) {
		request, err := s.requests.GetForUpdate(ctx, actor.OrgID, id)
		if err != nil {
			return AccessRequest{}, err
		}
		if request, err = request.decided(actor, status, w.Now()); err != nil {
			return AccessRequest{}, err
		}
		if err := carryOut(ctx, w, &request); err != nil {
			return AccessRequest{}, err
		}
		w.Audit(request.auditDecision(actor))
		return request, s.requests.Update(ctx, request)
	})
}

// lacking returns the field that names something which the actor does not have, or nothing.
func (s *AccessRequestService[R, G]) lacking(ctx context.Context, actor core.ActorContext, access AppAccess) (field string, _ error) {
	blame := func(field string, err error) (string, error) {
		if core.AsServiceError(err).Kind == core.KindNotFound {
			return field, nil
		}
		return "", err
	}
	projects, _ := access.Projects.Limit()
	for _, project := range projects {
		if err := s.projects.Confirm(ctx, actor, project); err != nil {
			return blame("project_ids", err)
		}
	}
	for _, tool := range access.Tools.Value {
		if err := s.tools.Confirm(ctx, actor, tool); err != nil {
			return blame("tools", err)
		}
	}
	return "", nil
}

// grant leaves a person one grant for each client, so that an access token stands for one only.
func (s *AccessRequestService[R, G]) grant(ctx context.Context, w *core.Work, actor core.ActorContext, grant AppGrant) error {
	if grant.ClientID != "" {
		earlier, err := s.grants.GetByClient(ctx, grant.OrgID, grant.UserID, grant.ClientID)
		if err == nil {
			err = revokeGrant(ctx, w, actor, s.grants, earlier)
		}
		if err != nil && !errors.Is(err, ErrAppGrantNotFound) {
			return err
		}
	}
	w.Audit(grant.audit(actor, core.ActionCreate, core.Diff(nil, grant.snapshot())))
	return s.grants.Create(ctx, grant)
}
