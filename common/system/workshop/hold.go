package workshop

import (
	"errors"
	"fmt"
	"os"
	"time"

	"phrasepipe/common/sys/stream"
)

// Lock is the right to write in a workshop, and in the system around it.
//
// It is two locks, which the kernel frees when their processes die. The first is
// this process's alone, so a second writer is refused at once. The second is shared
// with every program of the recipe, so a writer that follows a killed one waits until
// the last of those has gone.
type Lock struct {
	dir                 string
	writer, steps, turn *os.File
}

const patienceWithLeftovers = 10 * time.Second

// Take locks the workshop in dir, which it makes if need be. Messages call it name.
func Take(dir, name string) (l *Lock, err error) {
	if err := os.MkdirAll(dir+"/"+recordsDir, 0o777); err != nil {
		return nil, stream.At(dir, 0, err)
	}
	l = &Lock{dir: dir}
	if l.writer, err = l.lock("writer", 0); err == nil {
		l.steps, err = l.lock("steps", patienceWithLeftovers)
	}
	if errors.Is(err, errLocked) {
		return nil, fmt.Errorf("%s is in use by another run; wait for it to end, or choose another directory", name)
	}
	return l, stream.At(dir, 0, err)
}

// TakeInTurn is Take for a quick writer. It waits for others that came this way, and
// is refused only by a long run.
func TakeInTurn(dir, name string) (*Lock, error) {
	if err := os.MkdirAll(dir+"/"+recordsDir, 0o777); err != nil {
		return nil, stream.At(dir, 0, err)
	}
	turn, err := (&Lock{dir: dir}).lock("turn", 24*time.Hour)
	if err != nil {
		return nil, stream.At(dir, 0, err)
	}
	l, err := Take(dir, name)
	if err != nil {
		return nil, errors.Join(err, turn.Close())
	}
	l.turn = turn
	return l, nil
}

// Release frees a lock from TakeInTurn, for the next in line.
func (l *Lock) Release() {
	_, _, _ = l.steps.Close(), l.writer.Close(), l.turn.Close()
}

func (l *Lock) lock(name string, patience time.Duration) (*os.File, error) {
	file, err := os.OpenFile(l.dir+"/"+recordsDir+"/"+name+".lock", os.O_RDWR|os.O_CREATE, 0o666)
	if err != nil {
		return nil, err
	}
	for end := time.Now().Add(patience); ; time.Sleep(10 * time.Millisecond) {
		err = tryLock(file)
		switch {
		case err == nil, errors.Is(err, errors.ErrUnsupported): // some cluster file systems have no locks
			return file, nil
		case !errors.Is(err, errLocked) || time.Now().After(end):
			return nil, errors.Join(err, file.Close())
		}
	}
}
