package stream

import (
	"os"
	"sync"
	"sync/atomic"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"
)

// quickJob is how long a job may run without a progress bar.
const quickJob = time.Second

// Progress is a bar on standard error. It is nil, and its methods do nothing,
// unless standard error is a terminal and standard output is not.
type Progress struct {
	label string
	total int64
	start time.Time
	done  atomic.Int64
	mutex sync.Mutex
	bar   *progressbar.ProgressBar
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
	if p.bar == nil {
		p.bar = progressbar.NewOptions64(p.total,
			progressbar.OptionSetWriter(os.Stderr),
			progressbar.OptionSetDescription(p.label),
			progressbar.OptionThrottle(100*time.Millisecond),
			progressbar.OptionClearOnFinish())
	}
	_ = p.bar.Set64(min(done, p.total))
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
	if p.bar != nil {
		_ = p.bar.Finish()
	}
}
