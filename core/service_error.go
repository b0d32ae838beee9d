package core

import (
	"context"
	"errors"
	"log/slog"
	"slices"
	"strings"
	"time"
)

// ErrorKind is the class of a failure. An adapter maps it to its own terms,
// such as an HTTP status.
type ErrorKind string

// The kinds of failure.
const (
	KindMalformed           ErrorKind = "malformed"
	KindUnauthenticated     ErrorKind = "unauthenticated"
	KindPermissionDenied    ErrorKind = "permission_denied"
	KindNotFound            ErrorKind = "not_found"
	KindAlreadyExists       ErrorKind = "already_exists"
	KindConflict            ErrorKind = "conflict"
	KindValidation          ErrorKind = "validation"
	KindConstraintViolation ErrorKind = "constraint_violation"
	KindTooLarge            ErrorKind = "too_large"
	KindRateLimited         ErrorKind = "rate_limited"
	KindInternal            ErrorKind = "internal"
	KindUpstream            ErrorKind = "upstream"
	KindUnavailable         ErrorKind = "unavailable"
)

// ErrorCode names one failure, such as TICKET_NOT_FOUND. Codes never change.
type ErrorCode string

// FieldProblem says what is wrong with one input field.
type FieldProblem struct {
	Field   string
	Message string
}

// ServiceError is the only error a service returns. Its exported fields are
// fit to show to the caller; its cause is for the log alone.
//
// Two ServiceErrors match under [errors.Is] when their codes are equal. The
// With methods return copies, so a declared error can be refined freely.
type ServiceError struct {
	Kind       ErrorKind
	Code       ErrorCode
	Message    string
	Fields     []FieldProblem
	RetryAfter time.Duration

	cause error
}

// NewError declares an error.
func NewError(kind ErrorKind, code ErrorCode, message string) *ServiceError {
	return &ServiceError{Kind: kind, Code: code, Message: message}
}

// AsServiceError returns the ServiceError in err's chain. Any other error
// becomes the cause of [ErrInterrupted] or [ErrInternal]. err must not be nil.
func AsServiceError(err error) *ServiceError {
	if known, ok := errors.AsType[*ServiceError](err); ok {
		return known
	}
	if errors.Is(err, context.Canceled) || errors.Is(err, context.DeadlineExceeded) {
		return ErrInterrupted.WithCause(err)
	}
	return ErrInternal.WithCause(err)
}

// Error returns the message and the field problems, without the cause.
func (e *ServiceError) Error() string {
	if len(e.Fields) == 0 {
		return e.Message
	}
	problems := make([]string, len(e.Fields))
	for i, problem := range e.Fields {
		problems[i] = problem.Field + " " + problem.Message
	}
	return e.Message + ": " + strings.Join(problems, "; ")
}

// Unwrap returns the cause, if there is one.
func (e *ServiceError) Unwrap() error { return e.cause }

// Is reports whether target is a ServiceError with the same code.
func (e *ServiceError) Is(target error) bool {
	other, ok := target.(*ServiceError)
	return ok && other.Code == e.Code
}

// LogValue shows the cause to [slog], which Error keeps from users.
func (e *ServiceError) LogValue() slog.Value {
	attrs := []slog.Attr{slog.String("code", string(e.Code)), slog.String("message", e.Error())}
	if e.cause != nil {
		attrs = append(attrs, slog.Any("cause", e.cause))
	}
	return slog.GroupValue(attrs...)
}

// WithCause returns a copy that wraps cause.
func (e *ServiceError) WithCause(cause error) *ServiceError {
	refined := *e
	refined.cause = cause
	return &refined
}

// WithMessage returns a copy with a more exact message.
func (e *ServiceError) WithMessage(message string) *ServiceError {
	refined := *e
	refined.Message = message
	return &refined
}

// WithField returns a copy that also names a field at fault. The message
// continues the field's name, as in "must not be blank".
func (e *ServiceError) WithField(field, message string) *ServiceError {
	refined := *e
	refined.Fields = append(slices.Clip(e.Fields), FieldProblem{Field: field, Message: message})
	return &refined
}

// WithRetryAfter returns a copy that says how long to wait before trying again.
func (e *ServiceError) WithRetryAfter(wait time.Duration) *ServiceError {
	refined := *e
	refined.RetryAfter = wait
	return &refined
}

// BlameField names the input field whose ID a lookup did not find. Errors of
// other kinds, and nil, pass unchanged.
func BlameField(field string, err error) error {
	if known, ok := errors.AsType[*ServiceError](err); ok && known.Kind == KindNotFound {
		return known.WithField(field, "names nothing that you can see")
	}
	return err
}
