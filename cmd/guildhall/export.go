package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/guildhall-hq/guildhall/core"
)

func newExportCommand() *cobra.Command {
	subjects := []string{"tickets", "time", "audit"}
	command := &cobra.Command{
		Use:       "export [tickets|time|audit]",
		Short:     "Download a project's tickets, or logged time or the audit log, from a running server",
		Long:      "Download from the server at " + urlVariable + ", with the key in " + apiKeyVariable + ". The default is tickets.",
		ValidArgs: subjects,
	}
	project := command.Flags().String("project", "", "the project's key; required for tickets")
	format := command.Flags().String("format", "csv", "csv or, for tickets, jsonl")
	output := command.Flags().StringP("output", "o", "", "the file to write, in place of standard output")
	command.RunE = func(command *cobra.Command, args []string) error {
		var check core.Check
		subject := core.OneOf(&check, "the argument", cmp.Or(append(args, "tickets")...), subjects)
		check.That(len(args) <= 1, "the argument", "must be given once")
		check.That(subject != "tickets" || *project != "", "--project", "must be given for tickets")
		check.That(core.Fold(*format) == "csv" || (subject == "tickets" && core.Fold(*format) == "jsonl"), "--format", "must be csv or, for tickets, jsonl")
		if err := check.Err(); err != nil {
			return usageError{err}
		}
		return export(command, subject, *project, url.Values{"format": {*format}}, *output)
	}
	return command
}

func export(command *cobra.Command, subject, projectKey string, query url.Values, output string) error {
	server, err := remoteAPI()
	var project core.ProjectID
	if err == nil && projectKey != "" {
		project, err = server.findProject(command.Context(), projectKey)
	}
	if err != nil {
		return err
	}
	path := "/projects/" + string(project) + "/export"
	if subject != "tickets" {
		path = map[string]string{"time": "/time-entries", "audit": "/audit"}[subject]
		query.Set("project_id", string(project))
	}
	request, err := server.request(command.Context(), http.MethodGet, path+"?"+query.Encode(), nil)
	if err != nil {
		return err
	}
	return server.send(request, func(content io.Reader) error {
		if output != "" {
			return saveWhole(output, content)
		}
		_, err := io.Copy(command.OutOrStdout(), content)
		return err
	})
}

// saveWhole leaves an earlier file as it was unless all of the new one arrives.
func saveWhole(name string, content io.Reader) error {
	partial, err := os.CreateTemp(filepath.Dir(name), filepath.Base(name)+".*.partial")
	if err != nil {
		return fmt.Errorf("write %s: %w", name, errors.Unwrap(err))
	}
	_, err = io.Copy(partial, content)
	if err = errors.Join(err, partial.Close()); err == nil {
		err = os.Rename(partial.Name(), name)
	}
	if err != nil {
		return errors.Join(fmt.Errorf("write %s: %w", name, err), os.Remove(partial.Name()))
	}
	return nil
}
