package workshop

import (
	"errors"
	"os"

	"golang.org/x/sys/windows"
)

const errLocked = windows.ERROR_LOCK_VIOLATION

func tryLock(file *os.File) error {
	const flags = windows.LOCKFILE_EXCLUSIVE_LOCK | windows.LOCKFILE_FAIL_IMMEDIATELY
	return windows.LockFileEx(windows.Handle(file.Fd()), flags, 0, 1, 0, new(windows.Overlapped))
}

// Run refuses, since recipes need bash and its process groups.
func (l *Lock) Run([]string) (status int, stoppedBy os.Signal, err error) {
	return 0, nil, errors.New("training needs Linux or macOS; on Windows, use the Linux package under WSL")
}
