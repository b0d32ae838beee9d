package main

import (
	"github.com/spf13/cobra"

	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/identity"
	"github.com/guildhall-hq/guildhall/wire"
)

func newUserCommand() *cobra.Command {
	return group("user", "Manage people's accounts", newResetPasswordCommand(), newMakeOperatorCommand())
}

func newResetPasswordCommand() *cobra.Command {
	reset := &cobra.Command{
		Use:   "reset-password",
		Short: "Set a person's password, and end their logins",
		Long:  "Set a person's password, and end their logins. It comes from " + passwordVariable + " or a prompt.",
		Args:  exactly(0),
	}
	email := requiredFlag[core.Email](reset, "email", "the person's e-mail address")
	reset.RunE = func(command *cobra.Command, _ []string) error {
		return withServices(command, func(services *wire.Services) error {
			password, err := askPassword(command)
			if err != nil {
				return err
			}
			if err := services.Accounts.ResetPassword(command.Context(), operator, identity.ResetPassword{Email: email(), Password: password}); err != nil {
				return err
			}
			return say(command, "%s has a new password, and is logged out everywhere\n", email())
		})
	}
	return reset
}

func newMakeOperatorCommand() *cobra.Command {
	move := &cobra.Command{Use: "make-operator", Short: "Make a person the operator, in place of the present one", Args: exactly(0)}
	email := requiredFlag[core.Email](move, "email", "the person's e-mail address")
	move.RunE = func(command *cobra.Command, _ []string) error {
		return withServices(command, func(services *wire.Services) error {
			if err := services.Accounts.MoveOperator(command.Context(), operator, email()); err != nil {
				return err
			}
			return say(command, "%s is the operator\n", email())
		})
	}
	return move
}
