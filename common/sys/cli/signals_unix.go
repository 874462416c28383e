//go:build unix

package cli

import (
	"os/signal"
	"syscall"
)

// ignoreWriteSignals makes the write fail instead.
func ignoreWriteSignals() { signal.Ignore(syscall.SIGPIPE, syscall.SIGXFSZ) }
