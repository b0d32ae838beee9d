// Package backup copies an SQLite installation to one file, and back.
//
// The file is a ZIP archive laid out as a data folder is, with a manifest.
package backup

import (
	"archive/zip"
	"context"
	"errors"
	"io"
	"os"
	"path"
	"slices"
	"time"

	"github.com/guildhall-hq/guildhall/adapters/blob"
	"github.com/guildhall-hq/guildhall/adapters/secrets"
	"github.com/guildhall-hq/guildhall/adapters/store"
	"github.com/guildhall-hq/guildhall/adapters/store/trackerstore"
	"github.com/guildhall-hq/guildhall/core/tracker"
)

const (
	manifestFile = "guildhall-backup.json"
	keyFile      = "master.key"
	format       = 1
)

type manifest struct {
	Format  int       `json:"format"`
	TakenAt time.Time `json:"taken_at"`
}

// Summary describes a backup that was taken or restored.
type Summary struct {
	TakenAt time.Time
	// Blobs counts the attachments whose content it has, and Lost lists the others.
	Blobs int
	Lost  []tracker.BlobPath
	// KeyIDs are the fingerprints of the master keys that its secrets need.
	KeyIDs []secrets.KeyID
	// HasKey says whether those keys are in the backup or, after a restore, in the installation.
	HasKey bool
}

func blobEntry(at tracker.BlobPath) string { return path.Join(blob.Folder, string(at)) }

// inspect returns what a database needs beside it, and closes the database.
func inspect(ctx context.Context, db *store.DB) (blobs []tracker.BlobPath, keys []secrets.KeyID, err error) {
	if blobs, err = trackerstore.BlobPaths(ctx, db); err == nil {
		keys, err = store.NeededKeys(ctx, db)
	}
	return blobs, keys, errors.Join(err, db.Close())
}

func holdsAll(keys []secrets.Key, needed []secrets.KeyID) bool {
	return !slices.ContainsFunc(needed, func(id secrets.KeyID) bool {
		return !slices.ContainsFunc(keys, func(key secrets.Key) bool { return key.ID() == id })
	})
}

func addEntry(ctx context.Context, archive *zip.Writer, name string, method uint16, content io.Reader) error {
	header := &zip.FileHeader{Name: name, Method: method, Modified: time.Now()}
	header.SetMode(0o600)
	entry, err := archive.CreateHeader(header)
	if err == nil {
		_, err = io.Copy(entry, interruptible{ctx, content})
	}
	return err
}

// createFile fails if there is one.
func createFile(name string, fill func(io.Writer) error) error {
	file, err := os.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o600) //nolint:gosec // The operator chose its folder.
	if err != nil {
		return err
	}
	return errors.Join(fill(file), file.Sync(), file.Close())
}

// interruptible lets a signal end a long copy.
type interruptible struct {
	ctx     context.Context
	content io.Reader
}

func (r interruptible) Read(p []byte) (int, error) {
	if err := r.ctx.Err(); err != nil {
		return 0, err
	}
	return r.content.Read(p)
}
