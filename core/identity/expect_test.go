package identity_test

import (
	"time"

	"github.com/golang/mock/gomock"

	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/identity"
)

func (f *fixture) findMember(who core.ActorContext) *gomock.Call {
	return f.members.EXPECT().Get(anyCtx, who.OrgID, who.UserID).Return(rowOf(who), nil)
}

func (f *fixture) lockMember(who core.ActorContext) *gomock.Call {
	return f.members.EXPECT().GetForUpdate(anyCtx, who.OrgID, who.UserID).Return(rowOf(who), nil)
}

func (f *fixture) findAccount() *gomock.Call {
	return f.accounts.EXPECT().GetByEmail(anyCtx, account.Email).Return(account, nil)
}

func (f *fixture) findNoAccount() {
	f.findAccount().Return(identity.Account{}, identity.ErrAccountNotFound)
}

func (f *fixture) lockAccount() *gomock.Call {
	return f.accounts.EXPECT().GetForUpdate(anyCtx, account.ID).Return(account, nil)
}

// findMemberships expects the account's orgs to be read, and gives those of the actors.
func (f *fixture) findMemberships(actors ...core.ActorContext) *gomock.Call {
	var memberships []identity.Membership
	for _, actor := range actors {
		memberships = append(memberships, identity.Membership{Org: identity.Org{ID: actor.OrgID}, Member: rowOf(actor)})
	}
	return f.accounts.EXPECT().Memberships(anyCtx, account.ID).Return(memberships, nil)
}

func (f *fixture) makeToken() *gomock.Call { return f.tokens.EXPECT().NewToken().Return(token) }

func (f *fixture) hash(chosen core.Secret) *gomock.Call {
	return f.hasher.EXPECT().Hash(anyCtx, chosen).Return(freshHash, nil)
}

// testPassword expects password to be counted by the throttle, then tested against a hash.
func (f *fixture) testPassword(hash identity.PasswordHash) *gomock.Call {
	counted := f.throttle.EXPECT().Take(gomock.Any(), gomock.Any(), gomock.Any()).MinTimes(1)
	f.throttle.EXPECT().Refund(gomock.Any()).AnyTimes()
	return f.hasher.EXPECT().Matches(anyCtx, hash, password).Return(true, nil).After(counted)
}

func (f *fixture) throttleGuess() {
	f.throttle.EXPECT().Take(gomock.Any(), gomock.Any(), gomock.Any()).Return(time.Minute)
}
