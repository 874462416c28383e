package cli

import "golang.org/x/sys/unix"

// widenPipe lets the next filter fall further behind before this one must wait.
// It asks for little, since a user's pipes share 64 MiB.
func widenPipe() {
	const size = 256 << 10
	if now, err := unix.FcntlInt(uintptr(unix.Stdout), unix.F_GETPIPE_SZ, 0); err == nil && now < size {
		_, _ = unix.FcntlInt(uintptr(unix.Stdout), unix.F_SETPIPE_SZ, size) // any size works
	}
}
