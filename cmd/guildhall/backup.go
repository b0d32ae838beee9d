package main

import (
	"errors"
	"fmt"
	"os"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/guildhall-hq/guildhall/adapters/backup"
	"github.com/guildhall-hq/guildhall/adapters/store"
	"github.com/guildhall-hq/guildhall/wire"
)

func newBackupCommand() *cobra.Command {
	take := &cobra.Command{
		Use:   "backup FILE",
		Short: "Copy an SQLite installation, running or not, to a new file",
		Long: "Copy an SQLite installation, running or not, to a new ZIP file: its database, its attachments\n" +
			"and, if it is in the data folder, its master key.",
		Args: exactly(1),
	}
	withoutKey := take.Flags().Bool("without-key", false, "leave the master key out")
	take.RunE = func(command *cobra.Command, args []string) error {
		installation, err := configure(command)
		if err != nil {
			return err
		}
		summary, err := wire.Backup(command.Context(), installation, wire.BackupOptions{File: args[0], WithoutKey: *withoutKey})
		if err != nil {
			return withFolder(err, installation)
		}
		report := fmt.Sprintf("wrote %s: the database and %s\n", args[0], attachmentsOf(command, summary))
		if summary.HasKey {
			report += "The master key is in it, so whoever has the file can read every stored secret.\n"
		} else {
			report += fmt.Sprintf("The master key is not in it. Keep the key with fingerprint %s, or the restored server will not start.\n", fingerprintsOf(summary))
		}
		if file := installation.Settings.Values().Config; exists(file) {
			report += fmt.Sprintf("The settings file %s is not in it.\n", file)
		}
		return say(command, "%s", report)
	}
	return take
}

func newRestoreCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "restore FILE",
		Short: "Unpack a backup into a data folder that has no database",
		Args:  exactly(1),
		RunE: func(command *cobra.Command, args []string) error {
			installation, err := configure(command)
			if err != nil {
				return err
			}
			summary, err := wire.Restore(command.Context(), installation, args[0])
			if err != nil {
				return err
			}
			report := fmt.Sprintf("restored to %s: the database as of %s, and %s\n",
				installation.DataDir, summary.TakenAt.Format(time.RFC3339), attachmentsOf(command, summary))
			if !summary.HasKey {
				report += fmt.Sprintf("The master key is not in the backup. Before you serve, give the key with fingerprint %s in the setting master_key.\n", fingerprintsOf(summary))
			}
			if installation.Settings.Values().S3URL != "" && summary.Blobs > 0 {
				report += "The attachments are in the data folder's blobs. If the bucket lacks them, copy them into it.\n"
			}
			return say(command, "%s", report)
		},
	}
}

// attachmentsOf counts a backup's attachments, and warns of each that it lacks.
func attachmentsOf(command *cobra.Command, summary backup.Summary) string {
	for _, lost := range summary.Lost {
		command.PrintErrln("guildhall: the content of this attachment is missing:", lost)
	}
	if len(summary.Lost) > 0 {
		return fmt.Sprintf("only %d of %d attachments", summary.Blobs, summary.Blobs+len(summary.Lost))
	}
	if summary.Blobs == 1 {
		return "1 attachment"
	}
	return fmt.Sprint(summary.Blobs, " attachments")
}

func fingerprintsOf(summary backup.Summary) string {
	texts := make([]string, len(summary.KeyIDs))
	for i, id := range summary.KeyIDs {
		texts[i] = string(id)
	}
	return strings.Join(texts, " and ")
}

// withFolder says where a database was looked for in vain.
func withFolder(err error, installation wire.Config) error {
	if errors.Is(err, store.ErrNoDatabase) {
		return fmt.Errorf("there is no database in %s; name the data folder with --data", installation.DataDir)
	}
	return err
}

func exists(file string) bool {
	_, err := os.Stat(file)
	return err == nil
}
