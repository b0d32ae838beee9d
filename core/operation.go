package core

// Operation is one use case and what a caller needs for it. Each module declares
// its own in operations.go, and exports those that adapters offer, so that an
// adapter can describe them and show a caller only what they may do.
// The zero value allows nobody.
type Operation struct {
	name        string
	role        Role
	scope       Scope
	orgWide     bool
	notForApps  bool
	bookkeeping bool
}

// AnyScope marks an operation that every credential of a member may use.
const AnyScope Scope = ""

// NewOperation declares an operation that needs both the role and the scope.
func NewOperation(name string, least Role, scope Scope) Operation {
	return Operation{name: name, role: least, scope: scope}
}

// OrgWide returns the operation closed to credentials limited to some projects.
func (o Operation) OrgWide() Operation {
	o.orgWide = true
	return o
}

// NotForApps returns the operation closed to apps. It is for whatever hands out
// access that would go beyond an app's grant, or outlast it.
func (o Operation) NotForApps() Operation {
	o.notForApps = true
	return o
}

// Bookkeeping returns the operation excused from recording an audit entry. It is
// for writes that no one decided on, such as a heartbeat.
func (o Operation) Bookkeeping() Operation {
	o.bookkeeping = true
	return o
}

// Name returns the operation's stable name, such as "create-ticket".
func (o Operation) Name() string { return o.name }

// Role returns the least role that may call it.
func (o Operation) Role() Role { return o.role }

// Scope returns the scope that it needs, or [AnyScope].
func (o Operation) Scope() Scope { return o.scope }

// Authorize reports whether the actor may call the operation. [Read] and [Write]
// call it; a service does so itself only ahead of slow work outside a
// transaction. It fails with [ErrUnauthenticated], [ErrInsufficientRole],
// [ErrInsufficientScope], [ErrProjectLimited] or [ErrAppNotAllowed].
func (o Operation) Authorize(actor ActorContext) error {
	if actor.UserID == "" || actor.OrgID == "" {
		return ErrUnauthenticated
	}
	if err := actor.RequireRole(o.role); err != nil {
		return err
	}
	if o.scope != AnyScope {
		if err := actor.RequireScope(o.scope); err != nil {
			return err
		}
	}
	if o.orgWide && !actor.Projects.all {
		return ErrProjectLimited
	}
	if o.notForApps && actor.Kind == ActorApp {
		return ErrAppNotAllowed
	}
	return nil
}
