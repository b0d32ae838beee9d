package settings

import "context"

// SettingRepository stores the database's layer. It belongs to the
// installation, not to an org.
type SettingRepository interface {
	All(ctx context.Context) (map[Key]string, error)
	// Put stores a value, or replaces it.
	Put(ctx context.Context, key Key, text string) error
	Delete(ctx context.Context, key Key) error
}
