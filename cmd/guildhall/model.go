package main

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"os"
	"time"

	"github.com/schollz/progressbar/v3"
	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/guildhall-hq/guildhall/core/gateway"
)

const (
	pullPoll = 250 * time.Millisecond
	// logPoll is how often a bar is drawn where it is kept, as in a file.
	logPoll = 5 * time.Second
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
	server, key, err := remoteServer()
	if err != nil {
		return err
	}
	ctx, client, pulls := command.Context(), bearer(key), server+"/api/v1/model-files/pulls"
	body, err := json.Marshal(map[string]string{"repo": string(file.Repo), "filename": file.Filename, "revision": file.Revision})
	if err != nil {
		return err
	}
	state, err := askPull(ctx, client, http.MethodPost, pulls, body)
	var bar *progressbar.ProgressBar
	for err == nil && !state.Status.Ended() {
		select {
		case <-ctx.Done():
		case <-time.After(pullPoll):
		}
		if state, err = askPull(ctx, client, http.MethodGet, pulls+"/"+string(state.ID), nil); state.Total > 0 {
			if bar == nil {
				bar = newPullBar(command, file.Filename, state.Total)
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

func newPullBar(command *cobra.Command, name string, total int64) *progressbar.ProgressBar {
	every := logPoll
	if term.IsTerminal(int(os.Stderr.Fd())) {
		every = 0
	}
	return progressbar.NewOptions64(total, progressbar.OptionSetWriter(command.ErrOrStderr()), progressbar.OptionSetDescription(name),
		progressbar.OptionShowBytes(true), progressbar.OptionShowCount(), progressbar.OptionThrottle(every))
}

func askPull(ctx context.Context, client *http.Client, method, url string, body []byte) (pullState, error) {
	request, err := http.NewRequestWithContext(ctx, method, url, bytes.NewReader(body))
	if err != nil {
		return pullState{}, err
	}
	request.Header.Set("Content-Type", "application/json")
	response, err := client.Do(request)
	if err != nil {
		return pullState{}, fmt.Errorf("cannot reach the server; check %s: %w", urlVariable, err)
	}
	defer response.Body.Close()
	if response.StatusCode != http.StatusOK && response.StatusCode != http.StatusCreated {
		var problem struct{ Detail, Code string }
		if json.NewDecoder(response.Body).Decode(&problem) != nil || problem.Code == "" {
			return pullState{}, fmt.Errorf("the server answered %s; check %s", response.Status, urlVariable)
		}
		return pullState{}, fmt.Errorf("%s (%s)", problem.Detail, problem.Code)
	}
	var state pullState
	err = json.NewDecoder(response.Body).Decode(&state)
	return state, err
}
