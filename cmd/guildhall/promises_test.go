//go:build !race

package main_test

import (
	"bytes"
	"encoding/json"
	"errors"
	"flag"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/guildhall-hq/guildhall/adapters/store/storetest"
	"github.com/guildhall-hq/guildhall/core/settings"
)

// A program written against a release keeps working. Each thing that it may rely on is
// one line, a fact, and a fact that has been committed must stay true.

var update = flag.Bool("update", false, "commit to what has been added to the API; nothing can be taken back")

// demands is in a fact that says what a program must supply, such as a required field or an
// interface's method. Such a fact may go, but something that exists may gain none.
const demands = " demands "

// breaches returns what a program that relied on the promised facts would now lack.
func breaches(promised, present []string) (broken []string) {
	was, is := setOf(promised), setOf(present)
	for _, fact := range promised {
		if !is[fact] && !strings.Contains(fact, demands) {
			broken = append(broken, "gone or changed: "+fact)
		}
	}
	for _, fact := range present {
		if subject, _, demanding := strings.Cut(fact, demands); demanding && !was[fact] && was[subject] {
			broken = append(broken, "new: "+fact)
		}
	}
	return broken
}

func setOf(facts []string) map[string]bool {
	set := map[string]bool{}
	for _, fact := range facts {
		set[fact] = true
	}
	return set
}

// keepPromise holds the product to a committed file, from whose text it reads the facts.
func keepPromise(t *testing.T, file, present string, factsOf func(text string) []string) {
	t.Helper()
	promised, err := os.ReadFile(file)
	if !*update || !errors.Is(err, fs.ErrNotExist) {
		storetest.Must(t, err)
		if broken := breaches(factsOf(string(promised)), factsOf(present)); len(broken) > 0 {
			t.Fatalf("this breaks programs written against %s:\n%s", file, strings.Join(broken, "\n"))
		}
	}
	if *update {
		storetest.Must(t, errors.Join(os.MkdirAll(filepath.Dir(file), 0o750), os.WriteFile(file, []byte(present), 0o600)))
	} else if string(promised) != present {
		t.Errorf("%s lacks what has been added; if that is meant to stay for good, run make promise", file)
	}
}

func keepList(t *testing.T, name string, facts []string) {
	t.Helper()
	slices.Sort(facts)
	keepPromise(t, filepath.Join("testdata", "promised", name), strings.Join(slices.Compact(facts), "\n")+"\n",
		func(text string) []string { return strings.Split(text, "\n") })
}

func TestPromisedInterfacesStay(t *testing.T) {
	in := onSQLite(t)
	owner := in.serve().newOrg()
	t.Run("HTTP", func(t *testing.T) {
		var document bytes.Buffer
		storetest.Must(t, json.Indent(&document, []byte(strings.TrimSpace(owner.atRoot().get("/openapi.json").body)), "", " "))
		keepPromise(t, "../../docs/openapi.json", document.String()+"\n", func(text string) []string { return routeFacts(t, text) })
	})
	t.Run("Go", func(t *testing.T) { keepList(t, "go.txt", goFacts(t)) })
	t.Run("MCP", func(t *testing.T) { keepList(t, "mcp.txt", toolFacts(owner.reportingTo(t))) })
	t.Run("error codes", func(t *testing.T) { keepList(t, "errors.txt", errorFacts(t)) })
	t.Run("commands and settings", func(t *testing.T) {
		facts := commandFacts(in, nil)
		for _, definition := range settings.Definitions() {
			facts = append(facts, "setting "+string(definition.Key))
		}
		keepList(t, "commands.txt", facts)
	})
}

var (
	subcommand    = regexp.MustCompile(`(?m)^  ([a-z-]+) `)
	flagName      = regexp.MustCompile(`(?m)^ +(?:(-\w), )?(--[a-z0-9-]+)`)
	declaredError = regexp.MustCompile(`NewError\((?:core\.)?Kind(\w+), "(\w+)"`)
)

func commandFacts(in installation, command []string) []string {
	name := strings.Join(append([]string{"guildhall"}, command...), " ")
	help, _, _ := strings.Cut(in.run(0, append(command, "--help")...).stdout.String(), "Global Flags:")
	facts := []string{name}
	for _, match := range flagName.FindAllStringSubmatch(help, -1) {
		facts = append(facts, name+" "+match[2], strings.TrimSpace(name+" "+match[1]))
	}
	_, listed, _ := strings.Cut(help, "Available Commands:")
	for _, match := range subcommand.FindAllStringSubmatch(listed, -1) {
		// Those two are cobra's.
		if !strings.HasPrefix(match[1], "-") && match[1] != "help" && match[1] != "completion" {
			facts = append(facts, commandFacts(in, slices.Concat(command, match[1:]))...)
		}
	}
	return facts
}

func errorFacts(t *testing.T) (facts []string) {
	for _, folder := range []string{"../../core", "../../adapters"} {
		storetest.Must(t, filepath.WalkDir(folder, func(path string, _ fs.DirEntry, err error) error {
			if err != nil || filepath.Ext(path) != ".go" || strings.HasSuffix(path, "_test.go") || strings.Contains(path, "mocks") {
				return err
			}
			source, err := os.ReadFile(path)
			for _, match := range declaredError.FindAllStringSubmatch(string(source), -1) {
				facts = append(facts, match[2]+" "+match[1])
			}
			return err
		}))
	}
	return facts
}

func TestPromisesNoticeWhatBreaksAProgram(t *testing.T) {
	const route = `{"paths": {"/a": {"post": {"requestBody": {"content": {"application/json": {"schema": {"properties": {IN}, "required": [NEEDED]}}}},
		"responses": {"200": {"content": {"application/json": {"schema": {"$ref": "#/components/schemas/A"}}}}}}}},
		"components": {"schemas": {"A": {"properties": {OUT}, "required": ["id"]}}}}`
	const name, id, source = `"name": {"type": "string", "enum": ["x"]}`, `"id": {"type": "string"}`, "package p; type Port interface{ Get(id int) }; type In struct{ A int }"
	ofRoute := func(in, needed, out string) []string {
		return routeFacts(t, strings.NewReplacer("IN", in, "NEEDED", needed, "OUT", out).Replace(route))
	}
	ofSource := func(old, replacement string) []string {
		return sourceFacts(t, strings.Replace(source, old, replacement, 1))
	}
	before := slices.Concat(ofRoute(name, "", id), ofSource("", ""))
	for change, tt := range map[string]struct {
		route, source []string
		breaks        bool
	}{
		"new optional fields":      {ofRoute(name+","+id, "", name+","+id), ofSource("A int", "A, B int"), false},
		"a renamed parameter":      {ofRoute(name, "", id), ofSource("id int", "key int"), false},
		"a field removed":          {ofRoute(id, "", id), ofSource("", ""), true},
		"a field now required":     {ofRoute(name, `"name"`, id), ofSource("", ""), true},
		"a value removed":          {ofRoute(strings.Replace(name, "x", "y", 1), "", id), ofSource("", ""), true},
		"a reply that can be null": {ofRoute(name, "", `"id": {"type": ["string", "null"]}`), ofSource("", ""), true},
		"a port's new method":      {ofRoute(name, "", id), ofSource("int) }", "int); Put() }"), true},
		"a field's new type":       {ofRoute(name, "", id), ofSource("A int", "A string"), true},
		"a name unexported":        {ofRoute(name, "", id), ofSource("type In", "type in"), true},
	} {
		if broken := breaches(before, slices.Concat(tt.route, tt.source)); (len(broken) > 0) != tt.breaks {
			t.Errorf("%s: found %q", change, broken)
		}
	}
}
