// Package migrations embeds the SQL that builds Guildhall's schema. The two
// folders are numbered alike, and a released file is never edited.
//
// In both databases an instant is milliseconds since 1970, a date is YYYY-MM-DD
// text, and a list is JSON text, so that rows read the same in either.
package migrations

import "embed"

// Files holds the folders "sqlite" and "postgres", in goose's format.
//
//go:embed sqlite/*.sql postgres/*.sql
var Files embed.FS
