package main_test

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/guildhall-hq/guildhall/adapters/store/storetest"
)

func TestTheMasterKeyIsMadeOnceAndNeverReplaced(t *testing.T) {
	onEachInstallation(t, func(t *testing.T, in installation) {
		in.run(0, "migrate")
		path := filepath.Join(in.dir, "master.key")
		in.run(0, "secrets", "rotate")
		key, err := os.ReadFile(path)
		storetest.Must(t, errors.Join(err, os.Remove(path)))

		wantMention(t, in.run(3, "serve").stderr.String(), path, "master_key")
		_, err = os.Stat(path)
		storetest.WantError(t, err, os.ErrNotExist)
		wantMention(t, in.with("GUILDHALL_MASTER_KEY="+strings.Repeat("A", 43)+"=").run(3, "serve").stderr.String(), "master_key")
		wantNoMention(t, in.run(3, "serve", "--master-key", "too-short-a-secret").stderr.String(), "too-short-a-secret")

		given := in.with("GUILDHALL_MASTER_KEY=" + string(key))
		given.run(0, "migrate")
		wantNoMention(t, given.run(0, "config").stdout.String(), string(key[:20]))
	})
}
