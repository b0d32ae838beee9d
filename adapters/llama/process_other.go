//go:build !unix

package llama

import "os/exec"

func confine(*exec.Cmd)     {}
func killRemains(*exec.Cmd) {}
