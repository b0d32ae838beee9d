// Package durable helps what is written to disk survive a loss of power.
package durable

import (
	"errors"
	"os"
	"runtime"
)

// SyncFolder makes the names in a folder as durable as syncing a file makes its
// content. Windows has no such step.
func SyncFolder(path string) error {
	if runtime.GOOS == "windows" {
		return nil
	}
	folder, err := os.Open(path) //nolint:gosec // Nothing is read from it.
	if err != nil {
		return err
	}
	return errors.Join(folder.Sync(), folder.Close())
}
