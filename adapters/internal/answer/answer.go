// Package answer is what the tool hub's adapters do alike with an upstream's answer.
package answer

import (
	"encoding/json"
	"fmt"
	"net/http"
	"strconv"
	"strings"
	"time"

	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/toolhub"
)

// MaxSize is the most that a tool may answer, in bytes.
const MaxSize = 8 << 20

// minMasked keeps a short value, such as a region's name, from blotting out ordinary text.
const minMasked = 8

// Refusal returns the error that a response's status means, or nil if it means none.
// It leaves out the body, which may repeat a secret.
func Refusal(response *http.Response) error {
	switch status := response.StatusCode; {
	case status < http.StatusBadRequest:
		return nil
	case status == http.StatusUnauthorized:
		return toolhub.ErrUpstreamUnauthorized
	case status == http.StatusPaymentRequired:
		return toolhub.ErrUpstreamNoCredit
	case status == http.StatusForbidden:
		return toolhub.ErrUpstreamForbidden
	case status == http.StatusTooManyRequests:
		seconds, _ := strconv.ParseUint(response.Header.Get("Retry-After"), 10, 16)
		return toolhub.ErrUpstreamRateLimited.WithRetryAfter(time.Duration(uint16(seconds)) * time.Second)
	default:
		return core.ErrUpstreamFailed.WithMessage(fmt.Sprintf("the outside service answered with the status %d", status))
	}
}

// Text returns content that is one block of text.
func Text(text string) json.RawMessage {
	return json.RawMessage(`[{"type":"text","text":` + quote(text) + `}]`)
}

// Mask hides secrets in what an upstream says.
type Mask struct{ replacer *strings.Replacer }

// NewMask returns a Mask for the secrets, and for the token of one such as "Bearer TOKEN".
func NewMask(secrets ...core.Secret) Mask {
	var pairs []string
	for _, secret := range secrets {
		_, token, _ := strings.Cut(secret.Reveal(), " ")
		for _, text := range []string{secret.Reveal(), token} {
			if len(text) >= minMasked {
				// As it is, in JSON, and in JSON within a JSON string.
				pairs = append(pairs, escape(escape(text)), secret.String(), escape(text), secret.String(), text, secret.String())
			}
		}
	}
	return Mask{replacer: strings.NewReplacer(pairs...)}
}

// Text returns text without the secrets.
func (m Mask) Text(text string) string { return m.replacer.Replace(text) }

// JSON returns, without the secrets, a document that encoding/json wrote.
func (m Mask) JSON(document json.RawMessage) (json.RawMessage, error) {
	masked := json.RawMessage(m.Text(string(document)))
	if !json.Valid(masked) {
		return nil, core.ErrUpstreamFailed.WithMessage("the outside service's answer repeats a secret that cannot be masked")
	}
	return masked, nil
}

func quote(text string) string {
	quoted, _ := json.Marshal(text) // A string always encodes.
	return string(quoted)
}

func escape(text string) string {
	quoted := quote(text)
	return quoted[1 : len(quoted)-1]
}
