package core_test

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/guildhall-hq/guildhall/core"
)

func TestErrorsMatchByCode(t *testing.T) {
	refined := errNoteNotFound.WithMessage("gone").WithField("id", "is unknown").WithRetryAfter(time.Second).WithCause(errDisk)
	sameKind := core.NewError(core.KindNotFound, "PAGE_NOT_FOUND", errNoteNotFound.Message)

	wantEqual(t, errors.Is(refined, errNoteNotFound), true)
	wantEqual(t, errors.Is(fmt.Errorf("load: %w", refined), errNoteNotFound), true)
	wantEqual(t, errors.Is(refined, errDisk), true)
	wantEqual(t, errors.Is(errNoteNotFound, sameKind), false)
	wantEqual(t, errors.Is(errNoteNotFound, errDisk), false)
}

func TestRefiningAnErrorLeavesTheOriginal(t *testing.T) {
	declared := core.NewError(core.KindRateLimited, "SLOW_DOWN", "declared")

	wantEqual(t, declared.WithMessage("refined").Message, "refined")
	wantEqual(t, declared.WithRetryAfter(time.Minute).RetryAfter, time.Minute)
	wantError(t, declared.WithField("name", "is wrong"), declared, "name")
	wantError(t, declared.WithCause(errDisk), errDisk)

	wantEqual(t, declared.Message, "declared")
	wantEqual(t, declared.RetryAfter, 0)
	wantEqual(t, declared.Fields, nil)
	wantSuccess(t, declared.Unwrap())
}

func TestTwoRefinementsOfOneErrorShareNoFields(t *testing.T) {
	base := core.ErrInvalidInput.WithField("a", "").WithField("b", "").WithField("c", "")

	left, right := base.WithField("left", ""), base.WithField("right", "")

	wantError(t, left, core.ErrInvalidInput, "a", "b", "c", "left")
	wantError(t, right, core.ErrInvalidInput, "a", "b", "c", "right")
}

func TestAnErrorsTextShowsItsFieldsButNotItsCause(t *testing.T) {
	err := core.NewError(core.KindValidation, "BAD", "not valid").WithCause(errDisk)

	wantEqual(t, err.Error(), "not valid")
	wantEqual(t, err.WithField("title", "is blank").WithField("body", "is long").Error(), "not valid: title is blank; body is long")
}

func TestTheLogSeesTheCause(t *testing.T) {
	wantEqual(t, errNoteNotFound.LogValue().String(), "[code=NOTE_NOT_FOUND message=no such note]")
	wantEqual(t, strings.Contains(errNoteNotFound.WithCause(errDisk).LogValue().String(), "cause="+errDisk.Error()), true)
}

func TestAsServiceError(t *testing.T) {
	tests := map[string]struct {
		err  error
		want core.ErrorCode
	}{
		"a service error":                    {errNoteNotFound, "NOTE_NOT_FOUND"},
		"a service error caused by time-out": {core.ErrDatabaseUnavailable.WithCause(context.DeadlineExceeded), "DATABASE_UNAVAILABLE"},
		"cancellation":                       {context.Canceled, "INTERRUPTED"},
		"a wrapped time-out":                 {fmt.Errorf("query: %w", context.DeadlineExceeded), "INTERRUPTED"},
		"anything else":                      {errDisk, "INTERNAL"},
	}
	for name, tt := range tests {
		t.Run(name, func(t *testing.T) {
			got := core.AsServiceError(tt.err)

			wantEqual(t, got.Code, tt.want)
			wantError(t, got, tt.err)
		})
	}
}

func TestAsServiceErrorFindsAWrappedOne(t *testing.T) {
	wantEqual(t, core.AsServiceError(fmt.Errorf("load: %w", errNoteNotFound)).Code, errNoteNotFound.Code)
}

func TestOnlyANotFoundErrorIsBlamedOnAField(t *testing.T) {
	wantError(t, core.BlameField("note_id", errNoteNotFound), errNoteNotFound, "note_id")
	wantError(t, core.BlameField("note_id", core.ErrNotOwner), core.ErrNotOwner)
	wantEqual(t, errors.Is(core.BlameField("note_id", errDisk), errDisk), true)
	wantSuccess(t, core.BlameField("note_id", nil))
}
