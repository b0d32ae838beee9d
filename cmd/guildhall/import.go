package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"os"
	"strconv"
	"strings"
	"sync"
	"time"

	"github.com/schollz/progressbar/v3"
	"github.com/spf13/cobra"

	"github.com/guildhall-hq/guildhall/core/tracker"
)

type importReport struct {
	Format   tracker.FileFormat `json:"format"`
	DryRun   bool               `json:"dry_run"`
	Created  int                `json:"created"`
	Updated  int                `json:"updated"`
	Skipped  int                `json:"skipped"`
	Warnings []string           `json:"warnings"`
}

func newImportCommand() *cobra.Command {
	command := &cobra.Command{
		Use:   "import FILE",
		Short: "Import tickets or time into a project of a running server",
		Long: "Import tickets from Jira, Linear, GitHub, Guildhall or a spreadsheet, or time from Toggl or Clockify,\n" +
			"into the server at " + urlVariable + ". " + apiKeyVariable + " must be an admin's. FILE is - for standard input.\n" +
			"All of the file is stored or none, and importing it again adds nothing.",
		Args: exactly(1),
	}
	project := requiredFlag[string](command, "project", "the project's key")
	dryRun := command.Flags().Bool("dry-run", false, "report what would happen, and store nothing")
	order := command.Flags().String("date-order", "", "dmy or mdy, for a file whose dates do not show it")
	zone := command.Flags().String("timezone", "UTC", "the zone of times that name none")
	asJSON := command.Flags().Bool("json", false, "print the report as JSON")
	command.RunE = func(command *cobra.Command, args []string) error {
		options := url.Values{"dry_run": {strconv.FormatBool(*dryRun)}, "date_order": {*order}, "timezone": {*zone}}
		report, err := importFile(command, args[0], project(), options)
		if refused, ok := errors.AsType[refusal](err); ok {
			// The server names its parameters, where this command has flags.
			return errors.New(strings.NewReplacer(" date_order must", " --date-order must", " timezone must", " --timezone must").Replace(refused.Error()))
		}
		switch {
		case err != nil:
			return err
		case *asJSON:
			return sayJSON(command, report)
		}
		return sayReport(command, report)
	}
	return command
}

func importFile(command *cobra.Command, name, project string, options url.Values) (report importReport, err error) {
	server, err := remoteAPI()
	if err != nil {
		return report, err
	}
	content, size, err := openInput(command, name)
	if err != nil {
		return report, err
	}
	defer content.Close()
	ctx := command.Context()
	id, err := server.findProject(ctx, project)
	if err != nil {
		return report, err
	}
	path, bar := "/projects/"+string(id)+"/import", newBar(command, "sending", size, progressbar.OptionShowBytes(true))
	request, err := server.request(ctx, http.MethodPost, path+"?"+options.Encode(), io.TeeReader(content, bar))
	if err != nil {
		return report, err
	}
	// A refusal then comes before the file is sent, rather than break the connection.
	request.Header.Set("Expect", "100-continue")
	request.ContentLength = size

	var watcher sync.WaitGroup
	watching, stop := context.WithCancel(ctx)
	watcher.Go(func() { showStoring(watching, command, server, path) })
	err = server.send(request, decodeInto(&report))
	stop()
	watcher.Wait()
	command.PrintErrln()
	if ctx.Err() != nil {
		return report, errors.New("interrupted; the server stores all of the file or none, and the same command shows which")
	}
	return report, err
}

// openInput gives a size of -1 where it is not known.
func openInput(command *cobra.Command, name string) (content io.ReadCloser, size int64, err error) {
	if name == "-" {
		return io.NopCloser(command.InOrStdin()), -1, nil
	}
	info, err := os.Stat(name)
	switch size = -1; {
	case err != nil:
		return nil, 0, err
	case info.IsDir():
		return nil, 0, fmt.Errorf("%s is a folder", name)
	case info.Size() > 0:
		size = info.Size()
	}
	content, err = os.Open(name) //nolint:gosec // The user names their own file.
	return content, size, err
}

// showStoring draws how far the server has come, until ctx ends.
func showStoring(ctx context.Context, command *cobra.Command, server api, path string) {
	var bar *progressbar.ProgressBar
	for {
		select {
		case <-ctx.Done():
			return
		case <-time.After(progressPoll):
		}
		progress, err := ask[struct{ Total, Stored int64 }](ctx, server, http.MethodGet, path, nil)
		if err != nil || progress.Total == 0 {
			continue
		}
		if bar == nil {
			command.PrintErrln()
			bar = newBar(command, "storing", progress.Total)
		}
		_ = bar.Set64(progress.Stored) // A bar that cannot be drawn is no reason to stop.
	}
}

func sayReport(command *cobra.Command, report importReport) error {
	for _, warning := range report.Warnings {
		command.PrintErrln("warning:", warning)
	}
	note := ""
	if report.DryRun {
		note = " (a dry run: nothing was stored)"
	}
	return say(command, "%s: %d created, %d updated, %d skipped%s\n", report.Format, report.Created, report.Updated, report.Skipped, note)
}
