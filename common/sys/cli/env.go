package cli

import (
	"fmt"
	"os"
	"runtime"
	"slices"
	"sync/atomic"

	"github.com/alecthomas/kong"

	"phrasepipe/common/sys/stream"
)

const maxThreads = 1024

type sharedFlags struct {
	Output   string           `placeholder:"FILE" default:"-" help:"Write to FILE, whole or not at all; .gz, .zst, .xz and .lz4 compress."`
	Encoding string           `placeholder:"NAME" default:"utf-8" help:"Encoding of the input text: latin1, shift_jis, gbk, … Output and models are UTF-8."`
	Invalid  string           `placeholder:"stop|replace" enum:"stop,replace" default:"stop" help:"At bytes that do not fit the encoding, stop (default) or put U+FFFD."`
	Threads  int              `placeholder:"N" env:"PHRASEPIPE_THREADS" help:"Cores to use (default: all). The output does not depend on it."`
	Override bool             `help:"Let the flags after this one replace those before it, without a warning."`
	Version  kong.VersionFlag `help:"Print the version."`
}

// Env is what a running filter gets from the shared flags.
type Env struct {
	// Opener opens text by the --encoding and --invalid flags. Models and
	// configuration files are opened with stream.Open.
	stream.Opener
	// Out is standard output or --output, committed when Run succeeds.
	Out     *stream.Writer
	Threads int

	name  string
	stdin *stream.Reader
}

func (f sharedFlags) newEnv(name string) (*Env, error) {
	env := &Env{name: name, Threads: f.Threads}
	switch {
	case f.Output == "":
		return nil, Usagef("--output needs a file name, or - for standard output")
	case f.Threads < 0 || f.Threads > maxThreads:
		return nil, Usagef("--threads must be between 1 and %d", maxThreads)
	case f.Threads == 0:
		env.Threads = runtime.GOMAXPROCS(0)
	}
	var err error
	if env.Encoding, err = stream.LookupEncoding(f.Encoding); err != nil {
		return nil, usageError{err}
	}
	if f.Invalid == "replace" {
		env.Replaced = new(atomic.Int64)
	}
	widenPipe()
	env.Out, err = stream.Create(f.Output)
	return env, err
}

// Stdin is standard input.
func (e *Env) Stdin() *stream.Reader {
	if e.stdin == nil {
		opener := e.Opener
		opener.Progress = true
		e.stdin = opener.NewReader("stdin", os.Stdin)
	}
	return e.stdin
}

// Open opens a text file, or standard input for "-".
func (e *Env) Open(path string) (*stream.Reader, error) {
	if path == "-" {
		return e.Stdin(), nil
	}
	return e.Opener.Open(path)
}

// Map answers each line of standard input with one line of output.
func (e *Env) Map(newFunc func() stream.LineFunc) error {
	return stream.Map(e.Stdin(), e.Out, stream.Workers{Threads: e.Threads}, newFunc)
}

// Warnf reports, on standard error, something dropped, replaced or assumed.
func (e *Env) Warnf(format string, args ...any) {
	fmt.Fprintf(os.Stderr, "%s: %s\n", e.name, fmt.Sprintf(format, args...))
}

func (e *Env) finish(err error) error {
	if err != nil {
		e.Out.Discard()
		return err
	}
	if e.stdin != nil {
		e.stdin.Close()
	}
	if e.Replaced != nil && e.Replaced.Load() > 0 {
		e.Warnf("replaced %d invalid bytes with U+FFFD", e.Replaced.Load())
	}
	return e.Out.Commit()
}

// Read opens a text file, or standard input for "-", and returns what read makes of it.
func Read[T any](env *Env, path string, read func(*stream.Reader) (T, error)) (result T, err error) {
	in, err := env.Open(path)
	if err != nil {
		return result, err
	}
	defer in.Close()
	return read(in)
}

// CheckStdinOnce refuses a command line that names standard input twice.
func CheckStdinOnce(paths []string) error {
	if first := slices.Index(paths, "-"); first >= 0 && slices.Contains(paths[first+1:], "-") {
		return Usagef("standard input can be read only once; name the other files")
	}
	return nil
}
