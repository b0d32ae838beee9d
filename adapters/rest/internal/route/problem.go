package route

import (
	"cmp"
	"math"
	"net/http"
	"strconv"

	"github.com/danielgtaylor/huma/v2"

	"github.com/guildhall-hq/guildhall/core"
)

const (
	problemType = "application/problem+json"
	jsonType    = "application/json"
	formType    = "multipart/form-data"
	bytesType   = "application/octet-stream"
)

// Failures of HTTP itself, which no service returns.
var (
	ErrRouteNotFound    = core.NewError(core.KindNotFound, "ROUTE_NOT_FOUND", "no such route; /docs lists them")
	ErrMethodNotAllowed = core.NewError(core.KindMalformed, "METHOD_NOT_ALLOWED", "this route does not take that method")
	ErrCrossOrigin      = core.NewError(core.KindPermissionDenied, "CROSS_ORIGIN", "a page on another site may not write here")

	errInvalidParameter = core.NewError(core.KindMalformed, "INVALID_PARAMETER", "a parameter cannot be read")
	errUnreadableBody   = core.NewError(core.KindMalformed, "UNREADABLE_BODY", "the body ended early or came too slowly")
	errBodyTooLarge     = core.NewError(core.KindTooLarge, "BODY_TOO_LARGE", "the body is too large")
	errMediaType        = core.NewError(core.KindMalformed, "UNSUPPORTED_MEDIA_TYPE", "send the header Content-Type: application/json")
)

var statusOfKind = map[core.ErrorKind]int{
	core.KindMalformed:           http.StatusBadRequest,
	core.KindUnauthenticated:     http.StatusUnauthorized,
	core.KindPermissionDenied:    http.StatusForbidden,
	core.KindNotFound:            http.StatusNotFound,
	core.KindAlreadyExists:       http.StatusConflict,
	core.KindConflict:            http.StatusConflict,
	core.KindValidation:          http.StatusUnprocessableEntity,
	core.KindConstraintViolation: http.StatusUnprocessableEntity,
	core.KindTooLarge:            http.StatusRequestEntityTooLarge,
	core.KindRateLimited:         http.StatusTooManyRequests,
	core.KindUpstream:            http.StatusBadGateway,
	core.KindUnavailable:         http.StatusServiceUnavailable,
}

// statusOfCode holds the malformed requests for which HTTP has a status of its own.
var statusOfCode = map[core.ErrorCode]int{
	ErrMethodNotAllowed.Code: http.StatusMethodNotAllowed,
	errMediaType.Code:        http.StatusUnsupportedMediaType,
}

// Problem is the body of every error reply, as in RFC 9457.
type Problem struct {
	Status    int            `json:"status"`
	Title     string         `json:"title"`
	Detail    string         `json:"detail"`
	Code      core.ErrorCode `json:"code" example:"TICKET_NOT_FOUND" doc:"Names the failure, and never changes."`
	RequestID string         `json:"request_id"`
	Errors    []fieldProblem `json:"errors,omitempty"`
}

type fieldProblem struct {
	Field   string `json:"field"`
	Message string `json:"message"`
}

func (p *Problem) Error() string { return p.Detail }

// GetStatus implements [huma.StatusError].
func (p *Problem) GetStatus() int { return p.Status }

// ContentType implements [huma.ContentTypeFilter].
func (p *Problem) ContentType(string) string { return problemType }

// Fail is the one mapping from errors to HTTP. It sets the reply's headers and
// returns its body, in which no cause appears.
func (c *Call) Fail(err error) *Problem {
	c.Failure = core.AsServiceError(err)
	status := cmp.Or(statusOfCode[c.Failure.Code], statusOfKind[c.Failure.Kind], http.StatusInternalServerError)
	if status == http.StatusUnauthorized {
		c.Writer.Header().Set("WWW-Authenticate", "Bearer")
	}
	if wait := c.Failure.RetryAfter; wait > 0 {
		c.Writer.Header().Set("Retry-After", strconv.Itoa(int(math.Ceil(wait.Seconds()))))
	}
	problem := &Problem{Status: status, Title: http.StatusText(status), Detail: c.Failure.Error(), Code: c.Failure.Code, RequestID: c.RequestID}
	for _, field := range c.Failure.Fields {
		problem.Errors = append(problem.Errors, fieldProblem(field))
	}
	return problem
}

// WriteProblem answers the call with an error.
func (c *Call) WriteProblem(err error) {
	problem := c.Fail(err)
	if c.IsModelAPI() {
		c.writeModelError(problem)
		return
	}
	c.Writer.Header().Set("Content-Type", problemType)
	c.Writer.WriteHeader(problem.Status)
	// Writing fails only when the caller has gone, and then nobody is left to tell.
	_ = huma.DefaultJSONFormat.Marshal(c.Writer, problem)
}
