package core

import (
	"slices"
	"time"
)

// ActorKind says what sort of caller an actor is.
type ActorKind string

// The kinds of actor.
const (
	ActorPerson ActorKind = "person"
	ActorAgent  ActorKind = "agent"
	ActorApp    ActorKind = "app"
	ActorSystem ActorKind = "system"
)

// CredentialKind says how an actor proved who they are.
type CredentialKind string

// The kinds of credential.
const (
	CredentialAPIKey  CredentialKind = "api_key"
	CredentialSession CredentialKind = "session"
	// CredentialAppGrant is an app's, whether it presented its key or a provider's token.
	CredentialAppGrant CredentialKind = "app_grant"
)

// Credential describes what an actor presented. It holds no secret.
type Credential struct {
	ID   CredentialID
	Kind CredentialKind
	// RoleCeiling is the highest role it confers; empty when there is none.
	RoleCeiling Role
	// ExpiresAt is zero when it never expires.
	ExpiresAt time.Time
	// SignOnID is set for a login that an identity provider vouches for.
	SignOnID ID
}

// ActorContext is the caller of a service. Adapters get one by authenticating a
// credential. Services trust it, so a program that builds its own vouches for it.
// The zero value may do nothing.
type ActorContext struct {
	UserID UserID
	OrgID  OrgID
	Name   string
	Email  Email
	Kind   ActorKind
	// Role is the member's role now, lowered to the credential's ceiling.
	Role     Role
	Scopes   []Scope
	Projects ProjectSet
	// Tools, when set, limits an app to those of its person's outside tools, even if they are none.
	Tools      Optional[[]ToolName]
	Credential Credential
	// OnBehalfOf is the person for whom an app acts. The app has their UserID too, and its own Name.
	OnBehalfOf UserID
	// OnBehalfOfName is that person's name. Only an app has it.
	OnBehalfOfName string
}

// SystemActor returns Guildhall itself, acting in one org with every permission.
// It is for commands and jobs, never for a request from outside.
func SystemActor(org OrgID) ActorContext {
	return ActorContext{
		UserID:   SystemUserID,
		OrgID:    org,
		Name:     "Guildhall",
		Kind:     ActorSystem,
		Role:     RoleOwner,
		Scopes:   []Scope{ScopeAll, ScopeInstanceAdmin},
		Projects: AllProjects(),
	}
}

// Member returns the name and the kind that go with UserID, which for an app are its person's.
func (a ActorContext) Member() (name string, kind ActorKind) {
	if a.Kind == ActorApp {
		return a.OnBehalfOfName, ActorPerson
	}
	return a.Name, a.Kind
}

// HasRole reports whether the actor's role is least or higher.
func (a ActorContext) HasRole(least Role) bool { return a.Role.AtLeast(least) }

// HasScope reports whether one of the actor's scopes includes needed.
func (a ActorContext) HasScope(needed Scope) bool {
	return slices.ContainsFunc(a.Scopes, func(held Scope) bool { return held.Includes(needed) })
}

// HasProjectAccess reports whether the actor's credential reaches the project.
// It does not say that the project exists, or in which org.
func (a ActorContext) HasProjectAccess(id ProjectID) bool { return a.Projects.Contains(id) }

// HasToolAccess reports whether the actor's credential reaches a tool of a source.
func (a ActorContext) HasToolAccess(source, tool string) bool {
	return !a.Tools.IsSet || slices.ContainsFunc(a.Tools.Value, func(name ToolName) bool { return name.covers(source, tool) })
}

// Reach returns the bounds for repository queries made for this actor.
func (a ActorContext) Reach() Reach { return Reach{org: a.OrgID, projects: a.Projects} }

// RequireRole fails with [ErrInsufficientRole] unless the actor has the role.
func (a ActorContext) RequireRole(least Role) error {
	if a.HasRole(least) {
		return nil
	}
	return ErrInsufficientRole.WithMessage("this needs the role " + string(least))
}

// RequireScope fails with [ErrInsufficientScope] unless the actor has the scope.
func (a ActorContext) RequireScope(needed Scope) error {
	if a.HasScope(needed) {
		return nil
	}
	return ErrInsufficientScope.WithMessage("this needs the scope " + string(needed))
}

// RequireOwnerOrAdmin lets the owner of a thing pass, and an admin who holds the
// admin scope of its area. It fails with [ErrNotOwner] or [ErrInsufficientScope].
func (a ActorContext) RequireOwnerOrAdmin(owner UserID, adminScope Scope) error {
	if owner != "" && owner == a.UserID {
		return nil
	}
	if !a.HasRole(RoleAdmin) {
		return ErrNotOwner
	}
	return a.RequireScope(adminScope)
}

// RequireOrg fails with [ErrOrgMismatch] when an input names an org other than
// the actor's. An empty ID names none.
func (a ActorContext) RequireOrg(named OrgID) error {
	if named == "" || named == a.OrgID {
		return nil
	}
	return ErrOrgMismatch.WithField("org_id", "is not your org")
}
