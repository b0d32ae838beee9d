//go:build !race

package main_test

import (
	"fmt"
	"go/ast"
	"go/importer"
	"go/parser"
	"go/token"
	"go/types"
	"io"
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/guildhall-hq/guildhall/adapters/store/storetest"
)

const modulePrefix = "github.com/guildhall-hq/guildhall/"

// unlisted packages cannot be imported, or are generated from the ports, which are listed.
var unlisted = regexp.MustCompile(`^cmd/|/internal/|^adapters/mocks/\w+mock$`)

// goFacts lists every exported name of the module.
func goFacts(t *testing.T) (facts []string) {
	listed, err := goTool("list", "-buildvcs=false", "-export", "-f", "{{.ImportPath}} {{.Export}}", modulePrefix+"...")
	storetest.Must(t, err)
	compiled := map[string]string{}
	for line := range strings.Lines(listed) {
		path, file, _ := strings.Cut(strings.TrimSpace(line), " ")
		compiled[path] = file
	}
	packages := importer.ForCompiler(token.NewFileSet(), "gc", func(path string) (io.ReadCloser, error) { return os.Open(compiled[path]) })
	for path := range compiled {
		if !unlisted.MatchString(strings.TrimPrefix(path, modulePrefix)) {
			pkg, err := packages.Import(path)
			storetest.Must(t, err)
			facts = append(facts, packageFacts(pkg)...)
		}
	}
	return facts
}

func sourceFacts(t *testing.T, source string) []string {
	positions := token.NewFileSet()
	file, err := parser.ParseFile(positions, "p.go", source, 0)
	storetest.Must(t, err)
	pkg, err := new(types.Config).Check("p", positions, []*ast.File{file}, nil)
	storetest.Must(t, err)
	return packageFacts(pkg)
}

func packageFacts(pkg *types.Package) (facts []string) {
	for _, name := range pkg.Scope().Names() {
		if !token.IsExported(name) {
			continue
		}
		subject := strings.TrimPrefix(pkg.Path(), modulePrefix) + "." + name
		switch object := pkg.Scope().Lookup(name).(type) {
		case *types.TypeName:
			facts = append(facts, typeFacts(subject, object.Type())...)
		case *types.Const:
			// Texts are stored and sent, so they stay. A number, such as a limit, may be raised.
			if facts = append(facts, subject+" const "+spell(object.Type())); strings.HasPrefix(object.Val().String(), `"`) {
				facts = append(facts, subject+" = "+object.Val().ExactString())
			}
		default:
			facts = append(facts, subject+" "+spell(object.Type()))
		}
	}
	return facts
}

func typeFacts(subject string, of types.Type) []string {
	facts := []string{subject}
	if named, isNamed := of.(*types.Named); isNamed && named.TypeParams() != nil {
		facts = append(facts, subject+" "+spellTypeParameters(named.TypeParams()))
	}
	switch under := of.Underlying().(type) {
	case *types.Struct:
		for field := range under.Fields() {
			if field.Exported() {
				facts = append(facts, subject+"."+field.Name()+" "+spell(field.Type()))
			}
		}
	case *types.Interface:
		for method := range under.Methods() {
			facts = append(facts, subject+demands+method.Name())
		}
	default:
		facts = append(facts, subject+" is "+spell(under))
	}
	onValue := types.NewMethodSet(of)
	for _, set := range []*types.MethodSet{onValue, types.NewMethodSet(types.NewPointer(of))} {
		for selection := range set.Methods() {
			if method := selection.Obj(); method.Exported() {
				facts = append(facts, subject+map[bool]string{true: ".", false: ".*"}[onValue.Lookup(nil, method.Name()) != nil]+method.Name()+" "+spell(method.Type()))
			}
		}
	}
	return facts
}

// parameterName matches the name before a parameter's type, on which no program relies.
var parameterName = regexp.MustCompile(`(\(|, )\w+ ([^ ])`)

func spell(of types.Type) string {
	return parameterName.ReplaceAllString(types.TypeString(of, (*types.Package).Name), "$1$2")
}

func spellTypeParameters(list *types.TypeParamList) string {
	var constraints []string
	for parameter := range list.TypeParams() {
		constraints = append(constraints, spell(parameter.Constraint()))
	}
	return fmt.Sprint(constraints)
}
