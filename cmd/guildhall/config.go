package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"strings"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"github.com/guildhall-hq/guildhall/adapters/lifecycle"
	"github.com/guildhall-hq/guildhall/adapters/store"
	"github.com/guildhall-hq/guildhall/core/settings"
	"github.com/guildhall-hq/guildhall/wire"
)

// shownSetting is one line of what "config" prints.
type shownSetting struct {
	Key    settings.Key    `json:"key"`
	Value  string          `json:"value"`
	Source settings.Source `json:"source"`
	Origin string          `json:"origin"`
}

func newConfigCommand() *cobra.Command {
	show := &cobra.Command{Use: "config", Short: "Show each setting with its source", Args: exactly(0)}
	asJSON := show.Flags().Bool("json", false, "print JSON")
	show.RunE = func(command *cobra.Command, _ []string) error {
		installation, err := configure(command)
		if err != nil {
			return err
		}
		// The other layers matter most just when the database cannot be reached.
		switch err := loadStoredSettings(command.Context(), installation); {
		case errors.Is(err, settings.ErrInvalidSetting):
			return lifecycle.CannotStart(err)
		case err != nil && !errors.Is(err, store.ErrNoDatabase):
			command.PrintErrln("guildhall: the database's settings are left out:", err)
		}
		var shown []shownSetting
		for _, entry := range installation.Settings.Entries() {
			given := entry.Effective
			shown = append(shown, shownSetting{Key: given.Key, Value: given.Text, Source: given.Source, Origin: given.Origin})
		}
		if *asJSON {
			return sayJSON(command, shown)
		}
		return sayTable(command, shown)
	}
	show.AddCommand(&cobra.Command{
		Use:   "unset KEY",
		Short: "Remove a setting's value from the database",
		Args:  exactly(1),
		RunE: func(command *cobra.Command, args []string) error {
			return withServices(command, func(services *wire.Services) error {
				return services.Settings.Unset(command.Context(), operator, settings.Key(args[0]))
			})
		},
	})
	return show
}

func loadStoredSettings(ctx context.Context, installation wire.Config) error {
	service, closeService, err := wire.OpenSettings(ctx, installation)
	if err != nil {
		return err
	}
	defer closeService()
	return service.Reload(ctx, operator)
}

func sayTable(command *cobra.Command, shown []shownSetting) error {
	lines := "KEY\tVALUE\tSOURCE\n"
	for _, s := range shown {
		lines += fmt.Sprintf("%s\t%s\t%s\n", s.Key, cmp.Or(s.Value, "(none)"), strings.TrimSpace(string(s.Source)+" "+s.Origin))
	}
	table := tabwriter.NewWriter(command.OutOrStdout(), 0, 0, 2, ' ', 0)
	_, err := io.WriteString(table, lines)
	return errors.Join(err, table.Flush())
}
