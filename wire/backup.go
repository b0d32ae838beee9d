package wire

import (
	"context"
	"errors"

	"github.com/guildhall-hq/guildhall/adapters/backup"
	"github.com/guildhall-hq/guildhall/adapters/store"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/settings"
)

// BackupOptions says where a backup goes, and what is in it.
type BackupOptions struct {
	File string
	// WithoutKey leaves out a master key that is in the data folder. One kept elsewhere is always left out.
	WithoutKey bool
}

// Backup copies an SQLite installation, which may be running, to a new file. It
// fails with [store.ErrNoDatabase].
func Backup(ctx context.Context, config Config, options BackupOptions) (backup.Summary, error) {
	if config.DatabaseURL != "" {
		return backup.Summary{}, errors.New("backup is for SQLite, but database_url is set; back PostgreSQL up with pg_dump, as a superuser")
	}
	live, err := liveSettings(config)
	if err != nil {
		return backup.Summary{}, err
	}
	source := backup.Source{DataDir: config.DataDir}
	source.Blobs, err = blobStore(config, live)
	if values := live.Values(); err == nil && !options.WithoutKey && values.MasterKey == "" && values.MasterKeyStore != settings.KeyStoreKeyring {
		source.Keys, err = masterKeys(config, live)
	}
	if err != nil {
		return backup.Summary{}, err
	}
	return backup.Take(ctx, source, options.File)
}

// Restore unpacks a backup into a data folder that has no database.
func Restore(ctx context.Context, config Config, file string) (backup.Summary, error) {
	if config.DatabaseURL != "" {
		return backup.Summary{}, errors.New("a backup restores to SQLite, but database_url is set; restore without it, then use migrate --to")
	}
	live, err := liveSettings(config)
	if err != nil {
		return backup.Summary{}, err
	}
	keys, err := masterKeys(config, live)
	if err != nil {
		return backup.Summary{}, err
	}
	return backup.Restore(ctx, file, backup.Target{DataDir: config.DataDir, Keys: keys, Logger: loggerOf(config)})
}

// MoveToPostgres copies the database of a stopped SQLite installation to an empty
// PostgreSQL one, and returns each table's verified count of rows. It fails with [store.ErrNoDatabase].
func MoveToPostgres(ctx context.Context, config Config, url core.Secret) (map[string]int64, error) {
	if config.DatabaseURL != "" {
		return nil, errors.New("only an SQLite installation can be moved, but database_url is set; set it after the move")
	}
	return store.MoveToPostgres(ctx, config.DataDir, url, loggerOf(config))
}
