package main

import (
	"os"
	"time"

	"github.com/schollz/progressbar/v3"
	"github.com/spf13/cobra"
	"golang.org/x/term"
)

const (
	progressPoll = 250 * time.Millisecond
	// logPoll is how often a bar is drawn where it is kept, as in a file.
	logPoll = 5 * time.Second
)

func newBar(command *cobra.Command, name string, total int64, more ...progressbar.Option) *progressbar.ProgressBar {
	every := logPoll
	if term.IsTerminal(int(os.Stderr.Fd())) {
		every = progressPoll / 5
	}
	return progressbar.NewOptions64(total, append(more, progressbar.OptionSetWriter(command.ErrOrStderr()), progressbar.OptionSetDescription(name),
		progressbar.OptionShowCount(), progressbar.OptionThrottle(every))...)
}
