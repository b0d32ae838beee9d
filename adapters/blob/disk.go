package blob

import (
	"context"
	"errors"
	"io"
	"os"
	"path/filepath"

	"github.com/guildhall-hq/guildhall/adapters/internal/durable"
	"github.com/guildhall-hq/guildhall/core/tracker"
)

// Folder is where blobs are in the data folder.
const Folder = "blobs"

type disk struct{ dir string }

// NewDisk returns a store in a folder, which it makes, for its owner alone, when first needed.
func NewDisk(dir string) tracker.BlobStore { return disk{dir: filepath.Clean(dir)} }

// Put writes in place: nothing refers to a blob until Put has returned.
func (d disk) Put(_ context.Context, path tracker.BlobPath, content io.Reader) error {
	name, err := d.locate(path)
	if err != nil {
		return err
	}
	if err := os.MkdirAll(filepath.Dir(name), 0o700); err != nil {
		return err
	}
	file, err := os.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o600) //nolint:gosec // locate has confined it.
	if err != nil {
		return err
	}
	if _, err := io.Copy(file, content); err != nil {
		return errors.Join(err, file.Close())
	}
	if err := errors.Join(file.Sync(), file.Close()); err != nil {
		return err
	}
	return d.syncFolders(name)
}

func (d disk) Open(_ context.Context, path tracker.BlobPath) (io.ReadCloser, error) {
	name, err := d.locate(path)
	if err != nil {
		return nil, err
	}
	return os.Open(name) //nolint:gosec // locate has confined it.
}

func (d disk) Remove(_ context.Context, path tracker.BlobPath) error {
	name, err := d.locate(path)
	if err != nil {
		return err
	}
	return os.RemoveAll(name)
}

func (d disk) locate(path tracker.BlobPath) (string, error) {
	if err := checkPath(path); err != nil {
		return "", err
	}
	return filepath.Join(d.dir, filepath.FromSlash(string(path))), nil
}

// syncFolders syncs every folder that may have been made for a new file.
func (d disk) syncFolders(name string) (err error) {
	for err == nil && name != filepath.Dir(d.dir) {
		name = filepath.Dir(name)
		err = durable.SyncFolder(name)
	}
	return err
}
