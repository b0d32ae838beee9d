package hub

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/gateway"
)

var (
	commitForm = regexp.MustCompile(`^[0-9a-f]{40}$`)
	// tagForm is a git blob's hash or a SHA-256. Both it and the commit become names of files.
	tagForm = regexp.MustCompile(`^[0-9a-f]{40}([0-9a-f]{24})?$`)

	errSilence = errors.New("it went silent")
)

// remote is what the hub says of a file.
type remote struct {
	commit, tag string
	size        int64
}

func (h *hub) describe(ctx context.Context, file gateway.HubFile) (remote, error) {
	ctx, cancel := context.WithTimeoutCause(ctx, silenceTimeout, errSilence)
	defer cancel()
	response, err := h.send(ctx, http.MethodHead, file, 0)
	if err != nil {
		return remote{}, err
	}
	defer response.Body.Close()
	header := response.Header
	r := remote{commit: header.Get("X-Repo-Commit"), tag: cmp.Or(header.Get("X-Linked-Etag"), header.Get("ETag"))}
	r.tag = strings.Trim(strings.TrimPrefix(r.tag, "W/"), `"`)
	size := header.Get("X-Linked-Size")
	switch {
	case size != "":
	case response.StatusCode == http.StatusOK:
		size = header.Get("Content-Length")
	default:
		// The redirect for a small file gives no size, but where it leads does.
		if size, err = h.sizeOf(ctx, file); err != nil {
			return remote{}, err
		}
	}
	if r.size, err = strconv.ParseInt(size, 10, 64); err != nil || r.size < 0 || !commitForm.MatchString(r.commit) || !tagForm.MatchString(r.tag) {
		return remote{}, core.ErrUpstreamFailed.WithMessage("the answer lacks the file's commit, hash or size; check the setting hub_url")
	}
	return r, nil
}

func (h *hub) sizeOf(ctx context.Context, file gateway.HubFile) (string, error) {
	response, err := h.send(ctx, http.MethodGet, file, 0)
	if err != nil {
		return "", err
	}
	return response.Header.Get("Content-Length"), response.Body.Close()
}

// send returns an answer only if it is no refusal.
func (h *hub) send(ctx context.Context, method string, file gateway.HubFile, from int64) (*http.Response, error) {
	path := (&url.URL{Path: file.Filename}).EscapedPath()
	request, err := http.NewRequestWithContext(ctx, method, fmt.Sprintf("%s/%s/resolve/%s/%s", h.URL, file.Repo, url.PathEscape(file.Revision), path), nil)
	if err != nil {
		return nil, core.ErrUpstreamFailed.WithCause(err)
	}
	request.Header.Set("Accept-Encoding", "identity")
	request.Header.Set("User-Agent", "Guildhall")
	if h.Token != "" {
		request.Header.Set("Authorization", "Bearer "+h.Token.Reveal())
	}
	if from > 0 {
		request.Header.Set("Range", fmt.Sprintf("bytes=%d-", from))
	}
	response, err := h.client.Do(request)
	if err != nil {
		// Without the URL, whose query may hold a signature.
		return nil, transient{cause: cmp.Or(context.Cause(ctx), errors.Unwrap(err), err)}
	}
	if response.StatusCode >= http.StatusBadRequest {
		_ = response.Body.Close() // Nothing of it is wanted.
		return nil, refusal(response)
	}
	return response, nil
}

func refusal(response *http.Response) error {
	switch response.Header.Get("X-Error-Code") {
	case "GatedRepo":
		return gateway.ErrRepoGated
	case "RepoNotFound":
		return gateway.ErrRepoNotFound
	case "RevisionNotFound":
		return gateway.ErrRevisionNotFound
	case "EntryNotFound":
		return gateway.ErrHubFileNotFound
	}
	switch status := response.StatusCode; {
	case status == http.StatusUnauthorized:
		return gateway.ErrRepoNotFound.WithMessage("the repository is missing, private or gated; check its name and the setting hub_token")
	case status == http.StatusNotFound:
		return gateway.ErrHubFileNotFound
	case status == http.StatusTooManyRequests, status >= http.StatusInternalServerError:
		seconds, _ := strconv.Atoi(response.Header.Get("Retry-After"))
		return transient{cause: fmt.Errorf("it answers with status %d", status), wait: time.Duration(seconds) * time.Second}
	default:
		return core.ErrUpstreamFailed.WithMessage(fmt.Sprintf("the hub answered with status %d", status))
	}
}
