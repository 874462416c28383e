// Package parallel runs loops on several cores. A panic in a worker comes back
// as an error, so that no program ends in a stack trace.
package parallel

import (
	"fmt"
	"os"
	"runtime/debug"
	"sync/atomic"

	"golang.org/x/sync/errgroup"
)

// For calls body for each i in [0, n) on up to threads workers, numbered from
// 0. Which worker gets which i varies, so results must not depend on it. The
// first error stops the loop.
func For(threads, n int, body func(worker, i int) error) error {
	var next atomic.Int64
	var group errgroup.Group
	for worker := range max(1, min(threads, n)) {
		group.Go(func() error {
			defer next.Store(int64(n))
			return Guard(func() error {
				for {
					i := int(next.Add(1)) - 1
					if i >= n {
						return nil
					}
					if err := body(worker, i); err != nil {
						return err
					}
				}
			})
		})
	}
	return group.Wait()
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
