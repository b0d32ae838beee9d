package store_test

import (
	"context"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"testing"

	"github.com/guildhall-hq/guildhall/adapters/store"
	"github.com/guildhall-hq/guildhall/adapters/store/storetest"
)

// modesIn returns the permissions of everything under dir, by relative path.
func modesIn(t *testing.T, dir string) map[string]fs.FileMode {
	t.Helper()
	modes := map[string]fs.FileMode{}
	storetest.Must(t, fs.WalkDir(os.DirFS(dir), ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || name == "." {
			return err
		}
		info, err := entry.Info()
		if err == nil {
			modes[name] = info.Mode().Perm()
		}
		return err
	}))
	return modes
}

func TestDataFolderAndFilesAreOwnerOnly(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("Windows has no permission bits")
	}
	parent := t.TempDir()

	storetest.Open(t, store.Config{Dir: filepath.Join(parent, "data")})

	storetest.WantEqual(t, modesIn(t, parent), map[string]fs.FileMode{
		"data":                   0o700,
		"data/guildhall.db":      0o600,
		"data/guildhall.db-wal":  0o600,
		"data/guildhall.db-shm":  0o600,
		"data/guildhall.db.lock": 0o600,
	})
}

func TestDataFolderMayHaveAnyName(t *testing.T) {
	parent := t.TempDir()
	t.Chdir(parent)
	const name = "my data #1 100%25 ?mode=memory&x 'é' 日本語"
	org := storetest.NewOrg(t, storetest.Open(t, store.Config{Dir: name}))
	storetest.Must(t, org.Write(func(ctx context.Context) error { return addNote(ctx, org, "kept") }))
	storetest.Must(t, org.DB.Close())

	org.DB = storetest.Open(t, store.Config{Dir: filepath.Join(parent, name)})

	wantNotes(t, org, "kept")
	entries, err := os.ReadDir(parent)
	storetest.Must(t, err)
	storetest.WantEqual(t, len(entries), 1)
}

func TestFileThatIsNoDatabaseIsRefusedUntouched(t *testing.T) {
	config := storetest.SQLite(t)
	const content = "These are somebody's notes, not a database."
	storetest.Must(t, os.WriteFile(filepath.Join(config.Dir, "guildhall.db"), []byte(content), 0o600))

	_, err := store.Open(t.Context(), config, quiet)

	wantRefused(t, "a text file", err)
	after, err := fs.ReadFile(os.DirFS(config.Dir), "guildhall.db")
	storetest.Must(t, err)
	storetest.WantEqual(t, string(after), content)
}
