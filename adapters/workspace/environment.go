package workspace

import (
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/guildhall-hq/guildhall/adapters/git"
	"github.com/guildhall-hq/guildhall/adapters/sandbox"
)

// insideRoot is where a sandbox shows its part of the workspace.
const insideRoot = "/workspace"

// process returns a command in one part of the workspace. Of this process's
// environment it gets only the search path.
func (w *workspace) process(part string, command []string, access map[string]string) sandbox.Process {
	root := filepath.Join(w.dir, part)
	var confinement *sandbox.Confinement
	if !w.profile.Unsandboxed {
		confinement = &sandbox.Confinement{
			Writable:    map[string]string{insideRoot: root},
			ReadOnly:    w.shown(command),
			Hidden:      append([]string{w.config.DataDir}, w.config.Hidden...),
			HostNetwork: w.profile.HostNetwork,
		}
		root = insideRoot
	}
	variables := map[string]string{
		"PATH": strings.Join(searchPath(w.profile), ":"), "HOME": filepath.Join(root, "home"),
		"LANG": "C.UTF-8", "TERM": "dumb",
	}
	maps.Copy(variables, w.profile.Env)
	maps.Copy(variables, access)
	env := git.Identity(w.run)
	for _, name := range slices.Sorted(maps.Keys(variables)) {
		env = append(env, name+"="+variables[name])
	}
	return sandbox.Process{Args: command, Env: env, Dir: filepath.Join(root, "repo"), Confinement: confinement}
}

// shown returns what a sandbox needs of the machine for a command to run at all:
// the search path, the program, and the files that the operator names in it.
func (w *workspace) shown(command []string) []string {
	paths := slices.Concat(w.profile.ReadOnly, searchPath(w.profile))
	if program, err := lookPath(command[0], w.profile); err == nil && program != "" {
		paths = append(paths, program, installationOf(program))
	}
	for _, arg := range command[1:] {
		if info, err := os.Stat(arg); filepath.IsAbs(arg) && err == nil && info.Mode().IsRegular() {
			paths = append(paths, arg)
		}
	}
	return paths
}

// installationOf returns what a program's link leads to or, for one from npm, all
// the packages around that.
func installationOf(program string) string {
	target, err := filepath.EvalSymlinks(program)
	if err != nil {
		return program
	}
	if before, _, found := strings.Cut(target, "/node_modules/"); found {
		return before + "/node_modules"
	}
	return target
}
