package wire_test

import (
	"go/ast"
	"go/token"
	"go/types"
	"regexp"
	"slices"
	"strings"
	"testing"
)

// rule is one of the architecture's rules for a single file. Its counterexamples,
// by path, prove that it can fail.
type rule struct {
	name, reason    string
	breaches        func(sourceFile) []string
	counterexamples map[string]string
}

var rules = []rule{
	{
		name:     "core has no dependencies and no effects",
		reason:   "a program that imports core must get nothing else, and a test must control every effect through a port",
		breaches: coreEffects,
		counterexamples: map[string]string{
			"core/a.go":         `package core; import "github.com/oklog/ulid/v2"`,
			"core/b.go":         `package core; import "os/exec"`,
			"core/c.go":         `package core; import "` + module + `/adapters/store"`,
			"core/tracker/a.go": `package tracker; import "time"; var at = time.Now()`,
		},
	},
	{
		name:     "modules do not know each other",
		reason:   "a module declares the few methods it needs as a port, and wire supplies them",
		breaches: crossModuleImports,
		counterexamples: map[string]string{
			"core/tracker/a.go":                `package tracker; import "` + module + `/core/identity"`,
			"core/a.go":                        `package core; import "` + module + `/core/tracker"`,
			"adapters/store/trackerstore/a.go": `package trackerstore; import "` + module + `/core/identity"`,
		},
	},
	{
		name:     "frameworks stay in their adapters",
		reason:   "each can then be replaced in one place, and no mock ships",
		breaches: strayFrameworks,
		counterexamples: map[string]string{
			"wire/a.go":           `package wire; import "gorm.io/gorm"`,
			"wire/b.go":           `package wire; import "` + module + `/adapters/mocks"`,
			"adapters/store/a.go": `package store; import "github.com/labstack/echo/v4"`,
			"cmd/guildhall/a.go":  `package main; import "github.com/google/wire"`,
		},
	},
	{
		name:     "a handler parses, calls one service and shapes the reply",
		reason:   "a rule in a handler would not bind library callers",
		breaches: thickHandlers,
		counterexamples: map[string]string{
			"adapters/rest/trackerrest/a.go": `package trackerrest; func (h xHandlers) f() { h.x.Get(); h.x.Update() }`,
			"adapters/rest/trackerrest/b.go": `package trackerrest; func (h xHandlers) f() {` + strings.Repeat("\n", maxHandlerLines) + `}`,
			"adapters/rest/trackerrest/c.go": `package trackerrest; type xHandlers struct{ x *tracker.TicketService[A, B] }`,
			"adapters/rest/trackerrest/d.go": `package trackerrest; func (h xHandlers) f() { if len(title) > 200 {} }`,
		},
	},
	{
		name:     "a service is generic over its repositories",
		reason:   "a program can then give it a concrete store or a mock",
		breaches: concreteServices,
		counterexamples: map[string]string{
			"core/tracker/a.go": `package tracker; type XService struct{}`,
			"core/tracker/b.go": `package tracker; type XService[T TicketRepository] struct{ projects ProjectRepository }`,
		},
	},
	{
		name:     "names say what a thing is for",
		reason:   "a file named for nothing collects everything, and an alias hides where a name comes from",
		breaches: vagueNames,
		counterexamples: map[string]string{
			"core/helpers_test.go": `package core`,
			"adapters/util/a.go":   `package util`,
			"wire/a.go":            `package wire; import t "` + module + `/core/tracker"`,
		},
	},
}

func TestSourceKeepsTheRules(t *testing.T) {
	files := moduleSource(t)
	for _, rule := range rules {
		t.Run(rule.name, func(t *testing.T) {
			for _, file := range files {
				for _, breach := range rule.breaches(file) {
					t.Errorf("%s %s\nwhy it matters: %s", file.path, breach, rule.reason)
				}
			}
			for name, text := range rule.counterexamples {
				if len(rule.breaches(parseSource(t, name, text))) == 0 {
					t.Errorf("the rule lets %s pass: %s", name, text)
				}
			}
		})
	}
}

func importsWhere(file sourceFile, forbidden func(imported string) bool) (breaches []string) {
	for _, imported := range file.imports() {
		if !file.isTest() && forbidden(imported) {
			breaches = append(breaches, "imports "+imported)
		}
	}
	return breaches
}

func coreEffects(file sourceFile) []string {
	if !within(file.dir, "core") || file.isTest() {
		return nil
	}
	breaches := importsWhere(file, func(imported string) bool {
		first, _, _ := strings.Cut(imported, "/")
		outside := strings.Contains(first, ".") && !within(imported, module+"/core")
		return outside || imported == "net" || within(imported, "os", "net/http", "database/sql", "syscall", "crypto/rand", "math/rand")
	})
	clockReads := []string{"Now", "Since", "Until", "Sleep", "After", "AfterFunc", "Tick", "NewTimer", "NewTicker"}
	for _, selector := range nodesOf[*ast.SelectorExpr](file.syntax) {
		if types.ExprString(selector.X) == "time" && slices.Contains(clockReads, selector.Sel.Name) {
			breaches = append(breaches, "calls time."+selector.Sel.Name)
		}
	}
	return breaches
}

// moduleFolder matches core, a module in it, and a module's store and handlers.
var moduleFolder = regexp.MustCompile(`^(?:core|core/(\w+)|adapters/store/(\w+)store|adapters/rest/(\w+)rest)$`)

func moduleOf(dir string) (name string, ok bool) {
	match := moduleFolder.FindStringSubmatch(dir)
	if match == nil {
		return "", false
	}
	return strings.Join(match[1:], ""), true
}

func crossModuleImports(file sourceFile) []string {
	own, inModule := moduleOf(file.dir)
	return importsWhere(file, func(imported string) bool {
		other, _ := moduleOf(strings.TrimPrefix(imported, module+"/"))
		return inModule && other != "" && other != own
	})
}

// homes says where each framework may be imported.
var homes = map[string][]string{
	"github.com/labstack/echo":           {"adapters/rest", "cmd/guildhall-bench"},
	"github.com/danielgtaylor/huma":      {"adapters/rest"},
	"gorm.io":                            {"adapters/store"},
	"github.com/google/wire":             {"wire"},
	"github.com/zitadel/oidc":            {"adapters/mocks"},
	"github.com/golang/mock":             {"adapters/mocks"},
	module + "/adapters/mocks":           {"adapters/mocks"},
	module + "/adapters/store/storetest": {},

	module + "/adapters/gguf/gguftest":   {},
	module + "/adapters/hub/hubtest":     {},
	module + "/adapters/llama/llamatest": {},
}

func strayFrameworks(file sourceFile) []string {
	return importsWhere(file, func(imported string) bool {
		for framework, dirs := range homes {
			if within(imported, framework) && !within(file.dir, dirs...) {
				return true
			}
		}
		return false
	})
}

const maxHandlerLines = 50

func thickHandlers(file sourceFile) (breaches []string) {
	if _, inModule := moduleOf(file.dir); !inModule || !within(file.dir, "adapters/rest") || file.isTest() {
		return nil
	}
	for _, spec := range nodesOf[*ast.TypeSpec](file.syntax) {
		for _, field := range nodesOf[*ast.Field](spec) {
			if _, local := field.Type.(*ast.Ident); strings.HasSuffix(spec.Name.Name, "Handlers") && !local {
				breaches = append(breaches, spec.Name.Name+" depends on "+types.ExprString(field.Type)+", not on an interface of its own")
			}
		}
	}
	for _, function := range nodesOf[*ast.FuncDecl](file.syntax) {
		if function.Recv == nil || !strings.HasSuffix(types.ExprString(function.Recv.List[0].Type), "Handlers") || function.Name.Name == "register" {
			continue
		}
		name := function.Name.Name
		if file.positions.Position(function.End()).Line-file.positions.Position(function.Pos()).Line+1 >= maxHandlerLines {
			breaches = append(breaches, name+" is too long")
		}
		serviceCalls := slices.DeleteFunc(nodesOf[*ast.CallExpr](function), func(call *ast.CallExpr) bool {
			return !strings.HasPrefix(types.ExprString(call.Fun), "h.")
		})
		if len(serviceCalls) > 1 {
			breaches = append(breaches, name+" calls more than one service method")
		}
		if slices.ContainsFunc(nodesOf[*ast.BasicLit](function), func(literal *ast.BasicLit) bool { return literal.Kind == token.INT }) {
			breaches = append(breaches, name+" holds a number")
		}
	}
	return breaches
}

func concreteServices(file sourceFile) (breaches []string) {
	if !within(file.dir, "core") || file.isTest() {
		return nil
	}
	for _, spec := range nodesOf[*ast.TypeSpec](file.syntax) {
		if !strings.HasSuffix(spec.Name.Name, "Service") {
			continue
		}
		if spec.TypeParams == nil {
			breaches = append(breaches, spec.Name.Name+" has no type parameter")
		}
		for _, field := range nodesOf[*ast.Field](spec.Type) {
			if port := types.ExprString(field.Type); strings.HasSuffix(port, "Repository") {
				breaches = append(breaches, spec.Name.Name+" holds a "+port+" that is no type parameter")
			}
		}
	}
	return breaches
}

var vagueName = regexp.MustCompile(`(^|/)(logic|utils?|helpers?|common|types)(/|(_test)?\.go$)`)

func vagueNames(file sourceFile) (breaches []string) {
	if vagueName.MatchString(file.path) {
		breaches = append(breaches, "has a name that says nothing")
	}
	for _, spec := range file.syntax.Imports {
		if spec.Name != nil && strings.Contains(spec.Path.Value, module) && !ast.IsGenerated(file.syntax) {
			breaches = append(breaches, "gives "+spec.Path.Value+" an alias")
		}
	}
	return breaches
}
