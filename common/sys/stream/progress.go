package stream

import (
	"fmt"
	"os"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"golang.org/x/term"
)

// quickJob is how long a job may run without a progress bar.
const quickJob = time.Second

const eraseLine = "\r\x1b[K"

// Progress is a bar on standard error. It is nil, and its methods do nothing,
// unless standard error is a terminal and standard output is not.
//
// It is drawn by hand because the progressbar library links net/http, which
// lengthens the start-up of every filter.
type Progress struct {
	label string
	total int64
	start time.Time
	done  atomic.Int64
	mutex sync.Mutex
	drawn int64 // the percentage on show, or 0
}

// NewProgress starts a bar for total units of work.
func NewProgress(label string, total int64) *Progress {
	if total <= 0 || !term.IsTerminal(int(os.Stderr.Fd())) || term.IsTerminal(int(os.Stdout.Fd())) {
		return nil
	}
	return &Progress{label: label, total: total, start: time.Now()}
}

// Add records n more units. It may be called from any goroutine.
func (p *Progress) Add(n int) {
	if p == nil {
		return
	}
	done := p.done.Add(int64(n))
	if time.Since(p.start) < quickJob {
		return
	}
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if percent := 100 * min(done, p.total) / p.total; percent > p.drawn {
		p.drawn = percent
		fmt.Fprintf(os.Stderr, "%s%s [%-25s] %d%%", eraseLine, p.label, strings.Repeat("=", int(percent/4)), percent)
	}
}

// Write counts bytes as units.
func (p *Progress) Write(data []byte) (int, error) {
	p.Add(len(data))
	return len(data), nil
}

// Finish erases the bar.
func (p *Progress) Finish() {
	if p == nil {
		return
	}
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if p.drawn > 0 {
		p.drawn = 0
		fmt.Fprint(os.Stderr, eraseLine)
	}
}
