package filters

import (
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"phrasepipe/common/sys/testkit"
)

// trial is a use, ready to run in a directory of its own.
type trial struct {
	use
	*testing.T
	dir   string
	clean string // the input
	want  string // the output for it
}

type outcome struct {
	status         int
	stdout, stderr string
}

func (t trial) is(trait trait) bool { return t.traits&trait != 0 }

func (t trial) kind() string { return strings.TrimPrefix(filepath.Ext(t.input), ".") }

func (t trial) read(name string) string {
	t.Helper()
	data, err := os.ReadFile(filepath.Join(t.dir, name))
	testkit.Check(t, err)
	return string(data)
}

func (t trial) write(name, content string) {
	t.Helper()
	testkit.Check(t, os.WriteFile(filepath.Join(t.dir, name), []byte(content), 0o600))
}

// start prepares a bash script in which CMD stands for the command.
func (t trial) start(script string) *exec.Cmd {
	command := exec.Command("bash", "-o", "pipefail", "-c", strings.ReplaceAll(script, "CMD", t.command))
	command.Dir = t.dir
	return command
}

// run feeds the input through a pipe. No run may end in a stack trace.
func (t trial) run(script, input string) outcome {
	t.Helper()
	var stdout, stderr strings.Builder
	command := t.start(script)
	command.Stdin, command.Stdout, command.Stderr = strings.NewReader(input), &stdout, &stderr
	if err, exit := command.Run(), new(exec.ExitError); err != nil && !errors.As(err, &exit) {
		t.Fatal(err)
	}
	if message := stderr.String(); strings.Contains(message, "goroutine ") || strings.Contains(message, "internal error") {
		t.Fatalf("%s crashed: %s", script, message)
	}
	return outcome{command.ProcessState.ExitCode(), stdout.String(), stderr.String()}
}

// succeeds also holds a program that keeps lines to that.
func (t trial) succeeds(label, script, input string) outcome {
	t.Helper()
	got := t.run(script, input)
	if got.status != 0 {
		t.Errorf("%s: exit status %d: %s", label, got.status, got.stderr)
	} else if in, out := strings.Count(input, "\n"), strings.Count(got.stdout, "\n"); t.is(keepsLines) && in != out {
		t.Errorf("%s: %d lines in, %d out", label, in, out)
	}
	return got
}

func (t trial) givesCleanResult(label, script, input string) {
	t.Helper()
	if got := t.run(script, input); got.status != 0 || got.stdout != t.want {
		t.Errorf("%s: exit status %d, or another result than for the clean input: %s", label, got.status, got.stderr)
	}
}

// stops wants exit status 1, a message that matches, and no output file, whole or partial.
func (t trial) stops(label, script, input, message string) {
	t.Helper()
	got := t.run(strings.ReplaceAll(script, "CMD", "CMD --output result"), input)
	program, _, _ := strings.Cut(t.command, " ")
	if got.status != 1 || !regexp.MustCompile("(?m)^"+program+": .*"+message).MatchString(got.stderr) {
		t.Errorf("%s: exit status %d and %q; want 1 and %q", label, got.status, got.stderr, message)
	}
	t.leftNothing(label)
}

func (t trial) outputFiles() []string {
	files, err := filepath.Glob(filepath.Join(t.dir, "*result*"))
	testkit.Check(t, err)
	return files
}

func (t trial) leftNothing(label string) {
	t.Helper()
	for _, file := range t.outputFiles() {
		t.Errorf("%s: %s was left behind", label, filepath.Base(file))
		testkit.Check(t, os.Remove(file))
	}
}

// with is the input with something else for the marker.
func (t trial) with(replacement string) string {
	return strings.ReplaceAll(t.clean, marker, replacement)
}
