//go:build !unix

package sandbox

import "syscall"

// Supervise fails: agents run only on Unix systems.
func Supervise([]string) int { return 1 }

func ownSession() *syscall.SysProcAttr { return nil }

func killGroup(int) {}
