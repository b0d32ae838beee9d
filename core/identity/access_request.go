package identity

import (
	"cmp"
	"fmt"
	"time"

	"github.com/guildhall-hq/guildhall/core"
)

// EntityAccessRequest is an access request's type in the audit log.
const EntityAccessRequest core.EntityType = "access_request"

const (
	accessRequestLifetime = 10 * time.Minute
	// expiredDraftLifetime is how long an app can still learn that its request has expired.
	expiredDraftLifetime = time.Hour
)

// AccessRequestID identifies an access request.
type AccessRequestID core.ID

// AccessRequestStatus says how far a request has come. Only a draft ever changes.
type AccessRequestStatus string

// The statuses of an access request.
const (
	AccessDraft    AccessRequestStatus = "draft"
	AccessApproved AccessRequestStatus = "approved"
	AccessDenied   AccessRequestStatus = "denied"
	// AccessFailed is that of a request whose approver lacks a project or a tool that it names.
	AccessFailed AccessRequestStatus = "failed"
	// AccessExpired is never stored: it is how an old draft is shown.
	AccessExpired AccessRequestStatus = "expired"
)

// AccessRequest is an outside app's plea to act for whichever person approves it.
type AccessRequest struct {
	ID    AccessRequestID
	OrgID core.OrgID
	AppAccess
	Status AccessRequestStatus
	// ApprovedRole is empty unless it is approved.
	ApprovedRole core.Role
	// DecidedBy and DecidedAt are zero for a draft.
	DecidedBy core.UserID
	DecidedAt time.Time
	ExpiresAt time.Time
	CreatedAt time.Time
}

// IssuedAccessRequest is a new request with the secret that collects its key,
// which is never shown again.
type IssuedAccessRequest struct {
	AccessRequest
	Secret core.Secret
}

// RequestAccess is the input of [AccessRequestService.Create].
type RequestAccess struct {
	OrgID         core.OrgID
	AppName       string
	ClientID      ClientID
	RequestedRole core.Role
	Scopes        []core.Scope
	// ProjectIDs and Tools, when set, limit the app to those, even if they are none.
	ProjectIDs core.Optional[[]core.ProjectID]
	Tools      core.Optional[[]core.ToolName]
	Client     ClientAddress
}

// ApproveAccess is the input of [AccessRequestService.Approve].
type ApproveAccess struct {
	ID AccessRequestID
	// Role defaults to the requested one or the actor's, whichever is lower.
	Role core.Role
}

// CollectAppKey is the input of [AccessRequestService.Collect].
type CollectAppKey struct {
	ID     AccessRequestID
	Secret core.Secret
}

func newAccessRequest(in RequestAccess, id core.ID, now time.Time) (AccessRequest, error) {
	var check core.Check
	check.That(core.ID(in.OrgID).Valid(), "org_id", "must be the ID of an org")
	return AccessRequest{
		ID: AccessRequestID(id), OrgID: in.OrgID, AppAccess: checkAppAccess(&check, in),
		Status: AccessDraft, ExpiresAt: now.Add(accessRequestLifetime), CreatedAt: now,
	}, check.Err()
}

// asOf returns the request with the status that it has at a time.
func (r AccessRequest) asOf(now time.Time) AccessRequest {
	if r.Status == AccessDraft && !now.Before(r.ExpiresAt) {
		r.Status = AccessExpired
	}
	return r
}

// decided returns the request as the actor's decision leaves it.
func (r AccessRequest) decided(actor core.ActorContext, status AccessRequestStatus, now time.Time) (AccessRequest, error) {
	switch r = r.asOf(now); {
	case actor.Kind != core.ActorPerson:
		return AccessRequest{}, ErrPersonRequired
	case r.Status == AccessExpired:
		return AccessRequest{}, ErrAccessRequestExpired
	case r.Status != AccessDraft:
		return AccessRequest{}, ErrAccessRequestDecided
	}
	r.Status, r.DecidedBy, r.DecidedAt = status, actor.UserID, now
	return r, nil
}

// grantedBy returns the grant that the actor's approval makes. Like a key that they
// made, it can do nothing that their credential cannot.
func (r AccessRequest) grantedBy(actor core.ActorContext, role core.Role, now time.Time) (AppGrant, error) {
	var check core.Check
	role = core.OneOf(&check, "approved_role", cmp.Or(core.Fold(role), r.RequestedRole.LoweredTo(actor.Role)), core.Roles())
	check.That(check.Err() != nil || r.RequestedRole.AtLeast(role), "approved_role", "must not be above the requested role")
	if err := check.Err(); err != nil {
		return AppGrant{}, err
	}
	if !actor.HasRole(role) {
		return AppGrant{}, core.ErrInsufficientRole.WithField("approved_role", "must not be above your own")
	}
	grant := AppGrant{
		ID: core.CredentialID(r.ID), OrgID: r.OrgID, UserID: actor.UserID, AppAccess: r.AppAccess,
		ApprovedRole: role, ExpiresAt: handedDownExpiry(actor), CreatedAt: now,
	}
	return grant, APIKey{Scopes: grant.Scopes, Projects: grant.Projects, ExpiresAt: grant.ExpiresAt}.requireWithin(actor, false)
}

// requireApproved tells an app why there is no key for it.
func (r AccessRequest) requireApproved(now time.Time) error {
	switch status := r.asOf(now).Status; status {
	case AccessApproved:
		return nil
	case AccessDraft:
		return ErrAccessRequestPending
	case AccessDenied:
		return ErrAccessRequestDenied
	case AccessFailed:
		return ErrAccessRequestFailed
	case AccessExpired:
		return ErrAccessRequestExpired
	default:
		return core.ErrInternal.WithCause(fmt.Errorf("the access request %s has the unknown status %q", r.ID, status))
	}
}

// auditDecision records all that was asked for, since the draft was not audited.
func (r AccessRequest) auditDecision(actor core.ActorContext) core.AuditEntry {
	changes := core.Diff(core.Snapshot{core.Field("status", AccessDraft)}, core.Snapshot{core.Field("status", r.Status)})
	changes = append(changes, core.Diff(nil, r.snapshotWith(core.Field("approved_role", r.ApprovedRole)))...)
	return core.RecordAudit(actor, EntityAccessRequest, r.ID, core.ActionUpdate, changes)
}
