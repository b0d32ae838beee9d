package webhookrest

import (
	"bytes"
	"context"
	"crypto/rand"
	"encoding/base64"
	"io"
	"net/http"
	"strconv"

	standardwebhooks "github.com/standard-webhooks/standard-webhooks/libraries/go"

	"github.com/guildhall-hq/guildhall/adapters/egress"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/webhook"
)

const (
	secretPrefix = "whsec_"
	secretBytes  = 32
	// maxDrainedBytes is how much of an answer is read, so that its connection can be used again.
	maxDrainedBytes = 16 << 10
)

type sender struct{ client http.Client }

// NewSender returns a sender that follows the Standard Webhooks specification.
func NewSender(guarded *http.Client) webhook.Sender {
	client := *guarded
	// A redirect may turn the POST into a GET, whose success would deliver nothing.
	client.CheckRedirect = func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse }
	return sender{client: client}
}

func (sender) NewSecret() core.Secret {
	key := make([]byte, secretBytes)
	rand.Read(key) // It never fails.
	return core.Secret(secretPrefix + base64.StdEncoding.EncodeToString(key))
}

func (s sender) Send(ctx context.Context, message webhook.Message) (int, error) {
	ctx, cancel := context.WithTimeout(ctx, webhook.AttemptTimeout)
	defer cancel()
	request, err := signedRequest(ctx, message)
	if err != nil {
		return 0, core.ErrInternal.WithCause(err)
	}
	response, err := s.client.Do(request)
	if err != nil {
		return 0, egress.Explain(err)
	}
	defer response.Body.Close()
	_, _ = io.CopyN(io.Discard, response.Body, maxDrainedBytes) // The status is the whole answer.
	return response.StatusCode, nil
}

func signedRequest(ctx context.Context, message webhook.Message) (*http.Request, error) {
	signer, err := standardwebhooks.NewWebhook(message.Secret.Reveal())
	if err != nil {
		return nil, err
	}
	signature, err := signer.Sign(string(message.EventID), message.SentAt, message.Payload)
	if err != nil {
		return nil, err
	}
	request, err := http.NewRequestWithContext(ctx, http.MethodPost, message.URL, bytes.NewReader(message.Payload))
	if err != nil {
		return nil, err
	}
	request.Header.Set("Content-Type", "application/json")
	request.Header.Set("User-Agent", "Guildhall")
	request.Header.Set(standardwebhooks.HeaderWebhookID, string(message.EventID))
	request.Header.Set(standardwebhooks.HeaderWebhookTimestamp, strconv.FormatInt(message.SentAt.Unix(), 10))
	request.Header.Set(standardwebhooks.HeaderWebhookSignature, signature)
	return request, nil
}
