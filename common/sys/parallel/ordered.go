package parallel

import "cmp"

// Stages are the steps that each job of an ordered map goes through. A job's memory
// is used again for later ones.
type Stages[Job any] struct {
	// Read fills the next job, or returns false at the end. Calls never overlap.
	Read func(job *Job) (bool, error)
	// NewWorker is called once by each thread that gets a job.
	NewWorker func() func(job *Job) error
	// Finish takes the jobs in the order that they were read, up to and including
	// one whose work failed. Calls never overlap.
	Finish func(job *Job) error
	// Idle, if not nil, follows a Finish that leaves no job under way.
	Idle func() error
}

// jobsInFlight, times the threads, bounds memory while letting quick jobs pass a
// slow one.
const jobsInFlight = 8

type ticket[Job any] struct {
	job  Job
	err  error
	done chan struct{}
}

// Run returns the error of the earliest job, without waiting for a Read that is
// blocked. It calls Finish and Idle itself.
func (s Stages[Job]) Run(threads int) error {
	threads = max(1, threads)
	window := jobsInFlight * threads
	free, todo, ordered := make(chan *ticket[Job], window), make(chan *ticket[Job], window), make(chan *ticket[Job], window)
	for range window {
		free <- &ticket[Job]{done: make(chan struct{}, 1)}
	}
	stop := make(chan struct{})
	defer close(stop)

	var readErr error
	go func() {
		defer close(ordered)
		defer close(todo)
		readErr = Guard(func() error {
			for {
				var t *ticket[Job]
				select {
				case t = <-free:
				case <-stop:
					return nil
				}
				if ok, err := s.Read(&t.job); !ok || err != nil {
					return err
				}
				todo <- t
				ordered <- t
			}
		})
	}()
	for range threads {
		go s.serve(todo)
	}
	for t := range ordered {
		<-t.done
		err := s.Finish(&t.job)
		if err == nil && s.Idle != nil && len(ordered) == 0 {
			err = s.Idle()
		}
		if err = cmp.Or(err, t.err); err != nil {
			return err
		}
		free <- t
	}
	return readErr
}

func (s Stages[Job]) serve(todo <-chan *ticket[Job]) {
	var work func(*Job) error
	for t := range todo {
		t.err = Guard(func() error {
			if work == nil {
				work = s.NewWorker()
			}
			return work(&t.job)
		})
		t.done <- struct{}{}
	}
}
