package backup_test

import (
	"bytes"
	"context"
	"io"
	"io/fs"
	"log/slog"
	"os"
	"path"
	"path/filepath"
	"strings"
	"testing"

	"github.com/guildhall-hq/guildhall/adapters/backup"
	"github.com/guildhall-hq/guildhall/adapters/blob"
	"github.com/guildhall-hq/guildhall/adapters/blob/blobtest"
	"github.com/guildhall-hq/guildhall/adapters/secrets"
	"github.com/guildhall-hq/guildhall/adapters/store"
	"github.com/guildhall-hq/guildhall/adapters/store/storetest"
	"github.com/guildhall-hq/guildhall/adapters/store/trackerstore"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/tracker"
)

const content = "the content of an attachment"

// live is an open installation with one ticket.
type live struct {
	backup.Source
	t      *testing.T
	org    storetest.Org
	ticket tracker.Ticket
	file   string
}

func newLive(t *testing.T) live {
	t.Parallel()
	config := storetest.SQLite(t)
	l := live{t: t, org: storetest.NewOrg(t, storetest.Open(t, config)), file: filepath.Join(t.TempDir(), "backup.zip")}
	l.Source = backup.Source{DataDir: config.Dir, Blobs: blob.NewDisk(filepath.Join(config.Dir, blob.Folder)), Keys: targetIn(config.Dir).Keys}
	_, err := store.OpenVault(t.Context(), l.org.DB, l.Keys)
	storetest.Must(t, err)
	project := tracker.Project{ID: storetest.NewID[core.ProjectID](), OrgID: l.org.ID, Key: "APP"}
	l.ticket = tracker.Ticket{
		ID: storetest.NewID[tracker.TicketID](), OrgID: l.org.ID, ProjectID: project.ID, Key: tracker.TicketKey{Project: project.Key, Number: 1},
		Status: tracker.StatusTodo, Priority: tracker.PriorityNone,
	}
	storetest.Must(t, storetest.Save(l.org, trackerstore.NewProjects(l.org.DB).Create, project))
	storetest.Must(t, storetest.Save(l.org, trackerstore.NewTickets(l.org.DB).Create, l.ticket))
	return l
}

func targetIn(dir string) backup.Target {
	return backup.Target{DataDir: dir, Keys: secrets.InFile(filepath.Join(dir, "master.key")), Logger: slog.New(slog.DiscardHandler)}
}

func (l live) attach() (tracker.Attachment, tracker.BlobPath) {
	a := tracker.Attachment{ID: storetest.NewID[tracker.AttachmentID](), OrgID: l.org.ID, ProjectID: l.ticket.ProjectID, TicketID: l.ticket.ID}
	at := tracker.BlobPath(path.Join(string(a.OrgID), string(a.ProjectID), string(a.TicketID), string(a.ID)))
	storetest.Must(l.t, l.Blobs.Put(l.t.Context(), at, strings.NewReader(content)))
	storetest.Must(l.t, storetest.Save(l.org, trackerstore.NewAttachments(l.org.DB).Create, a))
	return a, at
}

func (l live) take() backup.Summary {
	l.t.Helper()
	summary, err := backup.Take(l.t.Context(), l.Source, l.file)
	storetest.Must(l.t, err)
	return summary
}

// filesIn returns the files below dir, which must all be private.
func filesIn(t *testing.T, dir string) (names []string) {
	t.Helper()
	storetest.Must(t, fs.WalkDir(os.DirFS(dir), ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		info, err := entry.Info()
		if names = append(names, name); err == nil && info.Mode().Perm() != 0o600 {
			t.Errorf("%s has the mode %s", name, info.Mode())
		}
		return err
	}))
	return names
}

// watched is a store that calls back before each read.
type watched struct {
	tracker.BlobStore
	before func(tracker.BlobPath)
}

func (w watched) Open(ctx context.Context, at tracker.BlobPath) (io.ReadCloser, error) {
	w.before(at)
	return w.BlobStore.Open(ctx, at)
}

func TestABackupIsOfOneMomentAlthoughAttachmentsComeAndGo(t *testing.T) {
	l, dir := newLive(t), t.TempDir()
	_, kept := l.attach()
	doomed, doomedAt := l.attach()
	_, lost := l.attach()
	storetest.Must(t, l.Blobs.Remove(t.Context(), lost))
	var added tracker.BlobPath
	l.Blobs = watched{l.Blobs, func(at tracker.BlobPath) {
		if at == doomedAt {
			storetest.Must(t, storetest.Save(l.org, trackerstore.NewAttachments(l.org.DB).Delete, doomed))
			storetest.Must(t, l.Blobs.Remove(t.Context(), at))
			_, added = l.attach()
		}
	}}

	taken := l.take()
	restored, err := backup.Restore(t.Context(), l.file, targetIn(dir))

	storetest.Must(t, err)
	storetest.WantEqual(t, restored, taken)
	storetest.WantEqual(t, taken.Lost, []tracker.BlobPath{lost})
	storetest.WantEqual(t, filesIn(t, dir), []string{"blobs/" + string(kept), "blobs/" + string(added), "guildhall.db", "master.key"})
	storetest.WantEqual(t, filesIn(t, filepath.Dir(l.file)), []string{"backup.zip"})
}

func TestAttachmentsAreBackedUpFromS3(t *testing.T) {
	l, bucket, dir := newLive(t), blobtest.NewBucket(t), t.TempDir()
	var err error
	l.Blobs, err = blob.NewS3(bucket.Config)
	storetest.Must(t, err)
	_, kept := l.attach()
	_, lost := l.attach()
	storetest.Must(t, l.Blobs.Remove(t.Context(), lost))

	storetest.WantEqual(t, l.take().Lost, []tracker.BlobPath{lost})

	_, err = backup.Restore(t.Context(), l.file, targetIn(dir))
	storetest.Must(t, err)
	restored, err := fs.ReadFile(os.DirFS(dir), path.Join(blob.Folder, string(kept)))
	storetest.Must(t, err)
	storetest.WantEqual(t, string(restored), content)

	bucket.Stop()
	if _, err := backup.Take(t.Context(), l.Source, l.file+".2"); err == nil {
		t.Error("an outage was taken for lost attachments")
	}
}

func TestAnInterruptedBackupLeavesNoFile(t *testing.T) {
	l := newLive(t)
	l.attach()
	ctx, interrupt := context.WithCancel(t.Context())
	l.Blobs = watched{l.Blobs, func(tracker.BlobPath) { interrupt() }}

	_, err := backup.Take(ctx, l.Source, l.file)

	storetest.WantError(t, err, context.Canceled)
	storetest.WantEqual(t, filesIn(t, filepath.Dir(l.file)), nil)
}

func TestAKeyThatDoesNotFitIsNotCalledTheMasterKey(t *testing.T) {
	l := newLive(t)
	storetest.Must(t, l.Keys.Save([]secrets.Key{secrets.NewKey()}))
	storetest.WantEqual(t, l.take().HasKey, false)
}

func TestADamagedBackupRestoresNothing(t *testing.T) {
	l := newLive(t)
	l.attach()
	l.take()
	whole, err := os.ReadFile(l.file)
	storetest.Must(t, err)

	for name, damaged := range map[string][]byte{
		"cut short":           whole[:len(whole)/2],
		"a changed blob":      bytes.Replace(whole, []byte("content of"), []byte("CONTENT OF"), 1),
		"a changed database":  bytes.Replace(whole, whole[len(whole)/2:][:16], make([]byte, 16), 1),
		"some other ZIP file": bytes.ReplaceAll(whole, []byte("guildhall-backup"), []byte("GUILDHALL-BACKUP")),
	} {
		dir := t.TempDir()
		storetest.Must(t, os.WriteFile(l.file, damaged, 0o600))
		if _, err := backup.Restore(t.Context(), l.file, targetIn(dir)); err == nil {
			t.Errorf("%s was restored", name)
		}
		storetest.WantEqual(t, filesIn(t, dir), nil)
	}
}

func TestRestoreOverwritesNothing(t *testing.T) {
	l := newLive(t)
	l.take()
	otherKey := []byte(strings.Repeat("A", 43) + "=")

	for _, name := range []string{"guildhall.db", "guildhall.db-wal", "blobs", "master.key"} {
		dir := t.TempDir()
		storetest.Must(t, os.WriteFile(filepath.Join(dir, name), otherKey, 0o600))
		if _, err := backup.Restore(t.Context(), l.file, targetIn(dir)); err == nil || !strings.Contains(err.Error(), "overwritten") {
			t.Errorf("beside %s: error = %v", name, err)
		}
		left, err := os.ReadFile(filepath.Join(dir, name))
		storetest.Must(t, err)
		storetest.WantEqual(t, append(filesIn(t, dir), string(left)), []string{name, string(otherKey)})
	}
}
