package backup

import (
	"archive/zip"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"log/slog"
	"os"
	"path/filepath"

	"github.com/guildhall-hq/guildhall/adapters/blob"
	"github.com/guildhall-hq/guildhall/adapters/secrets"
	"github.com/guildhall-hq/guildhall/adapters/store"
	"github.com/guildhall-hq/guildhall/core/tracker"
)

// Target is where to restore a backup.
type Target struct {
	// DataDir is made if need be. It may hold other files, but no database or blobs.
	DataDir string
	// Keys may be empty, or hold the backup's master key.
	Keys   secrets.KeyStore
	Logger *slog.Logger
}

// Restore unpacks a backup and brings its schema up to date. It overwrites nothing, and
// puts nothing in place until all of it has been read and found sound.
func Restore(ctx context.Context, file string, to Target) (Summary, error) {
	database, blobs := filepath.Join(to.DataDir, store.SQLiteFile), filepath.Join(to.DataDir, blob.Folder)
	// SQLite would apply a log that was left behind to the restored database.
	if err := requireAbsent(database, database+"-wal", blobs); err != nil {
		return Summary{}, fmt.Errorf("%w; restore into another data folder", err)
	}
	archive, err := zip.OpenReader(file)
	if errors.Is(err, zip.ErrFormat) {
		return Summary{}, fmt.Errorf("%s is not a backup, or is cut short", file)
	}
	if err != nil {
		return Summary{}, err
	}
	defer archive.Close() //nolint:errcheck // It was only read.
	described, err := readManifest(archive)
	if err != nil {
		return Summary{}, fmt.Errorf("%s: %w", file, err)
	}
	if err := os.MkdirAll(to.DataDir, 0o700); err != nil {
		return Summary{}, err
	}
	scratch, err := os.MkdirTemp(to.DataDir, ".guildhall-restore-")
	if err != nil {
		return Summary{}, err
	}
	defer os.RemoveAll(scratch)

	summary, err := unpack(ctx, archive, scratch, to.Logger)
	if err != nil {
		return Summary{}, fmt.Errorf("unpack %s: %w", file, err)
	}
	summary.TakenAt = described.TakenAt
	if summary.HasKey, err = installKey(secrets.InFile(filepath.Join(scratch, keyFile)), to.Keys, summary.KeyIDs); err != nil {
		return Summary{}, err
	}
	if summary.Blobs > 0 {
		if err := publish(filepath.Join(scratch, blob.Folder), blobs); err != nil {
			return Summary{}, err
		}
	}
	return summary, publish(filepath.Join(scratch, store.SQLiteFile), database)
}

func readManifest(archive fs.FS) (described manifest, err error) {
	encoded, err := fs.ReadFile(archive, manifestFile)
	if err != nil || json.Unmarshal(encoded, &described) != nil {
		return manifest{}, errors.New("it is not a Guildhall backup")
	}
	if described.Format != format {
		return manifest{}, errors.New("a newer Guildhall made it; restore it with that")
	}
	return described, nil
}

// unpack takes only the entries that it knows or that the database names, so no entry chooses its own path.
func unpack(ctx context.Context, archive fs.FS, dir string, logger *slog.Logger) (summary Summary, err error) {
	if err := unpackFile(ctx, archive, dir, store.SQLiteFile); err != nil {
		return Summary{}, err
	}
	if err := unpackFile(ctx, archive, dir, keyFile); err != nil && !errors.Is(err, fs.ErrNotExist) {
		return Summary{}, err
	}
	db, err := store.Open(ctx, store.Config{Dir: dir}, logger)
	if err != nil {
		return Summary{}, err
	}
	var blobs []tracker.BlobPath
	if blobs, summary.KeyIDs, err = inspect(ctx, db); err != nil {
		return Summary{}, err
	}
	disk := blob.NewDisk(filepath.Join(dir, blob.Folder))
	for _, at := range blobs {
		content, err := archive.Open(blobEntry(at))
		if errors.Is(err, fs.ErrNotExist) {
			summary.Lost = append(summary.Lost, at)
			continue
		}
		if err == nil {
			err = errors.Join(disk.Put(ctx, at, interruptible{ctx, content}), content.Close())
		}
		if err != nil {
			return Summary{}, fmt.Errorf("the attachment %s: %w", at, err)
		}
		summary.Blobs++
	}
	return summary, nil
}

func unpackFile(ctx context.Context, archive fs.FS, dir, name string) error {
	content, err := archive.Open(name)
	if err != nil {
		return err
	}
	return errors.Join(createFile(filepath.Join(dir, name), func(out io.Writer) error {
		_, err := io.Copy(out, interruptible{ctx, content})
		return err
	}), content.Close())
}

// installKey reports whether the installation ends up with the keys that are needed.
func installKey(packed, installation secrets.KeyStore, needed []secrets.KeyID) (bool, error) {
	switch present, err := installation.Load(); {
	case err != nil:
		return false, fmt.Errorf("read the master key from %s: %w", installation, err)
	case holdsAll(present, needed):
		return true, nil
	case len(present) > 0:
		return false, fmt.Errorf("the backup needs the master key with fingerprint %s, but %s holds another, which will not be overwritten", needed[0], installation)
	}
	keys, err := packed.Load()
	if err != nil || len(keys) == 0 {
		return false, err
	}
	return true, installation.Save(keys)
}
