package main

import (
	"github.com/spf13/cobra"

	"github.com/guildhall-hq/guildhall/wire"
)

func newMigrateCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "migrate",
		Short: "Bring the database's schema up to date, as serve does when it starts",
		Args:  exactly(0),
		RunE: func(command *cobra.Command, _ []string) error {
			return withServices(command, func(*wire.Services) error { return say(command, "the database is up to date\n") })
		},
	}
}
