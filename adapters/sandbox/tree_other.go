//go:build unix && !linux

package sandbox

import "syscall"

// Without Linux's means, a program's tree is its process group.

func adoptOrphans() error { return nil }

func signalAll(program int, signal syscall.Signal) bool { return syscall.Kill(-program, signal) == nil }

func killGroup(int) {}
