package main_test

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/guildhall-hq/guildhall/adapters/store/storetest"
)

func TestARestoredBackupAnswersAsTheLiveInstallationDid(t *testing.T) {
	in, file := onSQLite(t), filepath.Join(t.TempDir(), "backup.zip")
	wantMention(t, in.run(1, "backup", file).stderr.String(), "no database", in.dir)
	e := newEstate(in)
	before := e.replies(e.owner.node)

	wantMention(t, in.run(0, "backup", file).stdout.String(), "1 attachment", "master key is in it")
	e.owner.newProject()
	wantMention(t, in.run(1, "backup", file).stderr.String(), "exists already")
	wantMention(t, in.run(1, "restore", file).stderr.String(), "exists already")

	restored := install(t, storetest.SQLite(t))
	restored.run(0, "restore", file)
	e.wantIn(restored, before)
}

func TestABackupSaysThatItLacksTheMasterKey(t *testing.T) {
	in, dir := onSQLite(t), t.TempDir()
	in.run(0, "migrate")
	key, err := os.ReadFile(filepath.Join(in.dir, "master.key"))
	storetest.Must(t, err)
	given := "GUILDHALL_MASTER_KEY=" + string(key)

	wantMention(t, in.with(given).run(0, "backup", filepath.Join(dir, "a")).stdout.String(), "master key is not in it")
	wantMention(t, in.run(0, "backup", "--without-key", filepath.Join(dir, "b")).stdout.String(), "master key is not in it")

	restored := install(t, storetest.SQLite(t))
	wantMention(t, restored.run(0, "restore", filepath.Join(dir, "b")).stdout.String(), "master_key")
	restored.run(3, "migrate")
	restored.with(given).run(0, "migrate")
}

func TestAnInstallationMovedToPostgresAnswersAsBefore(t *testing.T) {
	in, target := onSQLite(t), storetest.Postgres(t)
	url := target.URL.Reveal()
	// A trial of the new database leaves another master key's fingerprint in it.
	install(t, target).run(0, "migrate")
	e := newEstate(in)
	before := e.replies(e.owner.node)

	in.run(2, "migrate", "--to", "")
	wantMention(t, in.run(1, "migrate", "--to", url).stderr.String(), "stop the server")
	storetest.Must(t, e.owner.node.stop())
	wantMention(t, in.run(0, "migrate", "--to", url).stdout.String(), "tickets", "the counts match")
	wantMention(t, in.run(1, "migrate", "--to", url).stderr.String(), "not empty")

	moved := in.with("GUILDHALL_DATABASE_URL=" + url)
	wantMention(t, moved.run(1, "backup", "unused").stderr.String(), "pg_dump")
	storetest.Must(t, os.Remove(filepath.Join(in.dir, "guildhall.db")))
	wantNoMention(t, moved.run(0, "secrets", "rotate").stdout.String(), "key: 0\n")
	e.wantIn(moved, before)
}
