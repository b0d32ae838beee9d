//go:build unix && !linux

package llama

import "syscall"

func dieWithParent(*syscall.SysProcAttr) {}
