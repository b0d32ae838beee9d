package main

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/wire"
)

const afterTheMove = `moved %d rows in %d tables, and the counts match

Now set database_url to that URL and start the server. Keep the data folder, for
its attachments and its master key. The SQLite database in it is left as it was.
`

func newMigrateCommand() *cobra.Command {
	migrate := &cobra.Command{
		Use:   "migrate",
		Short: "Bring the database's schema up to date, or with --to move it to PostgreSQL",
		Args:  exactly(0),
	}
	to := migrate.Flags().String("to", "", "the postgres:// URL of an empty database, to which a stopped SQLite installation is copied")
	migrate.RunE = func(command *cobra.Command, _ []string) error {
		if command.Flag("to").Changed {
			return moveToPostgres(command, strings.TrimSpace(*to))
		}
		return withServices(command, func(*wire.Services) error { return say(command, "the database is up to date\n") })
	}
	return migrate
}

func moveToPostgres(command *cobra.Command, url string) error {
	if !strings.HasPrefix(url, "postgres://") && !strings.HasPrefix(url, "postgresql://") {
		return usageError{errors.New("--to must be a postgres:// URL")}
	}
	installation, err := configure(command)
	if err != nil {
		return err
	}
	counts, err := wire.MoveToPostgres(command.Context(), installation, core.Secret(url))
	if err != nil {
		return withFolder(err, installation)
	}
	var report strings.Builder
	var total int64
	for _, table := range slices.Sorted(maps.Keys(counts)) {
		if total += counts[table]; counts[table] > 0 {
			fmt.Fprintf(&report, "%10d  %s\n", counts[table], table)
		}
	}
	return say(command, "%s"+afterTheMove, &report, total, len(counts))
}
