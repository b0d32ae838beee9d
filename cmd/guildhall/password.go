package main

import (
	"errors"
	"os"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/guildhall-hq/guildhall/core"
)

const passwordVariable = "GUILDHALL_PASSWORD"

// askPassword never takes a flag, which other users of the machine could read.
func askPassword(command *cobra.Command) (core.Secret, error) {
	if password := os.Getenv(passwordVariable); password != "" {
		return core.Secret(password), nil
	}
	if !term.IsTerminal(int(os.Stdin.Fd())) {
		return "", usageError{errors.New("there is no terminal on which to ask for the password; set " + passwordVariable)}
	}
	password, err := prompt(command, "Password: ")
	if err != nil {
		return "", err
	}
	again, err := prompt(command, "Password again: ")
	if err == nil && again != password {
		err = errors.New("the passwords differ")
	}
	return password, err
}

// prompt reads a line without echo, and gives the terminal back as it was when interrupted.
func prompt(command *cobra.Command, label string) (core.Secret, error) {
	terminal := int(os.Stdin.Fd())
	state, err := term.GetState(terminal)
	if err != nil {
		return "", err
	}
	command.PrintErr(label)
	defer command.PrintErrln()
	var line []byte
	read := make(chan error, 1)
	go func() {
		var err error
		line, err = term.ReadPassword(terminal)
		read <- err
	}()
	select {
	case err := <-read:
		return core.Secret(line), err
	case <-command.Context().Done():
		return "", errors.Join(errors.New("interrupted"), term.Restore(terminal, state))
	}
}
