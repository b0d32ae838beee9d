package core_test

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/guildhall-hq/guildhall/adapters/mocks/servicetest"
	"github.com/guildhall-hq/guildhall/core"
)

func TestErrorsMatchByCode(t *testing.T) {
	refined := errNoteNotFound.WithMessage("gone").WithField("id", "is unknown").WithRetryAfter(time.Second).WithCause(errDisk)
	sameKind := core.NewError(core.KindNotFound, "PAGE_NOT_FOUND", errNoteNotFound.Message)

	servicetest.WantEqual(t, errors.Is(refined, errNoteNotFound), true)
	servicetest.WantEqual(t, errors.Is(fmt.Errorf("load: %w", refined), errNoteNotFound), true)
	servicetest.WantEqual(t, errors.Is(refined, errDisk), true)
	servicetest.WantEqual(t, errors.Is(errNoteNotFound, sameKind), false)
	servicetest.WantEqual(t, errors.Is(errNoteNotFound, errDisk), false)
}

func TestRefiningAnErrorLeavesTheOriginal(t *testing.T) {
	declared := core.NewError(core.KindRateLimited, "SLOW_DOWN", "declared")

	servicetest.WantEqual(t, declared.WithMessage("refined").Message, "refined")
	servicetest.WantEqual(t, declared.WithRetryAfter(time.Minute).RetryAfter, time.Minute)
	servicetest.WantError(t, declared.WithField("name", "is wrong"), declared, "name")
	servicetest.WantError(t, declared.WithCause(errDisk), errDisk)

	servicetest.WantEqual(t, declared.Message, "declared")
	servicetest.WantEqual(t, declared.RetryAfter, 0)
	servicetest.WantEqual(t, declared.Fields, nil)
	servicetest.WantSuccess(t, declared.Unwrap())
}

func TestTwoRefinementsOfOneErrorShareNoFields(t *testing.T) {
	base := core.ErrInvalidInput.WithField("a", "").WithField("b", "").WithField("c", "")

	left, right := base.WithField("left", ""), base.WithField("right", "")

	servicetest.WantError(t, left, core.ErrInvalidInput, "a", "b", "c", "left")
	servicetest.WantError(t, right, core.ErrInvalidInput, "a", "b", "c", "right")
}

func TestAnErrorsTextShowsItsFieldsButNotItsCause(t *testing.T) {
	err := core.NewError(core.KindValidation, "BAD", "not valid").WithCause(errDisk)

	servicetest.WantEqual(t, err.Error(), "not valid")
	servicetest.WantEqual(t, err.WithField("title", "is blank").WithField("body", "is long").Error(), "not valid: title is blank; body is long")
}

func TestTheLogSeesTheCause(t *testing.T) {
	servicetest.WantEqual(t, errNoteNotFound.LogValue().String(), "[code=NOTE_NOT_FOUND message=no such note]")
	servicetest.WantEqual(t, strings.Contains(errNoteNotFound.WithCause(errDisk).LogValue().String(), "cause="+errDisk.Error()), true)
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

			servicetest.WantEqual(t, got.Code, tt.want)
			servicetest.WantError(t, got, tt.err)
		})
	}
}

func TestAsServiceErrorFindsAWrappedOne(t *testing.T) {
	servicetest.WantEqual(t, core.AsServiceError(fmt.Errorf("load: %w", errNoteNotFound)).Code, errNoteNotFound.Code)
}

func TestOnlyANotFoundErrorIsBlamedOnAField(t *testing.T) {
	servicetest.WantError(t, core.BlameField("note_id", errNoteNotFound), errNoteNotFound, "note_id")
	servicetest.WantError(t, core.BlameField("note_id", core.ErrNotOwner), core.ErrNotOwner)
	servicetest.WantEqual(t, errors.Is(core.BlameField("note_id", errDisk), errDisk), true)
	servicetest.WantSuccess(t, core.BlameField("note_id", nil))
}
