package main

import (
	"context"
	"fmt"
	"net/http"
	"os"
	"time"

	"github.com/spf13/cobra"

	"github.com/guildhall-hq/guildhall/adapters/lifecycle"
	"github.com/guildhall-hq/guildhall/adapters/mcpserver"
)

const serverCheckTimeout = 10 * time.Second

func newMCPCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "mcp",
		Short: "Offer a running server's MCP tools over standard input and output",
		Long: "Offer a running server's MCP tools over standard input and output, for clients that cannot speak HTTP.\n" +
			"The server is " + urlVariable + " (by default " + defaultURL + "), and the key " + apiKeyVariable + ".",
		Args: exactly(0),
		RunE: func(command *cobra.Command, _ []string) error {
			url, key, err := remoteServer()
			if err != nil {
				return err
			}
			if err := checkKey(command.Context(), url, bearer(key)); err != nil {
				return lifecycle.CannotStart(err)
			}
			return mcpserver.Bridge(command.Context(), mcpserver.BridgeConfig{URL: url, Client: bearer(key), Version: version(), In: os.Stdin, Out: os.Stdout})
		},
	}
}

// checkKey fails at once and plainly, where a client would show only that its tools are missing.
func checkKey(ctx context.Context, url string, client *http.Client) error {
	ctx, cancel := context.WithTimeout(ctx, serverCheckTimeout)
	defer cancel()
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, url+"/api/v1/me", nil)
	if err != nil {
		return err
	}
	response, err := client.Do(request)
	if err != nil {
		return fmt.Errorf("cannot reach the server that %s names: %w", urlVariable, err)
	}
	defer response.Body.Close()
	switch response.StatusCode {
	case http.StatusOK, http.StatusTooManyRequests:
		return nil
	case http.StatusUnauthorized:
		return fmt.Errorf("%s does not accept the key in %s", url, apiKeyVariable)
	}
	return fmt.Errorf("%s answers %s; %s should be the server's address, with no path", url, response.Status, urlVariable)
}
