package answer_test

import (
	"encoding/json"
	"testing"

	"github.com/guildhall-hq/guildhall/adapters/internal/answer"
	"github.com/guildhall-hq/guildhall/adapters/mocks/servicetest"
	"github.com/guildhall-hq/guildhall/core"
)

func TestMask(t *testing.T) {
	mask := answer.NewMask(`Bearer a"b<c>defgh`, "eu", "123456789")
	servicetest.WantEqual(t, mask.Text(`eu: a"b<c>defgh`), "eu: ********")

	// The secret in a block of text, which may itself be JSON.
	for _, text := range []string{`a"b<c>defgh`, `a\"b\u003cc\u003edefgh`} {
		masked, err := mask.JSON(answer.Text(text))
		servicetest.WantSuccess(t, err)
		servicetest.WantEqual(t, masked, answer.Text("********"))
	}
	_, err := mask.JSON(json.RawMessage(`{"key":123456789}`))
	servicetest.WantError(t, err, core.ErrUpstreamFailed)
}
