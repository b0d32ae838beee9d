package settings_test

import (
	"errors"
	"slices"
	"testing"

	"github.com/golang/mock/gomock"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/guildhall-hq/guildhall/adapters/mocks"
	"github.com/guildhall-hq/guildhall/adapters/mocks/servicetest"
	"github.com/guildhall-hq/guildhall/adapters/mocks/settingsmock"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/settings"
)

const (
	databasePassword = "correct-horse"
	databaseURL      = "postgres://guildhall:" + databasePassword + "@db.example.com/guildhall"
	mask             = "********"
)

var (
	operator = mocks.Operator()
	errDisk  = errors.New("no space left on device")
	anyCtx   = gomock.Any()
)

// rows is the database's layer.
type rows = map[settings.Key]string

func from(source settings.Source, key settings.Key, text string) settings.Assignment {
	return settings.Assignment{Key: key, Text: text, Source: source}
}

func rateLimit(source settings.Source, text string) settings.Assignment {
	return from(source, settings.KeyRateLimit, text)
}

// fixture is a running process's settings, with one listener, over a mock database.
type fixture struct {
	*mocks.Harness
	t *testing.T

	stored  *settingsmock.MockSettingRepository
	live    *settings.Live
	service *settings.SettingService[*settingsmock.MockSettingRepository]
	heard   []settings.Change
}

func newFixture(t *testing.T, fixed ...settings.Assignment) *fixture {
	t.Helper()
	live, err := settings.NewLive(fixed)
	servicetest.WantSuccess(t, err)
	f := &fixture{Harness: mocks.NewHarness(), t: t, live: live, stored: settingsmock.NewMockSettingRepository(gomock.NewController(t))}
	f.service = settings.NewSettingService(f.stored, settings.SettingDeps{Runner: f.Runner, Live: live})
	live.OnChange(func(change settings.Change) { f.heard = append(f.heard, change) })
	return f
}

// read expects one read of the database's layer.
func (f *fixture) read(layer rows) *gomock.Call {
	return f.stored.EXPECT().All(anyCtx).Return(layer, nil)
}

// load makes a layer of the database current, and forgets what the listener heard of it.
func (f *fixture) load(layer rows) {
	f.t.Helper()
	f.read(layer)
	servicetest.WantSuccess(f.t, f.service.Reload(f.t.Context(), operator))
	f.heard = nil
}

// wantAudit asserts that the whole audit log is one entry by the operator.
func (f *fixture) wantAudit(action core.Action, key settings.Key, change core.Change) {
	f.t.Helper()
	entry := core.RecordAudit(operator, "setting", key, action, []core.Change{change})
	entry.CreatedAt = f.Clock.Now()
	servicetest.WantEqual(f.t, f.Audited(), []core.AuditEntry{entry}, cmpopts.IgnoreFields(core.AuditEntry{}, "ID"))
}

// wantNoTrace asserts that nothing was audited and no listener was called.
func (f *fixture) wantNoTrace() {
	f.t.Helper()
	servicetest.WantEqual(f.t, f.Audited(), nil)
	servicetest.WantEqual(f.t, f.heard, nil)
}

func entryOf(t *testing.T, entries []settings.Entry, key settings.Key) settings.Entry {
	t.Helper()
	i := slices.IndexFunc(entries, func(entry settings.Entry) bool { return entry.Definition.Key == key })
	if i < 0 {
		t.Fatalf("no entry for %s", key)
	}
	return entries[i]
}
