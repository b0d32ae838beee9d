package identitystore

import (
	"context"

	"gorm.io/gorm"

	"github.com/guildhall-hq/guildhall/adapters/store"
	"github.com/guildhall-hq/guildhall/adapters/store/internal/sqldb"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/identity"
)

type members struct{ db *store.DB }

// NewMembers returns the repository of members.
func NewMembers(db *store.DB) identity.MemberRepository { return members{db: db} }

func (s members) Create(ctx context.Context, member identity.Member) error {
	taken := identity.ErrAlreadyMember
	if member.Kind == core.ActorAgent {
		taken = identity.ErrAgentNameTaken
	}
	return sqldb.OnDuplicate(sqldb.Query(ctx, s.db).Create(new(newMemberRow(member))).Error, taken)
}

func (s members) Get(ctx context.Context, org core.OrgID, id core.UserID) (identity.Member, error) {
	return sqldb.One[memberRow](s.find(ctx, org, id), identity.ErrMemberNotFound)
}

func (s members) GetMany(ctx context.Context, org core.OrgID, ids []core.UserID) ([]identity.Member, error) {
	return sqldb.All[memberRow](sqldb.InOrg(ctx, s.db, org).Where("user_id IN ?", ids).Order("user_id"))
}

func (s members) GetByEmail(ctx context.Context, org core.OrgID, email core.Email) (identity.Member, error) {
	return sqldb.One[memberRow](sqldb.InOrg(ctx, s.db, org).Where("email = ?", email), identity.ErrMemberNotFound)
}

// GetForUpdate locks the org's row: locks on two owners' own rows would let each
// remove the other.
func (s members) GetForUpdate(ctx context.Context, org core.OrgID, id core.UserID) (identity.Member, error) {
	if _, err := sqldb.One[orgRow](sqldb.Locked(orgs(s).find(ctx, org)), identity.ErrMemberNotFound); err != nil {
		return identity.Member{}, err
	}
	return s.Get(ctx, org, id)
}

func (s members) List(ctx context.Context, org core.OrgID, kind core.ActorKind, window core.Window) ([]identity.Member, error) {
	return sqldb.All[memberRow](sqldb.OldestFirst(sqldb.Matching(sqldb.InOrg(ctx, s.db, org), "kind", kind), "user_id", window))
}

func (s members) CountRole(ctx context.Context, org core.OrgID, role core.Role) (int, error) {
	var count int64
	err := sqldb.InOrg(ctx, s.db, org).Model(&memberRow{}).Where("role = ?", role).Count(&count).Error
	return int(count), err
}

func (s members) Update(ctx context.Context, member identity.Member) error {
	err := sqldb.Update(s.find(ctx, member.OrgID, member.UserID), newMemberRow(member), "name", "folded_name", "role", "profile")
	return sqldb.OnDuplicate(err, identity.ErrAgentNameTaken)
}

func (s members) Delete(ctx context.Context, member identity.Member) error {
	return s.find(ctx, member.OrgID, member.UserID).Delete(&memberRow{}).Error
}

func (s members) find(ctx context.Context, org core.OrgID, id core.UserID) *gorm.DB {
	return sqldb.InOrg(ctx, s.db, org).Where("user_id = ?", id)
}

type memberRow struct {
	OrgID      core.OrgID
	UserID     core.UserID
	Kind       core.ActorKind
	Name       string
	FoldedName string
	Email      *core.Email
	Role       core.Role
	Profile    string
	CreatedAt  sqldb.Millis
}

func (memberRow) TableName() string { return "members" }

func newMemberRow(m identity.Member) memberRow {
	return memberRow{
		OrgID:      m.OrgID,
		UserID:     m.UserID,
		Kind:       m.Kind,
		Name:       m.Name,
		FoldedName: core.Fold(m.Name),
		Email:      sqldb.NullIfZero(m.Email),
		Role:       m.Role,
		Profile:    m.Profile,
		CreatedAt:  sqldb.At(m.CreatedAt),
	}
}

func (r memberRow) Entity() identity.Member {
	return identity.Member{
		OrgID:     r.OrgID,
		UserID:    r.UserID,
		Kind:      r.Kind,
		Name:      r.Name,
		Email:     sqldb.OrZero(r.Email),
		Role:      r.Role,
		Profile:   r.Profile,
		CreatedAt: r.CreatedAt.Time(),
	}
}
