// Guildhall is a self-hosted workplace for people and AI agents. Run
// "guildhall --help" for its commands.
package main

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/guildhall-hq/guildhall/adapters/lifecycle"
	"github.com/guildhall-hq/guildhall/core"
)

// The exit codes.
const (
	exitFailed      = 1
	exitUsage       = 2
	exitCannotStart = 3
)

// usageError is a command line that cannot be understood.
type usageError struct{ error }

func main() {
	superviseIfAsked()
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	// After the first signal a second one ends the process at once.
	context.AfterFunc(ctx, stop)
	if command, err := newRootCommand().ExecuteContextC(ctx); err != nil {
		os.Exit(report(command, err))
	}
}

func newRootCommand() *cobra.Command {
	root := group("guildhall", "A self-hosted workplace for people and AI agents",
		newServeCommand(), newOrgCommand(), newUserCommand(), newConfigCommand(), newMigrateCommand(),
		newImportCommand(), newExportCommand(), newBackupCommand(), newRestoreCommand(),
		newDemoCommand(), newSecretsCommand(), newModelCommand(), newMCPCommand(), newVersionCommand())
	root.SilenceErrors, root.SilenceUsage, root.Version = true, true, version()
	root.SetFlagErrorFunc(func(_ *cobra.Command, err error) error { return usageError{err} })
	addSettingFlags(root)
	return root
}

// group returns a command that only holds others.
func group(name, summary string, commands ...*cobra.Command) *cobra.Command {
	command := &cobra.Command{
		Use: name, Short: summary, Args: exactly(0),
		RunE: func(command *cobra.Command, _ []string) error { return command.Help() },
	}
	command.AddCommand(commands...)
	return command
}

// exactly checks a command's arguments, and that its required flags are given.
func exactly(count int) cobra.PositionalArgs {
	return func(command *cobra.Command, args []string) error {
		check := cobra.ExactArgs(count)
		if count == 0 {
			check = cobra.NoArgs
		}
		if err := cmp.Or(check(command, args), command.ValidateRequiredFlags()); err != nil {
			return usageError{err}
		}
		return nil
	}
}

// requiredFlag adds a flag that must be given.
func requiredFlag[T ~string](command *cobra.Command, name, usage string) func() T {
	value := command.Flags().String(name, "", usage+" (required)")
	cobra.CheckErr(command.MarkFlagRequired(name))
	return func() T { return T(*value) }
}

// report prints an error and returns the exit code for it. The reader is the
// operator, so unlike a client they are shown its cause.
func report(command *cobra.Command, err error) int {
	message := err.Error()
	if failure, ok := errors.AsType[*core.ServiceError](err); ok && failure.Unwrap() != nil {
		message += ": " + failure.Unwrap().Error()
	}
	command.PrintErrln("guildhall:", message)
	if _, ok := errors.AsType[usageError](err); ok {
		command.PrintErrf("Run '%s --help' for usage.\n", command.CommandPath())
		return exitUsage
	}
	if _, ok := errors.AsType[*lifecycle.InitError](err); ok {
		return exitCannotStart
	}
	return exitFailed
}

// say prints a command's result on standard output.
func say(command *cobra.Command, format string, args ...any) error {
	_, err := fmt.Fprintf(command.OutOrStdout(), format, args...)
	return err
}

// sayJSON prints a command's result as JSON.
func sayJSON[T any](command *cobra.Command, result T) error {
	encoder := json.NewEncoder(command.OutOrStdout())
	encoder.SetIndent("", "  ")
	return encoder.Encode(result)
}
