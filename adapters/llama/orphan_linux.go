package llama

import "syscall"

// dieWithParent covers the case in which Guildhall itself is killed.
func dieWithParent(attributes *syscall.SysProcAttr) { attributes.Pdeathsig = syscall.SIGKILL }
