package main_test

import (
	"testing"

	"github.com/guildhall-hq/guildhall/adapters/store/storetest"
)

func TestTwentyKillsLoseNoAcknowledgedWriteAndNoAuditEntry(t *testing.T) {
	onEachInstallation(t, func(t *testing.T, in installation) {
		in = in.with(unlimited)
		n := in.serveUntilStopped()
		t.Cleanup(func() { storetest.Must(t, n.stop()) })
		w := n.newOrg().startWriters(n)

		for range 20 {
			w.awaitProgress()
			storetest.Must(t, n.kill())
			n = in.serveUntilStopped()
			w.replace(0, n)
		}

		w.wantNothingLost(noAnswer)
	})
}
