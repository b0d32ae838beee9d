package wire_test

import (
	"fmt"
	"go/ast"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/guildhall-hq/guildhall/migrations"
)

func TestPackageNamesAreUnique(t *testing.T) {
	dirs := map[string]string{}
	for _, file := range moduleSource(t) {
		name := file.syntax.Name.Name
		if name == "main" || file.isTest() {
			continue
		}
		if other, taken := dirs[name]; taken && other != file.dir {
			t.Errorf("%s and %s are both package %s, so importing both would need an alias", other, file.dir, name)
		}
		dirs[name] = file.dir
	}
}

func TestEveryPortHasAMock(t *testing.T) {
	files, mocked := moduleSource(t), map[string]bool{}
	for _, file := range files {
		for _, spec := range nodesOf[*ast.TypeSpec](file.syntax) {
			mocked[file.dir+"."+spec.Name.Name] = ast.IsGenerated(file.syntax)
		}
	}
	ports := 0
	for _, file := range files {
		for _, spec := range nodesOf[*ast.TypeSpec](file.syntax) {
			if _, port := spec.Type.(*ast.InterfaceType); !port || !within(file.dir, "core") || file.isTest() || !spec.Name.IsExported() {
				continue
			}
			if ports++; !mocked["adapters/mocks/"+file.syntax.Name.Name+"mock.Mock"+spec.Name.Name] {
				t.Errorf("%s: %s has no mock, so its users cannot be tested without it; declare it in ports.go and run make generate", file.path, spec.Name.Name)
			}
		}
	}
	if ports == 0 {
		t.Fatal("found no port")
	}
}

var (
	createdTable = regexp.MustCompile(`CREATE (?:VIRTUAL )?TABLE (\w+)`)
	// tableMention matches a table's name in SQL, or alone as GORM takes it.
	tableMention = regexp.MustCompile(`(?:FROM|JOIN|INTO|UPDATE)\s+(\w+)|^"(\w+)"$`)
)

// A migration's name begins with the module that owns its tables: 00004_tracker.sql.
func TestNoStoreTouchesAnotherModulesTables(t *testing.T) {
	names, err := fs.Glob(migrations.Files, "*/*.sql")
	if err != nil {
		t.Fatal(err)
	}
	owners := map[string]string{}
	for _, name := range names {
		text, err := fs.ReadFile(migrations.Files, name)
		if err != nil {
			t.Fatal(err)
		}
		for _, match := range createdTable.FindAllStringSubmatch(string(text), -1) {
			owners[match[1]] = strings.Split(strings.TrimSuffix(name, ".sql"), "_")[1]
		}
	}
	mentions := 0
	for _, file := range moduleSource(t) {
		own, inModule := moduleOf(file.dir)
		if !inModule || !within(file.dir, "adapters/store") || file.isTest() {
			continue
		}
		for _, literal := range nodesOf[*ast.BasicLit](file.syntax) {
			for _, match := range tableMention.FindAllStringSubmatch(literal.Value, -1) {
				table := match[1] + match[2]
				if owner, known := owners[table]; known {
					if mentions++; owner != own {
						t.Errorf("%s touches %s, which belongs to %s; go through that module's service, whose checks this skips", file.path, table, owner)
					}
				}
			}
		}
	}
	if mentions == 0 {
		t.Fatal("found no table in any store")
	}
}

func TestAModuleThatImportsTheTrackerGetsNoThirdPartyPackage(t *testing.T) {
	root, err := filepath.Abs("..")
	if err != nil {
		t.Fatal(err)
	}
	dir := t.TempDir()
	for name, text := range map[string]string{
		"go.mod":  fmt.Sprintf("module consumer\ngo 1.26.0\nrequire %s v0.0.0\nreplace %[1]s => %q\n", module, root),
		"main.go": `package main; import "` + module + `/core/tracker"; func main() { println(tracker.StatusTodo) }`,
	} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	run := func(args ...string) string {
		command := exec.CommandContext(t.Context(), "go", args...)
		// With no go.sum and no proxy, a third-party import could not even be resolved.
		command.Dir, command.Env = dir, append(os.Environ(), "GOPROXY=off", "GOWORK=off")
		output, err := command.CombinedOutput()
		if err != nil {
			t.Fatalf("go %s: %v\n%s", args[0], err, output)
		}
		return strings.TrimSpace(string(output))
	}
	if got := run("run", "."); got != "todo" {
		t.Errorf("the program printed %q", got)
	}
	got := strings.Fields(run("list", "-deps", "-f", "{{if not .Standard}}{{.ImportPath}}{{end}}", "."))
	if want := []string{module + "/core", module + "/core/tracker", "consumer"}; !slices.Equal(got, want) {
		t.Errorf("packages beyond the standard library: %v, want %v", got, want)
	}
}
