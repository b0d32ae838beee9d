package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"time"

	"github.com/schollz/progressbar/v3"
	"github.com/spf13/cobra"

	"github.com/guildhall-hq/guildhall/core/gateway"
)

// pullState is what the command reads of a pull.
type pullState struct {
	ID        gateway.PullID     `json:"id"`
	Status    gateway.PullStatus `json:"status"`
	Done      int64              `json:"downloaded_bytes"`
	Total     int64              `json:"total_bytes"`
	ErrorCode string             `json:"error_code"`
	Error     string             `json:"error"`
}

func newModelCommand() *cobra.Command {
	pull := &cobra.Command{
		Use:   "pull OWNER/REPO FILE",
		Short: "Have a running server download a file from the Hugging Face hub",
		Long: "Have the server at " + urlVariable + " download a file into its model cache, and wait for it.\n" +
			apiKeyVariable + " must be the operator's. If this command is interrupted, the download goes on.",
		Args: exactly(2),
	}
	revision := pull.Flags().String("revision", "main", "a branch, tag or commit")
	pull.RunE = func(command *cobra.Command, args []string) error {
		return pullModel(command, gateway.HubFile{Repo: gateway.Repo(args[0]), Filename: args[1], Revision: *revision})
	}
	return group("model", "Manage local models", pull)
}

func pullModel(command *cobra.Command, file gateway.HubFile) error {
	server, err := remoteAPI()
	if err != nil {
		return err
	}
	ctx, pulls := command.Context(), "/model-files/pulls"
	body, err := json.Marshal(map[string]string{"repo": string(file.Repo), "filename": file.Filename, "revision": file.Revision})
	if err != nil {
		return err
	}
	state, err := ask[pullState](ctx, server, http.MethodPost, pulls, body)
	var bar *progressbar.ProgressBar
	for err == nil && !state.Status.Ended() {
		select {
		case <-ctx.Done():
		case <-time.After(progressPoll):
		}
		if state, err = ask[pullState](ctx, server, http.MethodGet, pulls+"/"+string(state.ID), nil); state.Total > 0 {
			if bar == nil {
				bar = newBar(command, file.Filename, state.Total, progressbar.OptionShowBytes(true))
			}
			_ = bar.Set64(state.Done) // A bar that cannot be drawn is no reason to stop.
		}
	}
	if bar != nil {
		command.PrintErrln()
	}
	switch {
	case ctx.Err() != nil:
		return errors.New("interrupted; the server goes on downloading, and the same command shows how far it is")
	case err != nil:
		return err
	case state.Status == gateway.PullFailed:
		return fmt.Errorf("%s (%s)", state.Error, state.ErrorCode)
	}
	return say(command, "pulled %s of %s; GET /v1/models lists the models to call\n", file.Filename, file.Repo)
}
