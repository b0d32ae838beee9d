package config_test

import (
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/guildhall-hq/guildhall/adapters/config"
	"github.com/guildhall-hq/guildhall/core/settings"
)

const (
	systemFile = "etc/guildhall.yaml"
	userFile   = "data/guildhall.yaml"
)

type (
	files map[string]string
	flags map[settings.Key]string
)

// machine is what a process finds in its working folder, command line and environment.
type machine struct {
	files       files
	flags       flags
	environment []string
}

func (m machine) load(t *testing.T) (*settings.Live, error) {
	t.Helper()
	t.Chdir(t.TempDir())
	for name, content := range m.files {
		if err := errors.Join(os.MkdirAll(filepath.Dir(name), 0o700), os.WriteFile(name, []byte(content), 0o600)); err != nil {
			t.Fatal(err)
		}
	}
	live, _, err := config.Load(config.Sources{SystemFile: systemFile, Flags: m.flags, Environment: m.environment})
	return live, err
}

func (m machine) want(t *testing.T, want ...settings.Assignment) {
	t.Helper()
	live, err := m.load(t)
	if err != nil {
		t.Fatal(err)
	}
	for _, assignment := range want {
		entries := live.Entries()
		i := slices.IndexFunc(entries, func(e settings.Entry) bool { return e.Definition.Key == assignment.Key })
		if diff := cmp.Diff(assignment, entries[i].Effective, cmp.Transformer("slashes", filepath.ToSlash)); diff != "" {
			t.Errorf("mismatch (-want +got):\n%s", diff)
		}
	}
}

func (m machine) wantErrorNaming(t *testing.T, names ...string) {
	t.Helper()
	_, err := m.load(t)
	for _, name := range names {
		if err == nil || !strings.Contains(filepath.ToSlash(err.Error()), name) {
			t.Errorf("error = %v, want one that names %s", err, name)
		}
	}
}

func given(key settings.Key, text string, source settings.Source, origin string) settings.Assignment {
	return settings.Assignment{Key: key, Text: text, Source: source, Origin: origin}
}

func TestEachLayerOverridesThoseBelow(t *testing.T) {
	m := machine{files: files{}}
	m.want(t, given(settings.KeyRateLimit, "6000", settings.SourceDefault, ""))

	m.files[userFile] = "# The user's.\nrate_limit: 1"
	m.want(t, given(settings.KeyRateLimit, "1", settings.SourceFile, userFile+":2"))

	m.environment = []string{"GUILDHALL_RATE_LIMIT=2"}
	m.want(t, given(settings.KeyRateLimit, "2", settings.SourceEnvironment, "GUILDHALL_RATE_LIMIT"))

	m.flags = flags{settings.KeyRateLimit: "3"}
	m.want(t, given(settings.KeyRateLimit, "3", settings.SourceFlag, "--rate-limit"))

	m.files[systemFile] = "rate_limit: 4"
	m.want(t, given(settings.KeyRateLimit, "4", settings.SourceSystem, systemFile+":1"))
}

func TestFindingTheUserFile(t *testing.T) {
	for file, m := range map[string]machine{
		"moved/guildhall.yaml":     {environment: []string{"GUILDHALL_DATA=moved"}, files: files{}},
		"named.yaml":               {flags: flags{settings.KeyConfig: "named.yaml"}, files: files{}},
		"etc/beside.yaml":          {files: files{systemFile: "config: beside.yaml"}},
		"etc/state/guildhall.yaml": {files: files{systemFile: "data: state"}},
	} {
		t.Run(file, func(t *testing.T) {
			m.files[userFile], m.files[file] = "rate_limit: 1", "rate_limit: 2"
			m.want(t, given(settings.KeyRateLimit, "2", settings.SourceFile, file+":1"))
		})
	}
}

func TestVariableNamesTheSystemFileOnlyWhenThereIsNone(t *testing.T) {
	m := machine{files: files{"other.yaml": "rate_limit: 1"}, environment: []string{"GUILDHALL_SYSTEM_CONFIG=other.yaml"}}
	m.want(t, given(settings.KeyRateLimit, "1", settings.SourceSystem, "other.yaml:1"))

	m.files[systemFile] = ""
	m.want(t, given(settings.KeyRateLimit, "6000", settings.SourceDefault, ""))
}

func TestVariablesThatAreNotSettingsAreIgnored(t *testing.T) {
	machine{environment: []string{
		"GUILDHALL_RATE_LIMIT=", "RATE_LIMIT=1", "GUILDHALL_PASSWORD=x", "GUILDHALL_URL=x", "GUILDHALL_API_KEY=x",
		"GUILDHALL_TEST_POSTGRES=x", "GUILDHALL_SERVICE_HOST=x", "GUILDHALL_PORT=x", "GUILDHALL_PORT_8080_TCP=x",
	}}.want(t, given(settings.KeyRateLimit, "6000", settings.SourceDefault, ""))
}

func TestMistakeNamesItsKeyAndSource(t *testing.T) {
	for name, tt := range map[string]struct {
		machine
		names []string
	}{
		"unknown in the user file":   {machine{files: files{userFile: "\nrate_limt: 1"}}, []string{"rate_limt", userFile + ":2"}},
		"unknown in the system file": {machine{files: files{systemFile: "rate_limt: 1"}}, []string{"rate_limt", systemFile + ":1"}},
		"unknown variable":           {machine{environment: []string{"GUILDHALL_RATE_LIMT=1"}}, []string{"rate_limt", "GUILDHALL_RATE_LIMT"}},
		"bad in the user file":       {machine{files: files{userFile: "rate_limit: -1"}}, []string{"rate_limit", userFile + ":1"}},
		"bad in the system file":     {machine{files: files{systemFile: "listen: 8080"}}, []string{"listen", systemFile + ":1"}},
		"bad variable":               {machine{environment: []string{"GUILDHALL_LOG_LEVEL=loud"}}, []string{"log_level", "GUILDHALL_LOG_LEVEL"}},
		"bad flag":                   {machine{flags: flags{settings.KeyRateLimit: "many"}}, []string{"rate_limit", "--rate-limit"}},
		"bad but overridden": {
			machine{files: files{userFile: "rate_limit: many"}, flags: flags{settings.KeyRateLimit: "1"}},
			[]string{"rate_limit", userFile + ":1"},
		},
		"two at once":              {machine{files: files{userFile: "listen: x\nlog_level: x"}}, []string{"listen", "log_level"}},
		"a user file that moves":   {machine{files: files{userFile: "config: other.yaml"}}, []string{"config", userFile + ":1"}},
		"a missing named file":     {machine{flags: flags{settings.KeyConfig: "missing.yaml"}}, []string{"missing.yaml"}},
		"a missing system file":    {machine{environment: []string{"GUILDHALL_SYSTEM_CONFIG=missing.yaml"}}, []string{"missing.yaml"}},
		"a folder for a user file": {machine{files: files{userFile + "/inside": ""}}, []string{userFile}},
	} {
		t.Run(name, func(t *testing.T) { tt.wantErrorNaming(t, tt.names...) })
	}
}

func TestMistakeNeverRepeatsASecret(t *testing.T) {
	for _, content := range []string{
		"database_url: mysql://user:hidden@db.example.com",
		"database_url: [postgres://user:hidden@db.example.com]",
		"database_url: 'postgres://user:hidden@db.example.com",
		"database_url=postgres://user:hidden@db.example.com",
	} {
		if _, err := (machine{files: files{userFile: content}}).load(t); err == nil || strings.Contains(err.Error(), "hidden") {
			t.Errorf("%s: error = %v, want one without the password", content, err)
		}
	}
}

func TestTheHubsOwnVariablesAreDefaults(t *testing.T) {
	m := machine{files: files{}}
	for _, tt := range []struct{ name, cache string }{
		{"HOME", "/x/.cache/huggingface/hub"}, {"XDG_CACHE_HOME", "/x/huggingface/hub"}, {"HF_HOME", "/x/hub"}, {"HF_HUB_CACHE", "/x"},
	} {
		m.environment = append(m.environment, tt.name+"=/x")
		m.want(t, given(settings.KeyHubCache, tt.cache, settings.SourceDefault, tt.name))
	}

	m.files[userFile] = "hub_cache: models"
	m.environment = append(m.environment, "HF_ENDPOINT=https://mirror.example.com/", "HF_TOKEN=hf_secret")
	m.want(t,
		given(settings.KeyHubCache, "models", settings.SourceFile, userFile+":1"),
		given(settings.KeyHubURL, "https://mirror.example.com", settings.SourceDefault, "HF_ENDPOINT"),
		given(settings.KeyHubToken, "********", settings.SourceDefault, "HF_TOKEN"))

	machine{environment: []string{"HF_ENDPOINT=mirror"}}.wantErrorNaming(t, "hub_url", "HF_ENDPOINT")
}
