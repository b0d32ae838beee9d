package sandbox

import (
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// Where things are inside the sandbox.
const (
	supervisorPath = "/run/guildhall/supervisor"
	socketPath     = "/run/guildhall/api.sock"
	// ForwardedAddress is where a confined process reaches its Confinement's Socket.
	ForwardedAddress = "127.0.0.1:48484"
)

// systemPaths are the programs and libraries that every sandbox shows, with as much
// of /etc as they need. All else is absent, unless a Confinement names it.
var systemPaths = strings.Fields(`/usr /bin /sbin /lib /lib32 /lib64 /opt /nix/store
	/etc/alternatives /etc/ld.so.cache /etc/ld.so.conf /etc/ld.so.conf.d /etc/localtime /etc/os-release
	/etc/passwd /etc/group /etc/nsswitch.conf /etc/hosts /etc/resolv.conf /etc/protocols /etc/services
	/etc/ssl/certs /etc/ssl/openssl.cnf /etc/ca-certificates /etc/pki/ca-trust /etc/pki/tls/certs`)

// Confinement is what a process can see and reach.
type Confinement struct {
	// Writable maps folders inside the sandbox to those on the machine.
	Writable map[string]string
	// ReadOnly paths appear where they are on the machine, if they exist.
	ReadOnly []string
	// Hidden paths are covered up, even if they lie within a path that is shown.
	Hidden []string
	// HostNetwork gives it the machine's network. Otherwise it has only Socket, if
	// that is set, at ForwardedAddress.
	HostNetwork bool
	Socket      string
}

func (c Confinement) wrap(supervisor []string, p Process) []string {
	// As process 1 the supervisor cannot be killed from within, and its end is that of all.
	args := strings.Fields(`bwrap --unshare-all --die-with-parent --new-session --as-pid-1 --cap-drop ALL
		--proc /proc --remount-ro /proc --dev /dev --tmpfs /tmp`)
	if c.HostNetwork {
		args = append(args, "--share-net")
	}
	shown := outermost(slices.Concat(systemPaths, c.ReadOnly))
	for _, path := range shown {
		args = append(args, "--ro-bind-try", path, path)
	}
	args = append(args, c.covers(shown)...)
	for _, inside := range slices.Sorted(maps.Keys(c.Writable)) {
		args = append(args, "--bind", c.Writable[inside], inside)
	}
	forward := []string{"", ""}
	if c.Socket != "" {
		args, forward = append(args, "--ro-bind", c.Socket, socketPath), []string{ForwardedAddress, socketPath}
	}
	args = append(args, "--ro-bind", supervisor[0], supervisorPath, "--chdir", p.Dir, "--", supervisorPath)
	return slices.Concat(args, supervisor[1:], forward, p.Args)
}

// covers returns the arguments that hide each hidden path, by whatever links it is shown.
func (c Confinement) covers(shown []string) (args []string) {
	var hidden []string
	for _, path := range c.Hidden {
		if target, err := filepath.EvalSymlinks(path); err == nil {
			hidden = append(hidden, target)
		}
	}
	for _, path := range shown {
		target, err := filepath.EvalSymlinks(path)
		if err != nil {
			continue
		}
		for _, secret := range outermost(hidden) {
			below, within := relative(target, secret)
			if !within {
				continue
			}
			if info, err := os.Stat(secret); err == nil && info.IsDir() {
				args = append(args, "--tmpfs", filepath.Join(path, below))
			} else {
				args = append(args, "--ro-bind", os.DevNull, filepath.Join(path, below))
			}
		}
	}
	return args
}

// outermost returns the paths that lie within no other.
func outermost(paths []string) (outer []string) {
	for _, path := range slices.Sorted(slices.Values(paths)) {
		if !slices.ContainsFunc(outer, func(folder string) bool {
			_, within := relative(folder, path)
			return within
		}) {
			outer = append(outer, path)
		}
	}
	return outer
}

func relative(folder, path string) (below string, within bool) {
	below, err := filepath.Rel(folder, path)
	return below, err == nil && filepath.IsLocal(below)
}
