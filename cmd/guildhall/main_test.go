// These tests drive the built binary as its users do: by its command line, its
// signals and HTTP.
package main_test

import (
	"context"
	"errors"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"runtime/debug"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/guildhall-hq/guildhall/adapters/config"
	"github.com/guildhall-hq/guildhall/adapters/llama/llamatest"
	"github.com/guildhall-hq/guildhall/adapters/store/storetest"
)

// patience bounds every wait. It is there to end a hung test, not to time one.
const patience = time.Minute

var binary string

func TestMain(m *testing.M) {
	llamatest.ServeIfAsked()
	if err := buildAndRun(m); err != nil {
		log.Fatal(err)
	}
}

func buildAndRun(m *testing.M) error {
	if _, err := os.Stat(config.SystemFile()); err == nil {
		return fmt.Errorf("%s overrides every flag, and could point these tests at real data", config.SystemFile())
	}
	dir, err := os.MkdirTemp("", "guildhall-binary-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(dir)
	binary = filepath.Join(dir, "guildhall")
	if _, err := goTool("build", "-buildvcs=false", "-ldflags=-w", fmt.Sprint("-race=", underRace()), "-o", binary, "."); err != nil {
		return err
	}
	release := storetest.Share()
	m.Run()
	return errors.Join(stopSharedNodes(), release())
}

func underRace() bool {
	info, ok := debug.ReadBuildInfo()
	return ok && slices.Contains(info.Settings, debug.BuildSetting{Key: "-race", Value: "true"})
}

func goTool(args ...string) (string, error) {
	var problems strings.Builder
	command := exec.CommandContext(context.Background(), "go", args...)
	command.Stderr = &problems
	output, err := command.Output()
	if err != nil {
		return "", fmt.Errorf("go %s: %w\n%s", args[0], err, &problems)
	}
	return string(output), nil
}

// watchSources makes go test run again when the product changes. Its cache knows
// nothing of the build above, but does note the files that a running test looks at.
var watchSources = sync.OnceValue(func() error {
	const files = `{{if and .Module .Module.Main}}{{.Module.GoMod}}
{{range .GoFiles}}{{$.Dir}}/{{.}}
{{end}}{{range .EmbedFiles}}{{$.Dir}}/{{.}}
{{end}}{{end}}`
	listed, err := goTool("list", "-buildvcs=false", "-deps", "-f", files, ".")
	for file := range strings.Lines(listed) {
		_, missing := os.Stat(strings.TrimSpace(file))
		err = errors.Join(err, missing)
	}
	return err
})

var eventually = storetest.Eventually

func wantMention(t *testing.T, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Errorf("%q is missing from:\n%.2000s", part, text)
		}
	}
}

func wantNoMention(t *testing.T, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if at := strings.Index(text, part); at >= 0 {
			t.Errorf("%q shows in %.400q", part, text[max(at-200, 0):])
		}
	}
}
