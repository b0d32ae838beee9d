package route_test

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/guildhall-hq/guildhall/adapters/rest/internal/route"
	"github.com/guildhall-hq/guildhall/core"
)

func TestEachKindOfErrorHasItsStatus(t *testing.T) {
	p := newProbe[route.None, route.None]()
	for kind, status := range map[core.ErrorKind]int{
		core.KindMalformed: 400, core.KindUnauthenticated: 401, core.KindPermissionDenied: 403, core.KindNotFound: 404,
		core.KindAlreadyExists: 409, core.KindConflict: 409, core.KindValidation: 422, core.KindConstraintViolation: 422,
		core.KindRateLimited: 429, core.KindInternal: 500, core.KindUpstream: 502, core.KindUnavailable: 503, "unheard of": 500,
	} {
		p.failure = fmt.Errorf("wrapped: %w", core.NewError(kind, "A_CODE", "a message").WithField("title", "is wrong"))

		reply := p.send(post(t, ""))

		wantEqual(t, refusalIn(t, reply), refused(status, "A_CODE", "title"))
		wantEqual(t, reply.Header().Get("WWW-Authenticate") == "Bearer", status == 401)
	}
}

func TestProblemNeverShowsACause(t *testing.T) {
	p, cause := newProbe[route.None, route.None](), errors.New("open /srv/hidden: denied")
	for failure, want := range map[error]refusal{
		cause: refused(500, "INTERNAL"),
		core.ErrDatabaseUnavailable.WithCause(cause): refused(503, "DATABASE_UNAVAILABLE"),
		errors.Join(cause, context.DeadlineExceeded): refused(503, "INTERRUPTED"),
	} {
		p.failure = failure

		reply := p.send(post(t, ""))

		wantEqual(t, refusalIn(t, reply), want)
		wantEqual(t, strings.Contains(reply.Body.String(), "hidden"), false)
	}
}

func TestRetryAfterIsRoundedUp(t *testing.T) {
	p := newProbe[route.None, route.None]()
	p.failure = core.ErrRateLimited.WithRetryAfter(1001 * time.Millisecond)

	wantEqual(t, p.send(post(t, "")).Header().Get("Retry-After"), "2")
}

func TestProblemIsJSONWhateverTheCallerAccepts(t *testing.T) {
	p := newProbe[route.None, route.None]()
	p.failure = core.ErrNotOwner
	for _, accept := range []string{"text/html", "application/cbor", "*/*", "nonsense"} {
		request := post(t, "")
		request.Header.Set("Accept", accept)
		wantEqual(t, refusalIn(t, p.send(request)), refused(403, "NOT_OWNER"))
	}
}
