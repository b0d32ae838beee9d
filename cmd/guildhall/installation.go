package main

import (
	"io"
	"log/slog"
	"os"

	"github.com/spf13/cobra"

	"github.com/guildhall-hq/guildhall/adapters/config"
	"github.com/guildhall-hq/guildhall/adapters/lifecycle"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/settings"
	"github.com/guildhall-hq/guildhall/wire"
)

// operator is the actor of every command that works on the database directly.
var operator = core.SystemActor(core.InstallationOrgID)

// addSettingFlags gives every setting a flag. They are all text, so that a bad
// value is reported as it would be from any other source.
func addSettingFlags(root *cobra.Command) {
	for _, definition := range settings.Definitions() {
		root.PersistentFlags().String(config.FlagName(definition.Key), definition.Default, definition.Description)
	}
}

// configure reads the settings that do not need the database, and sets up the log.
func configure(command *cobra.Command) (wire.Config, error) {
	sources := config.Sources{SystemFile: config.SystemFile(), Flags: map[settings.Key]string{}, Environment: os.Environ()}
	for _, definition := range settings.Definitions() {
		if flag := command.Flag(config.FlagName(definition.Key)); flag.Changed {
			sources.Flags[definition.Key] = flag.Value.String()
		}
	}
	return configureFrom(command, sources)
}

func configureFrom(command *cobra.Command, sources config.Sources) (wire.Config, error) {
	live, sections, err := config.Load(sources)
	if err != nil {
		return wire.Config{}, lifecycle.CannotStart(err)
	}
	values := live.Values()
	return wire.Config{
		DataDir: values.Data, DatabaseURL: values.DatabaseURL,
		Settings: live, Sections: sections, Logger: newLogger(command.ErrOrStderr(), live),
	}, nil
}

// newLogger returns a logger that follows the setting log_level.
func newLogger(out io.Writer, live *settings.Live) *slog.Logger {
	level := new(slog.LevelVar)
	level.Set(live.Values().LogLevel)
	live.OnChange(func(settings.Change) { level.Set(live.Values().LogLevel) })
	options := &slog.HandlerOptions{Level: level}
	if live.Values().LogFormat == settings.LogJSON {
		return slog.New(slog.NewJSONHandler(out, options))
	}
	return slog.New(slog.NewTextHandler(out, options))
}

// withServices runs a command that works on the database directly.
func withServices(command *cobra.Command, run func(*wire.Services) error) error {
	installation, err := configure(command)
	if err != nil {
		return err
	}
	services, closeServices, err := wire.Open(command.Context(), installation)
	if err != nil {
		return lifecycle.CannotStart(err)
	}
	defer closeServices()
	return run(services)
}
