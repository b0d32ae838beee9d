package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"github.com/guildhall-hq/guildhall/adapters/lifecycle"
	"github.com/guildhall-hq/guildhall/cmd/internal/pacing"
	"github.com/guildhall-hq/guildhall/core/identity"
	"github.com/guildhall-hq/guildhall/core/settings"
	"github.com/guildhall-hq/guildhall/wire"
)

const setupInstructions = `
Nobody owns this Guildhall yet. Open this link to become its first owner:

  %[1]s/setup#%[2]s

It works once, until the server stops. Without a browser, use its token:

  setup token: %[2]s

Send that with your own org name, address and password:

  curl %[1]s/api/v1/setup -H 'Content-Type: application/json' \
    -d '{"token": "%[2]s", "org_name": "Acme", "email": "you@example.com", "password": "CHOOSE"}'

The reply holds your API key. Every route is described at %[1]s/docs
`

func newServeCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "serve",
		Short: "Run the server, the worker and the controller; --roles picks some",
		Args:  exactly(0),
		RunE: func(command *cobra.Command, _ []string) error {
			installation, err := configure(command)
			if err != nil {
				return err
			}
			return serve(command, installation, func(node *wire.Node) error { return announce(command, node, installation.Settings.Values()) })
		},
	}
}

// serve runs a node until it is told to stop. It calls ready between the node's two phases.
func serve(command *cobra.Command, installation wire.Config, ready func(*wire.Node) error) (err error) {
	if installation.Supervisor, err = supervisor(); err != nil {
		return lifecycle.CannotStart(err)
	}
	pacing.Start()
	ctx, stop := context.WithCancel(command.Context())
	defer stop()
	node, closeNode, err := wire.NewNode(ctx, installation, wire.NodeConfig{Version: version()})
	if err != nil {
		return lifecycle.CannotStart(err)
	}
	defer closeNode()
	installation.Settings.OnChange(func(change settings.Change) {
		installation.Logger.Info("setting changed", "key", change.Key,
			"old", change.Old.Text, "old_source", change.Old.Source, "new", change.New.Text, "new_source", change.New.Source)
	})
	if err := ready(node); err != nil {
		stop()
		return errors.Join(lifecycle.CannotStart(err), node.Run(ctx))
	}
	return node.Run(ctx)
}

// announce says where the server listens and, on an empty database, how to begin.
func announce(command *cobra.Command, node *wire.Node, values settings.Values) error {
	address := "http://" + node.Addr.String()
	token, err := node.Services.Setup.Offer(command.Context(), operator)
	switch {
	case errors.Is(err, identity.ErrAlreadySetUp), !slices.Contains(values.Roles, settings.RoleServer):
		return say(command, "listening on %s\n", address)
	case err != nil:
		return err
	}
	return say(command, "listening on %s\n%s", address, fmt.Sprintf(setupInstructions, cmp.Or(values.PublicURL, node.LocalURL()), token.Reveal()))
}
