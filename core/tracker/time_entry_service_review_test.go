package tracker_test

import (
	"testing"

	"github.com/golang/mock/gomock"

	"github.com/guildhall-hq/guildhall/adapters/mocks/servicetest"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/tracker"
)

func entryIn(status tracker.TimeStatus) tracker.TimeEntry {
	entry := draft
	entry.Status = status
	return entry
}

// steps returns all that can be done to an entry.
func (f *fixture) steps(actor core.ActorContext) map[string]func() error {
	ctx, service := f.T.Context(), f.timeService()
	return map[string]func() error{
		"edit": func() error {
			return errOf(service.Update(ctx, actor, tracker.UpdateTimeEntry{ID: draft.ID, Minutes: core.Set(45)}))
		},
		"delete":  func() error { return service.Delete(ctx, actor, draft.ID) },
		"submit":  func() error { return errOf(service.Submit(ctx, actor, draft.ID)) },
		"approve": func() error { return errOf(service.Approve(ctx, actor, tracker.ApproveTimeEntry{ID: draft.ID})) },
		"reject": func() error {
			return errOf(service.Reject(ctx, actor, tracker.RejectTimeEntry{ID: draft.ID, Reason: "Too long"}))
		},
	}
}

func TestEveryStepFromEveryStatus(t *testing.T) {
	for status, want := range map[tracker.TimeStatus]struct{ change, review error }{
		tracker.TimeDraft:     {nil, tracker.ErrTimeEntryNotSubmitted},
		tracker.TimeRejected:  {nil, tracker.ErrTimeEntryNotSubmitted},
		tracker.TimeSubmitted: {tracker.ErrTimeEntrySubmitted, nil},
		tracker.TimeApproved:  {tracker.ErrTimeEntryApproved, tracker.ErrTimeEntryApproved},
	} {
		for step, want := range map[string]error{"edit": want.change, "delete": want.change, "submit": want.change, "approve": want.review, "reject": want.review} {
			t.Run(step+" when "+string(status), func(t *testing.T) {
				f := newFixture(t)
				f.lockEntry(entryIn(status))
				if want == nil && step == "delete" {
					f.entries.EXPECT().Delete(anyCtx, entryIn(status))
				} else if want == nil {
					f.entries.EXPECT().Update(anyCtx, gomock.Any())
				}

				servicetest.WantError(t, f.steps(admin)[step](), want)
			})
		}
	}
}

func TestOnlyTheOwnerOrAnAdminChangesAnEntry(t *testing.T) {
	for _, step := range []string{"edit", "delete", "submit"} {
		f := newFixture(t)
		f.lockEntry(draft)
		f.WantFailure(f.steps(member)[step](), core.ErrNotOwner)

		f.lockEntry(draft).Return(tracker.TimeEntry{}, tracker.ErrTimeEntryNotFound)
		f.WantFailure(f.steps(agent)[step](), tracker.ErrTimeEntryNotFound)
	}
}

func TestARejectionHasAReasonUntilTheEntryIsSubmittedAgain(t *testing.T) {
	f, submitted, rejected, again := newFixture(t), entryIn(tracker.TimeSubmitted), entryIn(tracker.TimeRejected), entryIn(tracker.TimeSubmitted)
	rejected.ReviewerID, rejected.RejectionReason, rejected.Version, again.Version = admin.UserID, "Too long", 2, 3
	f.lockEntry(submitted).Times(2)
	f.WantFailure(errOf(f.timeService().Reject(t.Context(), admin, tracker.RejectTimeEntry{ID: draft.ID, Reason: " "})), core.ErrInvalidContent, "reason")

	f.entries.EXPECT().Update(anyCtx, rejected)
	servicetest.WantSuccess(t, f.steps(admin)["reject"]())
	f.lockEntry(rejected)
	f.entries.EXPECT().Update(anyCtx, again)
	servicetest.WantSuccess(t, f.steps(agent)["submit"]())

	f.WantAudit(
		timeAudit(admin, core.ActionUpdate, servicetest.Changed("status", `"submitted"`, `"rejected"`), servicetest.Added("rejection_reason", `"Too long"`)),
		timeAudit(agent, core.ActionUpdate, servicetest.Changed("status", `"rejected"`, `"submitted"`), servicetest.Removed("rejection_reason", `"Too long"`)),
	)
}

func TestOnlyASoleAdminApprovesTheirOwnTime(t *testing.T) {
	f, own := newFixture(t), entryIn(tracker.TimeSubmitted)
	own.UserID = admin.UserID
	approved, approve := own, f.steps(admin)["approve"]
	approved.Status, approved.ReviewerID, approved.Version = tracker.TimeApproved, admin.UserID, 2
	f.lockEntry(own).Times(3)

	f.members.EXPECT().CountAdmins(anyCtx, admin).Return(2, nil)
	f.WantFailure(approve(), tracker.ErrSelfApproval)

	f.members.EXPECT().CountAdmins(anyCtx, admin).Return(0, errDisk)
	f.WantFailure(approve(), core.ErrInternal)

	f.members.EXPECT().CountAdmins(anyCtx, admin).Return(1, nil)
	f.entries.EXPECT().Update(anyCtx, approved)
	servicetest.WantSuccess(t, approve())
}
