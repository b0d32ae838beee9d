package identity

import (
	"time"

	"github.com/guildhall-hq/guildhall/core"
)

// EntityAccount is an account's type in the audit log.
const EntityAccount core.EntityType = "account"

// Account is a person's means of logging in, to any of their orgs. It is for
// repositories: no service returns one.
type Account struct {
	ID           core.UserID
	Email        core.Email
	PasswordHash PasswordHash
	Operator     bool
	CreatedAt    time.Time
}

// Membership is a person's place in one org.
type Membership struct {
	Org    Org
	Member Member
}

// ChangePassword is the input of [AccountService.ChangePassword].
type ChangePassword struct {
	Current core.Secret
	New     core.Secret
	Client  ClientAddress
}

// ResetPassword is the input of [AccountService.ResetPassword].
type ResetPassword struct {
	Email    core.Email
	Password core.Secret
}

func (a Account) snapshot() core.Snapshot {
	return core.Snapshot{core.SecretField("password", a.PasswordHash), core.Field("operator", a.Operator)}
}

func (a Account) auditUpdate(actor core.ActorContext, before Account) core.AuditEntry {
	return core.RecordAudit(actor, EntityAccount, a.ID, core.ActionUpdate, core.Diff(before.snapshot(), a.snapshot()))
}
