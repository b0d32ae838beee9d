package backup

import (
	"archive/zip"
	"bytes"
	"compress/flate"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"time"

	"github.com/guildhall-hq/guildhall/adapters/internal/durable"
	"github.com/guildhall-hq/guildhall/adapters/secrets"
	"github.com/guildhall-hq/guildhall/adapters/store"
	"github.com/guildhall-hq/guildhall/core/tracker"
)

// maxRounds bounds how often a backup starts again because attachments were deleted under it.
const maxRounds = 10

// Source is an installation to back up.
type Source struct {
	// DataDir holds the SQLite database, which is not migrated.
	DataDir string
	Blobs   tracker.BlobStore
	// Keys is nil to leave the master key out.
	Keys secrets.KeyStore
}

// Take writes a backup to a file that does not exist yet, and that appears only once
// it is whole. Servers may run meanwhile. It fails with [store.ErrNoDatabase].
func Take(ctx context.Context, from Source, file string) (summary Summary, err error) {
	if err := requireAbsent(file); err != nil {
		return Summary{}, err
	}
	db, err := store.OpenExisting(ctx, store.Config{Dir: from.DataDir})
	if err != nil {
		return Summary{}, err
	}
	defer func() { err = errors.Join(err, db.Close()) }()
	scratch, err := os.MkdirTemp(filepath.Dir(file), ".guildhall-backup-")
	if err != nil {
		return Summary{}, fmt.Errorf("cannot write in the folder of %s: %w", file, errors.Unwrap(err))
	}
	defer os.RemoveAll(scratch)

	draft := filepath.Join(scratch, "draft")
	err = createFile(draft, func(out io.Writer) (err error) {
		t := taking{Source: from, db: db, dir: filepath.Join(scratch, "snapshot"), archive: zip.NewWriter(out), tried: map[tracker.BlobPath]bool{}}
		t.archive.RegisterCompressor(zip.Deflate, func(w io.Writer) (io.WriteCloser, error) { return flate.NewWriter(w, flate.BestSpeed) })
		summary, err = t.fill(ctx)
		return errors.Join(err, t.archive.Close())
	})
	if err == nil {
		err = publish(draft, file)
	}
	return summary, err
}

// taking is a backup in progress.
type taking struct {
	Source
	db *store.DB
	// dir holds the latest snapshot, with its key.
	dir     string
	archive *zip.Writer
	// tried says, of each blob that was looked for, whether it is in the archive.
	tried map[tracker.BlobPath]bool
}

// fill copies the blobs that a snapshot names. One that is missing may have been deleted
// since, so it takes another snapshot; one that this names too is really lost.
func (t taking) fill(ctx context.Context) (Summary, error) {
	for range maxRounds {
		summary, blobs, err := t.snapshot(ctx)
		if err != nil {
			return Summary{}, err
		}
		settled := true
		for _, at := range blobs {
			if _, before := t.tried[at]; !before {
				if t.tried[at], err = t.addBlob(ctx, at); err != nil {
					return Summary{}, fmt.Errorf("copy the attachment %s: %w", at, err)
				}
				settled = settled && t.tried[at]
			}
			if !t.tried[at] {
				summary.Lost = append(summary.Lost, at)
			}
		}
		if summary.Blobs = len(blobs) - len(summary.Lost); settled {
			return summary, t.finish(ctx, summary)
		}
	}
	return Summary{}, errors.New("attachments are being deleted faster than they can be copied; try again")
}

func (t taking) snapshot(ctx context.Context) (summary Summary, blobs []tracker.BlobPath, err error) {
	if err := errors.Join(os.RemoveAll(t.dir), os.Mkdir(t.dir, 0o700)); err != nil {
		return Summary{}, nil, err
	}
	summary.TakenAt = time.Now().UTC().Truncate(time.Second)
	var keys []secrets.Key
	err = store.Snapshot(ctx, t.db, t.dir, func() (err error) {
		if t.Keys != nil {
			keys, err = t.Keys.Load()
		}
		return err
	})
	if err != nil {
		return Summary{}, nil, fmt.Errorf("copy the database and its key: %w", err)
	}
	copied, err := store.OpenExisting(ctx, store.Config{Dir: t.dir})
	if err != nil {
		return Summary{}, nil, err
	}
	if blobs, summary.KeyIDs, err = inspect(ctx, copied); err != nil {
		return Summary{}, nil, err
	}
	if summary.HasKey = len(keys) > 0 && holdsAll(keys, summary.KeyIDs); summary.HasKey {
		err = secrets.InFile(filepath.Join(t.dir, keyFile)).Save(keys)
	}
	return summary, blobs, err
}

func (t taking) addBlob(ctx context.Context, at tracker.BlobPath) (found bool, err error) {
	content, err := t.Blobs.Open(ctx, at)
	if errors.Is(err, fs.ErrNotExist) {
		return false, nil
	}
	if err != nil {
		return false, err
	}
	defer content.Close()
	// Most large attachments are compressed already.
	return true, addEntry(ctx, t.archive, blobEntry(at), zip.Store, content)
}

func (t taking) finish(ctx context.Context, summary Summary) error {
	names := []string{store.SQLiteFile}
	if summary.HasKey {
		names = append(names, keyFile)
	}
	for _, name := range names {
		content, err := os.DirFS(t.dir).Open(name)
		if err != nil {
			return err
		}
		if err := errors.Join(addEntry(ctx, t.archive, name, zip.Deflate, content), content.Close()); err != nil {
			return err
		}
	}
	encoded, err := json.Marshal(manifest{Format: format, TakenAt: summary.TakenAt})
	if err != nil {
		return err
	}
	return addEntry(ctx, t.archive, manifestFile, zip.Store, bytes.NewReader(encoded))
}

func requireAbsent(names ...string) error {
	for _, name := range names {
		if _, err := os.Lstat(name); err == nil {
			return fmt.Errorf("%s exists already, and will not be overwritten", name)
		} else if !errors.Is(err, fs.ErrNotExist) {
			return err
		}
	}
	return nil
}

// publish moves a file or a folder to a name that is free.
func publish(draft, name string) error {
	if err := requireAbsent(name); err != nil {
		return err
	}
	if err := os.Rename(draft, name); err != nil {
		return err
	}
	return durable.SyncFolder(filepath.Dir(name))
}
