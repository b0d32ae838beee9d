package console

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"net/http"
	"net/url"
	"strconv"
	"strings"

	"github.com/guildhall-hq/guildhall/adapters/rest"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/identity"
	"github.com/guildhall-hq/guildhall/core/tracker"
)

// maxFormBytes leaves room for the longest text, percent-encoded.
const maxFormBytes = 2 << 20

var (
	errFormTooLarge   = core.NewError(core.KindTooLarge, "BODY_TOO_LARGE", "the form is too large")
	errUnreadableForm = core.NewError(core.KindMalformed, "UNREADABLE_BODY", "the form cannot be read")
)

// request is one visit, with what has been read for it so far.
type request struct {
	rest.Visit
	*Deps

	posted url.Values
	// check holds the fields that could not be parsed, and err the first failure.
	check   core.Check
	err     error
	refusal *refusal
	// issued is a secret that this reply alone shows.
	issued core.Secret
	// imported is the outcome of the file that this request carried.
	imported tracker.ImportReport

	org      identity.Org
	members  []identity.Member
	projects []tracker.Project
	fields   int
	// banReason is set on the forum's pages, for a visitor who may not write there.
	banReason string
}

func newRequest(deps *Deps, visit rest.Visit) *request { return &request{Visit: visit, Deps: deps} }

func (r *request) ok() bool {
	r.err = cmp.Or(r.err, r.check.Err())
	return r.err == nil
}

func (r *request) may(op core.Operation) bool { return op.Authorize(r.Actor) == nil }

func (r *request) param(name string) string { return r.HTTP.PathValue(name) }

func (r *request) query(name string) string { return strings.TrimSpace(r.HTTP.URL.Query().Get(name)) }

func (r *request) client() identity.ClientAddress { return identity.ClientAddress(r.Client) }

// origin is the address to put in what will be pasted elsewhere.
func (r *request) origin() string {
	return cmp.Or(r.PublicURL(), either(r.HTTPS, "https://", "http://")+r.HTTP.Host)
}

// readForm leaves a multipart body unread, for its handler to stream.
func (r *request) readForm(most int64) {
	if strings.HasPrefix(r.HTTP.Header.Get("Content-Type"), "multipart/") {
		r.err = either[error](carriesFile(r.HTTP.URL.Path), nil, errUnreadableForm)
		return
	}
	r.HTTP.Body = http.MaxBytesReader(r.Writer, r.HTTP.Body, most)
	if err := r.HTTP.ParseForm(); err != nil {
		_, tooLarge := errors.AsType[*http.MaxBytesError](err)
		r.err = either(tooLarge, errFormTooLarge, errUnreadableForm)
	}
	r.posted = r.HTTP.PostForm
}

// text returns a field with the line ends that every other client sends.
func (r *request) text(name string) string {
	return strings.ReplaceAll(r.posted.Get(name), "\r\n", "\n")
}

func (r *request) secret(name string) core.Secret { return core.Secret(r.posted.Get(name)) }

func (r *request) checked(name string) bool { return r.posted.Get(name) != "" }

// number returns zero for a field left empty.
func (r *request) number(name string) int {
	number, err := strconv.Atoi(cmp.Or(value[string](r, name), "0"))
	r.check.That(err == nil, name, "must be a whole number")
	return number
}

// micros reads an amount of money, as millionths.
func (r *request) micros(name string) int64 {
	amount, err := strconv.ParseFloat(cmp.Or(value[string](r, name), "0"), 64)
	r.check.That(err == nil && amount >= 0 && amount < 1e12, name, "must be an amount such as 12.50")
	return int64(math.Round(amount * 1e6))
}

func (r *request) version() core.Optional[core.Version] {
	return core.Optional[core.Version]{Value: core.Version(r.number("version")), IsSet: r.posted.Has("version")}
}

// value returns a field that is a name, an ID or a choice.
func value[T ~string](r *request, name string) T { return T(strings.TrimSpace(r.text(name))) }

// change returns a field of an update, which is unset if the form does not have it.
func change[T ~string](r *request, name string) core.Optional[T] {
	return core.Optional[T]{Value: T(r.text(name)), IsSet: r.posted.Has(name)}
}

// values returns the ticked boxes of a field, or its words between commas.
func values[T ~string](r *request, name string) (items []T) {
	for item := range strings.SplitSeq(strings.Join(r.posted[name], ","), ",") {
		if item = strings.TrimSpace(item); item != "" {
			items = append(items, T(item))
		}
	}
	return items
}

// path joins segments into an address, escaping each.
func path(segments ...any) string {
	var joined strings.Builder
	for _, segment := range segments {
		joined.WriteString("/" + url.PathEscape(fmt.Sprint(segment)))
	}
	return joined.String()
}

// withQuery returns an address with the present query, in which name has the value.
func (r *request) withQuery(address, name, value string) string {
	query := r.HTTP.URL.Query()
	query.Del("cursor")
	query.Set(name, value)
	return address + "?" + query.Encode()
}

// keepQuery returns an address with the present query, so that filters outlive a form.
func (r *request) keepQuery(address string) string {
	return strings.TrimSuffix(address+"?"+r.HTTP.URL.Query().Encode(), "?")
}

func either[T any](first bool, a, b T) T {
	if first {
		return a
	}
	return b
}
