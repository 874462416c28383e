// Package cli is the frame around every filter: shared flags, help, exit
// status, signals and the wording of errors.
package cli

import (
	"errors"
	"fmt"
	"os"
	"os/signal"
	"path/filepath"
	"runtime/pprof"
	"strings"
	"syscall"

	"github.com/alecthomas/kong"

	"phrasepipe/common/sys/parallel"
	"phrasepipe/common/sys/stream"
)

// Version is the release, set by the Makefile.
var Version = "devel"

// Exit statuses.
const (
	exitBadData  = 1
	exitBadUsage = 2
)

// Program describes a filter for its --help.
type Program struct {
	Name    string
	Summary string // one sentence
	Details string // paragraphs; indented lines keep their layout
	// Examples are shell commands. The tests run each one.
	Examples []string
}

// Main parses the command line into command, a kong struct, and calls its
// method Run(*Env) error, or that of the chosen subcommand. It does not return.
func Main[Command any](program Program, command *Command) {
	var shared sharedFlags
	parser := kong.Must(command,
		kong.Name(program.Name),
		kong.Description(strings.TrimSpace(program.Summary+"\n\n"+program.Details)),
		kong.Embed(&shared, `group:"Shared flags"`),
		kong.Vars{"version": program.Name + " (phrasepipe) " + Version},
		kong.WithHyphenPrefixedParameters(true),
		kong.Help(program.printHelp))
	if len(os.Args) == 2 && describers[os.Args[1]] != nil {
		describers[os.Args[1]](os.Stdout, program, parser.Model)
		os.Exit(0)
	}
	dropped := droppedValues(parser, os.Args[1:])
	context, err := parser.Parse(os.Args[1:])
	if err != nil {
		os.Exit(program.report(usageError{err}))
	}
	for _, warning := range dropped {
		program.warn(warning)
	}
	fitMemory(context, os.DirFS("/"))
	role := roleOf(program.Name, context)
	expected := role.expectation(context, program.warn)
	stream.Inspect = expected.inspect
	stream.WatchFiles()
	role.allowRewrites(context, shared.Output)
	removeDraftsOnSignal()
	stopProfile := startProfile()
	err = parallel.Guard(func() error {
		env, err := shared.newEnv(program.Name)
		if err != nil {
			return err
		}
		return env.finish(context.Run(env))
	})
	stopProfile()
	stream.RemoveDrafts()
	os.Exit(program.report(expected.explain(err)))
}

// CalledAs is the name that the program was started under.
func CalledAs() string { return strings.TrimSuffix(filepath.Base(os.Args[0]), ".exe") }

func (p Program) warn(message string) { fmt.Fprintf(os.Stderr, "%s: %s\n", p.Name, message) }

func (p Program) printHelp(options kong.HelpOptions, context *kong.Context) error {
	if err := kong.DefaultHelpPrinter(options, context); err != nil {
		return err
	}
	// Most users never name the default command, so its flags belong here too.
	if usual := context.Model.DefaultCmd; usual != nil && context.Selected() == nil && len(usual.Flags) > 0 {
		_, _ = fmt.Fprintf(context.Stdout, "\nFlags of %s, the default command:\n", usual.Name)
		for _, flag := range usual.Flags {
			_, _ = fmt.Fprintf(context.Stdout, "  %s\n      %s\n", flag, flag.Help)
		}
	}
	_, err := fmt.Fprintf(context.Stdout, "\nExamples:\n  %s\n", strings.Join(p.Examples, "\n  "))
	return err
}

// report prints err and returns the exit status.
func (p Program) report(err error) int {
	var usage usageError
	var placed *stream.Error
	switch {
	case err == nil, stream.IsClosedPipe(err): // the reader has had enough, as with | head
		return 0
	case errors.As(err, &usage), errors.As(err, &placed) && placed.File == stream.CommandLine:
		fmt.Fprintf(os.Stderr, "%s: %v; see %s --help\n", p.Name, err, p.Name)
		return exitBadUsage
	}
	fmt.Fprintf(os.Stderr, "%s: %v\n", p.Name, err)
	return exitBadData
}

type usageError struct{ error }

// Usagef makes an error about the command line: exit status 2.
func Usagef(format string, args ...any) error { return usageError{fmt.Errorf(format, args...)} }

// AsUsage blames the command line for an error, unless it names a place in a file.
func AsUsage(err error) error {
	if _, inFile := errors.AsType[*stream.Error](err); inFile || err == nil {
		return err
	}
	return usageError{err}
}

func removeDraftsOnSignal() {
	ignoreWriteSignals()
	signals := make(chan os.Signal, 1)
	for _, fatal := range []os.Signal{syscall.SIGINT, syscall.SIGTERM, syscall.SIGHUP} {
		if !signal.Ignored(fatal) { // as under nohup
			signal.Notify(signals, fatal)
		}
	}
	go func() {
		received := <-signals
		stream.RemoveDrafts()
		// Dying of the signal, not exiting, tells the calling shell to stop too.
		signal.Reset(received)
		if self, err := os.FindProcess(os.Getpid()); err != nil || self.Signal(received) != nil {
			os.Exit(exitBadData)
		}
	}()
}

// startProfile writes a CPU profile to the file named by PHRASEPIPE_PROFILE.
func startProfile() (stop func()) {
	path := os.Getenv("PHRASEPIPE_PROFILE")
	if path == "" {
		return func() {}
	}
	file, err := os.Create(path)
	if err == nil {
		err = pprof.StartCPUProfile(file)
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, "PHRASEPIPE_PROFILE:", err)
	}
	return func() {
		pprof.StopCPUProfile()
		_ = file.Close()
	}
}
