package main

import (
	"os"

	"github.com/guildhall-hq/guildhall/adapters/sandbox"
)

// superviseCommand is how a worker starts this program again, around an agent or a gate.
const superviseCommand = "supervise"

func supervisor() ([]string, error) {
	self, err := os.Executable()
	return []string{self, superviseCommand}, err
}

// superviseIfAsked comes before all else: the arguments and the environment are the agent's.
func superviseIfAsked() {
	if len(os.Args) > 1 && os.Args[1] == superviseCommand {
		os.Exit(sandbox.Supervise(os.Args[2:]))
	}
}
