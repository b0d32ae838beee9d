package main_test

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"github.com/guildhall-hq/guildhall/adapters/store/storetest"
)

const smallDisk = 32 << 20

// onSmallDisk returns the installation with a copy of its data folder on a small file
// system, which only the process that is started next has.
func (in installation) onSmallDisk() installation {
	in.t.Helper()
	mountPoint := in.t.TempDir()
	mount := fmt.Sprintf(`mount -t tmpfs -o size=%d tmpfs "$0" && cp -R . "$0" && exec "$@"`, smallDisk)
	in.under = []string{"unshare", "--map-root-user", "--mount", "sh", "-c", mount, mountPoint}
	lacking(in.t, "a mount namespace", exec.CommandContext(in.t.Context(), in.under[0], append(in.under[1:], "true")...).Run())
	return in.with("GUILDHALL_DATA=" + mountPoint)
}

// seenFromOutside returns where a test finds the small disk of a running server.
func (n node) seenFromOutside() string {
	return fmt.Sprintf("/proc/%d/root%s", n.command.Process.Pid, n.under[len(n.under)-1])
}

func TestAFullDiskRefusesWritesUntilSpaceIsFreed(t *testing.T) {
	in := onSQLite(t).with(unlimited)
	seeded := in.serve()
	owner := seeded.newOrg()
	holder, unused := owner.newTicket(owner.newProject(), object{"title": "Findable"}), owner.withNewKey(nil)
	storetest.Must(t, seeded.stop())
	n := in.onSmallDisk().serve()
	n.dir = n.seenFromOutside()
	owner.client = owner.on(n)
	kept, w := owner.attach(holder.Key, textFile).id(), owner.startWriters(n)
	ballast := filepath.Join(n.dir, "ballast")

	for range 2 {
		w.awaitProgress()
		if err := os.WriteFile(ballast, make([]byte, smallDisk), 0o600); !errors.Is(err, syscall.ENOSPC) {
			t.Fatalf("filling the disk gave %v", err)
		}

		w.awaitFailures(unavailable)
		owner.attach(holder.Key, part{field: "file", name: "large", content: strings.Repeat("x", 1<<20)}).want(503)
		owner.wantTickets("q=findable", holder)
		unused.on(n).get("/audit").want(200)
		storetest.WantEqual(t, owner.get("/attachments/"+kept+"/content").want(200).body, textFile.content)
		n.stranger().atRoot().get("/readyz").want(200)
		storetest.Must(t, os.Remove(ballast))
	}

	w.awaitProgress()
	w.wantNothingLost(unavailable)
	owner.delete("/attachments/" + kept).want(204)
	owner.wantBackgroundWork(owner.blobsOnDisk)
}
