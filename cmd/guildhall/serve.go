package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net"
	"net/netip"
	"slices"

	"github.com/spf13/cobra"

	"github.com/guildhall-hq/guildhall/adapters/lifecycle"
	"github.com/guildhall-hq/guildhall/core/identity"
	"github.com/guildhall-hq/guildhall/core/settings"
	"github.com/guildhall-hq/guildhall/wire"
)

const setupInstructions = `
Nobody owns this Guildhall yet. The setup token works once, until the server stops.

  setup token: %[2]s

Become the first owner, with your own org name, address and password:

  curl %[1]s/api/v1/setup -H 'Content-Type: application/json' \
    -d '{"token": "%[2]s", "org_name": "Acme", "email": "you@example.com", "password": "CHOOSE"}'

The reply holds your API key. Every route is described at %[1]s/docs
`

func newServeCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "serve",
		Short: "Run the server, the worker and the controller; --roles picks some",
		Args:  exactly(0),
		RunE:  func(command *cobra.Command, _ []string) error { return serve(command) },
	}
}

func serve(command *cobra.Command) error {
	installation, err := configure(command)
	if err != nil {
		return err
	}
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
	if err := announce(command, node, installation.Settings.Values()); err != nil {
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
	return say(command, "listening on %s\n%s", address, fmt.Sprintf(setupInstructions, cmp.Or(values.PublicURL, reachable(node.Addr)), token.Reveal()))
}

// reachable returns a URL for the address that works on this machine, which one
// for "every interface" would not everywhere.
func reachable(addr net.Addr) string {
	if bound, err := netip.ParseAddrPort(addr.String()); err == nil && bound.Addr().IsUnspecified() {
		return fmt.Sprintf("http://localhost:%d", bound.Port())
	}
	return "http://" + addr.String()
}
