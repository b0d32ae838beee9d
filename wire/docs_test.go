package wire_test

import (
	"context"
	"encoding/json"
	"flag"
	"fmt"
	"maps"
	"net/http"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/settings"
	"github.com/guildhall-hq/guildhall/wire"
)

var update = flag.Bool("update", false, "rewrite the table of routes in docs/permissions.md")

// The route sweeps hold the server to its OpenAPI document, and this holds the
// document to the manual, so a permission cannot change without a visible diff.
func TestPermissionsPageListsEveryRoute(t *testing.T) {
	const page = "../docs/permissions.md"
	table := "<!-- routes -->\n| Route | Role | Scope |\n|---|---|---|\n"
	paths := documentedPaths(t)
	for _, path := range slices.Sorted(maps.Keys(paths)) {
		for _, method := range []string{"get", "post", "put", "patch", "delete"} {
			if needs, served := paths[path][method]; served {
				table += fmt.Sprintf("| `%s %s` | %s |\n", strings.ToUpper(method), strings.TrimPrefix(path, "/api/v1"), needs)
			}
		}
	}
	got := readFile(t, page)
	want := regexp.MustCompile(`(?s)<!-- routes -->.*<!-- /routes -->`).ReplaceAllLiteralString(got, table+"<!-- /routes -->")
	if *update {
		if err := os.WriteFile(page, []byte(want), 0o600); err != nil {
			t.Fatal(err)
		}
	} else if diff := cmp.Diff(got, want); diff != "" || !strings.Contains(got, table) {
		t.Errorf("if the change is meant, run go test ./wire -update (-page +server):\n%s", diff)
	}
}

func TestConfigurationPageListsEverySetting(t *testing.T) {
	page := readFile(t, "../docs/configuration.md")
	for _, definition := range settings.Definitions() {
		if !strings.Contains(page, "\n| `"+string(definition.Key)+"` |") {
			t.Errorf("docs/configuration.md has no row for %s", definition.Key)
		}
	}
}

type permission struct {
	Role  core.Role  `json:"x-role"`
	Scope core.Scope `json:"x-scope"`
}

func (p permission) String() string {
	switch {
	case p.Role == "":
		return "public | "
	case p.Scope == core.AnyScope:
		return string(p.Role) + " | any"
	}
	return fmt.Sprintf("%s | `%s`", p.Role, p.Scope)
}

func documentedPaths(t *testing.T) map[string]map[string]permission {
	t.Helper()
	live, err := settings.NewLive([]settings.Assignment{{Key: settings.KeyListen, Text: "127.0.0.1:0", Source: settings.SourceFlag}})
	if err != nil {
		t.Fatal(err)
	}
	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	node, closeNode, err := wire.NewNode(ctx, wire.Config{DataDir: t.TempDir(), Settings: live}, wire.NodeConfig{})
	if err != nil {
		t.Fatal(err)
	}
	stopped := make(chan error)
	go func() { stopped <- node.Run(ctx) }()
	t.Cleanup(func() {
		if err := <-stopped; err != nil {
			t.Error(err)
		}
		closeNode()
	})

	request, err := http.NewRequestWithContext(ctx, http.MethodGet, "http://"+node.Addr.String()+"/openapi.json", nil)
	if err != nil {
		t.Fatal(err)
	}
	response, err := http.DefaultClient.Do(request)
	if err != nil {
		t.Fatal(err)
	}
	defer response.Body.Close()
	var document struct {
		Paths map[string]map[string]permission
	}
	if err := json.NewDecoder(response.Body).Decode(&document); err != nil {
		t.Fatal(err)
	}
	return document.Paths
}

func readFile(t *testing.T, path string) string {
	t.Helper()
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}
