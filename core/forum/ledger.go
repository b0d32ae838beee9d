package forum

import (
	"fmt"
	"time"

	"github.com/guildhall-hq/guildhall/core"
)

// KarmaPerCredit is the price of a credit.
const KarmaPerCredit = 100

// Balance is an amount of karma and of credits.
type Balance struct {
	Karma   int
	Credits int
}

// LedgerReason says why a balance moved.
type LedgerReason string

// The reasons.
const (
	ReasonVote          LedgerReason = "vote"
	ReasonVoteChanged   LedgerReason = "vote_changed"
	ReasonVoteWithdrawn LedgerReason = "vote_withdrawn"
	ReasonConversion    LedgerReason = "conversion"
	ReasonRedemption    LedgerReason = "redemption"
)

// LedgerReasons returns every reason.
func LedgerReasons() []LedgerReason {
	return []LedgerReason{ReasonVote, ReasonVoteChanged, ReasonVoteWithdrawn, ReasonConversion, ReasonRedemption}
}

// LedgerEntry is one change to a member's balance. It does not say who voted.
type LedgerEntry struct {
	ID     core.ID
	OrgID  core.OrgID
	UserID core.UserID
	Reason LedgerReason
	Change Balance
	// Subject is a post, a comment or a redemption, and zero for a conversion.
	Subject   Subject
	CreatedAt time.Time
}

// ConvertKarma is the input of [RewardService.Convert].
type ConvertKarma struct {
	Amount         int
	IdempotencyKey core.IdempotencyKey `json:"-"`
}

// Position returns the entry's place in a list.
func (e LedgerEntry) Position() core.Position { return core.Position{ID: e.ID} }

func newEntry(w *core.Work, org core.OrgID, user core.UserID, reason LedgerReason, change Balance, subject Subject) LedgerEntry {
	return LedgerEntry{ID: w.NewID(), OrgID: org, UserID: user, Reason: reason, Change: change, Subject: subject, CreatedAt: w.Now()}
}

// conversion returns the change that turns so much of the balance's karma into credits.
func (b Balance) conversion(karma int) (Balance, error) {
	switch {
	case karma < KarmaPerCredit || karma%KarmaPerCredit != 0:
		return Balance{}, ErrInvalidAmount.WithField("karma_amount", fmt.Sprintf("must be a multiple of %d, and at least that", KarmaPerCredit))
	case karma > b.Karma:
		return Balance{}, ErrInsufficientBalance.WithMessage(fmt.Sprintf("that takes %d karma, and you have %d", karma, b.Karma))
	}
	return Balance{Karma: -karma, Credits: karma / KarmaPerCredit}, nil
}

// payment returns the change that takes a cost from the balance's credits.
func (b Balance) payment(cost int) (Balance, error) {
	if cost > b.Credits {
		return Balance{}, ErrInsufficientBalance.WithMessage(fmt.Sprintf("that costs %d in credits, and you have %d", cost, b.Credits))
	}
	return Balance{Credits: -cost}, nil
}

func (b Balance) plus(change Balance) Balance {
	return Balance{Karma: b.Karma + change.Karma, Credits: b.Credits + change.Credits}
}

func (b Balance) snapshot() core.Snapshot {
	return core.Snapshot{core.Field("karma", b.Karma), core.Field("credits", b.Credits)}
}
