// Package parallel runs loops on several cores. A panic in a worker comes back
// as an error, so that no program ends in a stack trace.
package parallel

import (
	"fmt"
	"os"
	"runtime"
	"runtime/debug"
	"sync"
	"sync/atomic"
	"time"

	"golang.org/x/sys/cpu"
)

// For calls body for each i in [0, n) on up to threads workers, numbered from
// 0. Which worker gets which i varies, so results must not depend on it. The
// first error stops the loop.
//
// Each worker starts on its own stretch of the range, and then helps the others.
// So a loop that is run many times finds its data in the same core's cache.
func For(threads, n int, body func(worker, i int) error) error {
	l := &loop{body: body, stretches: make([]stretch, max(1, min(threads, n)))}
	workers := len(l.stretches)
	for worker := range workers {
		l.stretches[worker].next.Store(int64(worker * n / workers))
		l.stretches[worker].end = (worker + 1) * n / workers
	}
	var helpers sync.WaitGroup
	for worker := 1; worker < workers; worker++ {
		helpers.Go(func() { l.work(worker) })
	}
	if workers > 1 {
		go func() {}() // the scheduler holds back the latest goroutine for this core
	}
	l.work(0)
	// To sleep would cost a wake-up, and likely on another core.
	for start := time.Now(); int(l.finished.Load()) < workers && time.Since(start) < briefWait; {
		runtime.Gosched()
	}
	helpers.Wait()
	if err := l.err.Load(); err != nil {
		return *err
	}
	return nil
}

const briefWait = 100 * time.Microsecond

type loop struct {
	body      func(worker, i int) error
	stretches []stretch
	err       atomic.Pointer[error]
	finished  atomic.Int32
}

type stretch struct {
	next atomic.Int64
	end  int
	_    cpu.CacheLinePad
}

func (l *loop) work(worker int) {
	defer l.finished.Add(1)
	err := Guard(func() error {
		for offset := range l.stretches {
			s := &l.stretches[(worker+offset)%len(l.stretches)]
			for i := int(s.next.Add(1)) - 1; i < s.end && l.err.Load() == nil; i = int(s.next.Add(1)) - 1 {
				if err := l.body(worker, i); err != nil {
					return err
				}
			}
		}
		return nil
	})
	if err != nil {
		l.err.CompareAndSwap(nil, &err)
	}
}

// Do runs the tasks on up to threads workers and returns the first error.
func Do(threads int, tasks ...func() error) error {
	return For(threads, len(tasks), func(_, i int) error { return tasks[i]() })
}

// Guard runs task and turns a panic, or a fault in a memory-mapped file, into
// an error. PHRASEPIPE_DEBUG=1 adds the stack.
func Guard(task func() error) (err error) {
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("internal error: %v; please report it, with the output under PHRASEPIPE_DEBUG=1", cause)
			if os.Getenv("PHRASEPIPE_DEBUG") != "" {
				err = fmt.Errorf("%w\n%s", err, debug.Stack())
			}
		}
	}()
	return task()
}
