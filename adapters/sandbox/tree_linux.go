package sandbox

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"syscall"

	"golang.org/x/sys/unix"
)

// adoptOrphans makes this process the parent of every descendant that loses its
// own, so that neither forking twice nor a new session hides one.
func adoptOrphans() error {
	// Not being dumpable also keeps the program from this process's descriptors.
	return cmp.Or(unix.Prctl(unix.PR_SET_CHILD_SUBREAPER, 1, 0, 0, 0), unix.Prctl(unix.PR_SET_DUMPABLE, 0, 0, 0, 0))
}

// signalAll signals every descendant of this process, and reports whether it has any.
func signalAll(_ int, signal syscall.Signal) bool {
	children := map[int][]int{}
	for _, p := range processes() {
		children[p.parent] = append(children[p.parent], p.id)
	}
	descendants := children[os.Getpid()]
	for i := 0; i < len(descendants); i++ {
		descendants = append(descendants, children[descendants[i]]...)
		delete(children, descendants[i])
		_ = syscall.Kill(descendants[i], signal) // It may have ended meanwhile.
	}
	return len(descendants) > 0
}

// killGroup kills what is left in the session that a supervisor led.
func killGroup(supervisor int) {
	for _, p := range processes() {
		if p.session == supervisor {
			_ = syscall.Kill(p.id, syscall.SIGKILL) // It may have ended meanwhile.
		}
	}
}

type process struct{ id, parent, session int }

func processes() (all []process) {
	names, _ := filepath.Glob("/proc/[0-9]*/stat") // It fails only for a bad pattern.
	for _, name := range names {
		stat, err := os.ReadFile(name) //nolint:gosec // From the pattern above.
		if err != nil {
			continue
		}
		// The fields follow the program's name, which is in brackets and may hold anything.
		var p process
		var state string
		var group int
		text := string(stat)
		id, _, _ := strings.Cut(text, " ")
		if _, err := fmt.Sscan(id+text[strings.LastIndexByte(text, ')')+1:], &p.id, &state, &p.parent, &group, &p.session); err == nil {
			all = append(all, p)
		}
	}
	return all
}
