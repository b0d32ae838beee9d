package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/guildhall-hq/guildhall/wire"
)

func newSecretsCommand() *cobra.Command {
	return group("secrets", "Manage the encryption of stored secrets", &cobra.Command{
		Use:   "rotate",
		Short: "Encrypt every stored secret under a new master key",
		Long: "Encrypt every stored secret under a new master key, and forget the old one.\n" +
			"Servers may keep running. If it is interrupted, run it again to finish.",
		Args: exactly(0),
		RunE: func(command *cobra.Command, _ []string) error {
			return withServices(command, func(services *wire.Services) error {
				count, err := services.RotateSecrets(command.Context())
				if err != nil {
					return fmt.Errorf("the rotation is not finished, but every secret can still be read: %w", err)
				}
				return say(command, "secrets encrypted under the new master key: %d\nOnly backups made before now need the old key.\n", count)
			})
		},
	})
}
