package wire_test

import (
	"go/ast"
	"go/parser"
	"go/token"
	"io/fs"
	"os"
	"path"
	"slices"
	"strings"
	"testing"
)

const module = "github.com/guildhall-hq/guildhall"

// sourceFile is a Go file of the module, parsed.
type sourceFile struct {
	// path and dir are relative to the module's root, with forward slashes.
	path, dir string
	syntax    *ast.File
	positions *token.FileSet
}

func (f sourceFile) isTest() bool { return strings.HasSuffix(f.path, "_test.go") }

func (f sourceFile) imports() []string {
	var paths []string
	for _, spec := range f.syntax.Imports {
		paths = append(paths, strings.Trim(spec.Path.Value, `"`))
	}
	return paths
}

// nodesOf returns every node of one kind below root.
func nodesOf[N ast.Node](root ast.Node) []N {
	var found []N
	for node := range ast.Preorder(root) {
		if wanted, ok := node.(N); ok {
			found = append(found, wanted)
		}
	}
	return found
}

// within reports whether a folder or import path is one of roots, or below one.
func within(path string, roots ...string) bool {
	return slices.ContainsFunc(roots, func(root string) bool { return path == root || strings.HasPrefix(path, root+"/") })
}

func parseSource(t *testing.T, name, text string) sourceFile {
	t.Helper()
	positions := token.NewFileSet()
	syntax, err := parser.ParseFile(positions, name, text, parser.ParseComments|parser.SkipObjectResolution)
	if err != nil {
		t.Fatal(err)
	}
	return sourceFile{path: name, dir: path.Dir(name), syntax: syntax, positions: positions}
}

func moduleSource(t *testing.T) []sourceFile {
	t.Helper()
	var files []sourceFile
	root := os.DirFS("..")
	for _, top := range []string{"adapters", "cmd", "core", "migrations", "wire"} {
		err := fs.WalkDir(root, top, func(name string, _ fs.DirEntry, err error) error {
			if err != nil || !strings.HasSuffix(name, ".go") || strings.Contains(name, "/testdata/") {
				return err
			}
			text, err := fs.ReadFile(root, name)
			files = append(files, parseSource(t, name, string(text)))
			return err
		})
		if err != nil {
			t.Fatal(err)
		}
	}
	return files
}
