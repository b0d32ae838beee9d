package core_test

import (
	"encoding/json"
	"fmt"
	"log/slog"
	"strings"
	"testing"

	"github.com/guildhall-hq/guildhall/adapters/mocks/servicetest"
	"github.com/guildhall-hq/guildhall/core"
)

const password core.Secret = "correct horse"

func TestASecretIsMaskedWhereverItIsWritten(t *testing.T) {
	holder := struct{ Password core.Secret }{password}
	encoded, err := json.Marshal(holder)
	servicetest.WantSuccess(t, err)
	var textLog, jsonLog strings.Builder
	slog.New(slog.NewTextHandler(&textLog, nil)).Info("login", "password", password, "holder", holder)
	slog.New(slog.NewJSONHandler(&jsonLog, nil)).Info("login", "password", password, "holder", holder)

	for name, written := range map[string]string{
		"printed":         fmt.Sprintf("%s %q %v %#v", password, password, password, password),
		"printed a field": fmt.Sprintf("%v %+v %#v", holder, holder, holder),
		"encoded":         string(encoded),
		"logged as text":  textLog.String(),
		"logged as JSON":  jsonLog.String(),
	} {
		if strings.Contains(written, password.Reveal()) || !strings.Contains(written, "********") {
			t.Errorf("%s: %s", name, written)
		}
	}
}

func TestASecretIsRevealedOnRequest(t *testing.T) {
	servicetest.WantEqual(t, password.Reveal(), "correct horse")
}
