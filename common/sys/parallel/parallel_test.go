package parallel

import (
	"errors"
	"fmt"
	"runtime"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
)

func TestForVisitsEachIndexOnce(t *testing.T) {
	for _, threads := range []int{0, 1, 2, 7} {
		for _, n := range []int{0, 1, 5, 1000} {
			visits, busy := make([]atomic.Int32, n), make([]atomic.Bool, max(1, threads))
			err := For(threads, n, func(worker, i int) error {
				if busy[worker].Swap(true) {
					return errors.New("two goroutines have one number")
				}
				visits[i].Add(1)
				runtime.Gosched()
				busy[worker].Store(false)
				return nil
			})
			for i := range visits {
				if err != nil || visits[i].Load() != 1 {
					t.Fatalf("%d threads, index %d of %d: %d visits, error %v", threads, i, n, visits[i].Load(), err)
				}
			}
		}
	}
}

// Without help, the first stretch would wait for itself.
func TestForHelpsASlowWorker(t *testing.T) {
	second := make(chan struct{})
	err := For(2, 10, func(_, i int) error {
		switch i {
		case 0:
			<-second
		case 1:
			close(second)
		}
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
}

func TestForReportsAPanic(t *testing.T) {
	for bad := range 4 {
		err := For(4, 4, func(_, i int) error {
			if i == bad {
				panic("oops")
			}
			return nil
		})
		if !strings.Contains(fmt.Sprint(err), "internal error: oops") {
			t.Errorf("index %d: got %v", bad, err)
		}
	}
}

func TestStagesKeepOrderAndReportTheEarliestError(t *testing.T) {
	const jobs, never = 500, -1
	for _, c := range []struct {
		read, work, finish, finished int
		want                         string
	}{
		{never, never, never, jobs, "<nil>"},
		{101, 100, never, 101, "work"},
		{100, never, never, 100, "read"},
		{never, 101, 100, 101, "finish"},
	} {
		failAt := func(job, bad int, stage string) error {
			if job == bad {
				return errors.New(stage)
			}
			return nil
		}
		for _, threads := range []int{1, 2, 9} {
			var next int
			var done atomic.Int64
			var got []int
			err := Stages[int]{
				Read: func(job *int) (bool, error) {
					if *job, next = next, next+1; *job-int(done.Load()) > jobsInFlight*threads {
						return false, errors.New("too far ahead")
					}
					return *job < jobs, failAt(*job, c.read, "read")
				},
				NewWorker: func() func(*int) error {
					return func(job *int) error {
						for range *job % 7 * (*job % 50) {
							runtime.Gosched()
						}
						return failAt(*job, c.work, "work")
					}
				},
				Finish: func(job *int) error {
					got = append(got, *job)
					done.Add(1)
					return failAt(*job, c.finish, "finish")
				},
			}.Run(threads)
			if fmt.Sprint(err) != c.want || len(got) != c.finished || !slices.IsSorted(got) {
				t.Errorf("%+v, %d threads: %d jobs finished, error %v", c, threads, len(got), err)
			}
		}
	}
}
