//go:build unix

package workshop

import (
	"os"
	"os/exec"
	"os/signal"
	"syscall"
	"time"

	"golang.org/x/sys/unix"
)

const (
	errLocked    = unix.EWOULDBLOCK
	timeToTidyUp = 1500 * time.Millisecond
)

func tryLock(file *os.File) error { return unix.Flock(int(file.Fd()), unix.LOCK_EX|unix.LOCK_NB) }

// watchdog leads the recipe's process group. If we die, even by KILL, its input ends
// and it stops the group.
const watchdog = `trap '' TERM TSTP HUP; read -r _; kill -TERM 0; kill -CONT 0; sleep 2; kill -KILL 0`

// Run runs a recipe under the lock, and returns its exit status. A signal to this
// process stops all of the recipe's; Run then returns that signal.
func (l *Lock) Run(command []string) (status int, stoppedBy os.Signal, err error) {
	signals := make(chan os.Signal, 8)
	for _, s := range []os.Signal{syscall.SIGINT, syscall.SIGTERM, syscall.SIGHUP, syscall.SIGTSTP, syscall.SIGCONT} {
		if !signal.Ignored(s) { // as under nohup
			signal.Reset(s)
			signal.Notify(signals, s)
		}
	}
	defer signal.Stop(signals)

	leader := exec.Command("sh", "-c", watchdog)
	leader.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	lifeline, err := leader.StdinPipe()
	if err == nil {
		err = leader.Start()
	}
	if err != nil {
		return 0, nil, err
	}
	group := leader.Process.Pid
	defer func() {
		_ = unix.Kill(-group, unix.SIGKILL)
		_, _ = lifeline.Close(), leader.Wait()
		_ = removeDrafts(l.dir)
	}()
	recipe, err := l.start(command, group)
	if err != nil {
		return 0, nil, err
	}
	ended := make(chan struct{})
	go func() {
		_ = recipe.Wait() // its state tells how it ended
		close(ended)
	}()
	for {
		select {
		case <-ended:
			if state, ok := recipe.ProcessState.Sys().(syscall.WaitStatus); ok && state.Signaled() {
				l.stop(group)
				return 128 + int(state.Signal()), nil, nil
			}
			return recipe.ProcessState.ExitCode(), nil, nil
		case s := <-signals:
			switch s {
			case syscall.SIGTSTP:
				_, _ = unix.Kill(-group, unix.SIGTSTP), unix.Kill(os.Getpid(), unix.SIGSTOP)
			case syscall.SIGCONT:
				_ = unix.Kill(-group, unix.SIGCONT)
			default:
				l.stop(group)
				return 0, s, nil
			}
		}
	}
}

func (l *Lock) start(command []string, group int) (*exec.Cmd, error) {
	// A duplicate is inherited, and unlike ExtraFiles it displaces no pipe of the user's.
	const leastShared = 20 // scripts use the low numbers
	shared, err := unix.FcntlInt(l.steps.Fd(), unix.F_DUPFD, leastShared)
	if err != nil {
		return nil, err
	}
	defer func() { _, _ = unix.Close(shared), l.steps.Close() }()
	recipe := exec.Command(command[0], command[1:]...)
	recipe.Stdin, recipe.Stdout, recipe.Stderr = os.Stdin, os.Stdout, os.Stderr
	recipe.SysProcAttr = &syscall.SysProcAttr{Setpgid: true, Pgid: group}
	return recipe, recipe.Start()
}

// stop asks the recipe's programs to end, and gives them a moment to cancel their
// jobs and remove their drafts.
func (l *Lock) stop(group int) {
	_, _ = unix.Kill(-group, unix.SIGTERM), unix.Kill(-group, unix.SIGCONT)
	l.steps, _ = l.lock("steps", timeToTidyUp)
}
