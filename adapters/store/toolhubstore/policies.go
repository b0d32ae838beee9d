package toolhubstore

import (
	"context"

	"github.com/guildhall-hq/guildhall/adapters/store"
	"github.com/guildhall-hq/guildhall/adapters/store/internal/sqldb"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/toolhub"
)

type policies struct{ db *store.DB }

// NewPolicies returns the repository of what orgs have decided about toolset types.
func NewPolicies(db *store.DB) toolhub.PolicyRepository { return policies{db: db} }

func (s policies) Get(ctx context.Context, org core.OrgID, name toolhub.TypeName) (toolhub.Policy, error) {
	found, err := sqldb.All[policyRow](sqldb.InOrg(ctx, s.db, org).Where("type = ?", name))
	if len(found) == 0 {
		return toolhub.Policy{OrgID: org, Type: name}, err
	}
	return found[0], nil
}

// GetForUpdate locks a name, as there may be no row yet.
func (s policies) GetForUpdate(ctx context.Context, org core.OrgID, name toolhub.TypeName) (toolhub.Policy, error) {
	if err := sqldb.LockName(ctx, s.db, "toolset policy "+string(org)+string(name)); err != nil {
		return toolhub.Policy{}, err
	}
	return s.Get(ctx, org, name)
}

func (s policies) Save(ctx context.Context, policy toolhub.Policy) error {
	return upsert(ctx, s.db, policyRow(policy))
}

type policyRow toolhub.Policy

func (policyRow) TableName() string { return "toolset_policies" }

func (r policyRow) Entity() toolhub.Policy { return toolhub.Policy(r) }
