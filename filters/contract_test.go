package filters

import (
	"bufio"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"phrasepipe/common/sys/testkit"
)

var checks = []func(trial){
	checkWaysOfSaving, checkNamedFiles, checkBadBytes, checkWhiteSpace, checkAwkwardWords, checkEmptyInput,
	checkMalformedRecords, checkLimits, checkLineCounts, checkDeterminism, checkOpenPipe, checkFailingOutput,
	checkInterrupt, checkFullTemporaryDirectory, checkUsage, checkColumns, checkOtherKinds,
}

func TestContract(t *testing.T) {
	t.Parallel()
	fixture := t.TempDir()
	shell(t, fixture, contractFiles+kindFiles)
	for _, program := range glob(t, "filters/*/main.go") {
		program = filepath.Dir(program)
		if !slices.ContainsFunc(uses, func(u use) bool { return strings.Fields(u.command)[0] == filepath.Base(program) }) {
			t.Errorf("add %s to the table of uses", filepath.Base(program))
		}
	}
	for _, u := range uses {
		t.Run(u.command, func(t *testing.T) {
			t.Parallel()
			trial := trial{use: u, T: t, dir: t.TempDir()}
			testkit.Check(t, os.CopyFS(trial.dir, os.DirFS(fixture)))
			trial.clean = trial.read(u.input)
			trial.want = trial.succeeds("clean input", "CMD", trial.clean).stdout
			if trial.want == "" || !strings.Contains(trial.clean, marker) {
				t.Fatal("the checks need some output, and the marker in the input")
			}
			for _, check := range checks {
				check(trial)
			}
		})
	}
}

func checkWaysOfSaving(t trial) {
	for _, convert := range []string{"gzip", "bzip2", "xz", "zstd", "lz4", "iconv -f utf-8 -t utf-16"} {
		// CI installs them all.
		if _, err := exec.LookPath(strings.Fields(convert)[0]); err == nil || os.Getenv("CI") != "" {
			t.givesCleanResult(convert, convert+" | CMD", t.clean)
		}
	}
	t.givesCleanResult("byte-order mark", "CMD", "\ufeff"+t.clean)
	t.givesCleanResult("CRLF", "CMD", strings.ReplaceAll(t.clean, "\n", "\r\n"))
	t.givesCleanResult("no final newline", "CMD", strings.TrimSuffix(t.clean, "\n"))
	t.stops("CR alone", "CMD", strings.ReplaceAll(t.clean, "\n", "\r"), "CR alone")
	packed := t.run("gzip", t.clean).stdout
	t.stops("truncated", "CMD", packed[:len(packed)-6], "truncated")
}

// Text files may be saved in any way; binary ones must be whole.
func checkNamedFiles(t trial) {
	names := strings.Fields(t.command)
	if slices.Contains(names, "moses.ini") {
		names = append(names, "rules.tsv", "lm.arpa")
	}
	for _, name := range names {
		if _, err := os.Stat(filepath.Join(t.dir, name)); err != nil || filepath.Ext(name) == "" {
			continue
		}
		original := t.read(name)
		if filepath.Ext(name) == ".bin" {
			t.write(name, original[:len(original)/2])
			t.stops("half of "+name, "CMD", t.clean, name+": .*truncated")
			t.write(name, original[:len(original)-9]+"?"+original[len(original)-8:])
			t.stops("damaged "+name, "CMD", t.clean, name+": .*damaged")
		} else {
			t.write(name, t.run("gzip", "\ufeff"+strings.ReplaceAll(original, "\n", "\r\n")).stdout)
			t.givesCleanResult(name+" from Windows", "CMD", t.clean)
		}
		t.write(name, original)
	}
}

func checkBadBytes(t trial) {
	if t.kind() == "arpa" { // a word of a language model may hold any bytes, as in KenLM
		if got := t.succeeds("bad bytes", "CMD", t.with("ab\xff\xffc")); !strings.Contains(got.stdout, "ab\xff\xffc") {
			t.Error("bad bytes: the word has changed")
		}
		return
	}
	before, _, _ := strings.Cut(t.clean, marker)
	place := fmt.Sprintf("stdin:%d: ", 1+strings.Count(before, "\n"))
	t.stops("bad bytes", "CMD", t.with("ab\xff\xffc"), place+".*--encoding.*--invalid")
	if t.is(readsModel) {
		return
	}
	if got := t.succeeds("replacing", "CMD --invalid replace", t.with("ab\xff\xffc")); !strings.Contains(got.stderr, "replaced ") {
		t.Errorf("no count of replaced bytes: %q", got.stderr)
	}
	// The flag governs every text file that the program reads.
	t.command = regexp.MustCompile(`\S+\.text`).ReplaceAllString(t.command, "<(iconv -f utf-8 -t gb18030 $0)")
	t.givesCleanResult("declared encoding", "iconv -f utf-8 -t gb18030 | CMD --encoding gb18030", t.clean)
}

func (t trial) holdsSentences() bool {
	return slices.Contains([]string{"text", "pairs", "aligned", "kbest"}, t.kind())
}

func checkWhiteSpace(t trial) {
	if !t.holdsSentences() {
		return
	}
	t.want = t.succeeds("spaces", "CMD", t.with("a b c d e f")).stdout
	t.givesCleanResult("false line ends", "CMD", t.with("a\rb\u2028c\u0085d\fe\vf"))
	t.succeeds("doubled and no-break spaces", "CMD", t.with("10\u00a0km  x"))
}

func checkAwkwardWords(t trial) {
	if t.holdsSentences() {
		t.succeeds("awkward words", "CMD", t.with("||| | a|b [X] [X,1] [foo] [] ((( <s> </s> <unk> NULL ' # नमस्ते e\u0301"))
	}
}

// A program with nothing to learn from may say so.
func checkEmptyInput(t trial) {
	for _, input := range []string{"", "\n\n"} {
		if t.is(keepsLines) && !t.is(parallel) {
			t.succeeds("blank input", "CMD", input)
		} else if got := t.run("CMD", input); got.status > 1 || got.status == 1 && got.stderr == "" || strings.Contains(got.stdout, "NaN") {
			t.Errorf("blank input: %+v", got)
		}
	}
}

func checkMalformedRecords(t trial) {
	for _, record := range map[string][]string{
		"pairs":   {"cat||| chat"},
		"aligned": {"a\tb\t0-5", "a\tb\tx"},
		"counts":  {"a\tb\t0-0\tNaN"},
		"rules":   {"a\tb\tNaN 1 1 1", "just words"},
		"kbest":   {`{"hyps":[{"text":"a","score":NaN}]}`, `{"hyps":[`, `{"a":` + strings.Repeat("[", 65) + strings.Repeat("]", 65) + `,"hyps":[]}`},
		"plf":     {"((('a',0,9),),)", "((('a'"},
	}[t.kind()] {
		lines := strings.Split(t.clean, "\n")
		lines[2] = record
		t.stops(record, "CMD", strings.Join(lines, "\n"), "stdin:3: ")
	}
}

// Quadratic work on the long line would outlast the test run.
func checkLimits(t trial) {
	if t.holdsSentences() {
		words := make([]string, 50_000)
		for i := range words {
			words[i] = fmt.Sprint("w", i%997)
		}
		t.succeeds("50,000 words", "CMD", t.with(strings.Join(words, " ")))
	}
	t.stops("endless line", `{ head -n 1; tr '\0' x < /dev/zero; } | CMD || exit 1`, t.clean, `stdin:2: .*limit of \d+ MiB`)
}

func checkLineCounts(t trial) {
	if lines := strings.SplitAfter(t.clean, "\n"); t.is(parallel) {
		t.stops("too few lines", "CMD", strings.Join(lines[:7], ""), fmt.Sprintf(`(\b7\b.*\b%[1]d\b|\b%[1]d\b.*\b7\b)`, len(lines)-1))
	}
}

func checkDeterminism(t trial) {
	t.givesCleanResult("1 thread", "CMD --threads 1", t.clean)
	t.givesCleanResult("8 threads, Turkish locale", "env LC_ALL=tr_TR.UTF-8 CMD --threads 8", t.clean)
}

func (t trial) startOnOpenPipe(script string) (*exec.Cmd, io.WriteCloser, io.Reader) {
	command := t.start(script)
	in, err := command.StdinPipe()
	testkit.Check(t, err)
	out, err := command.StdoutPipe()
	testkit.Check(t, err)
	testkit.Check(t, command.Start())
	return command, in, out
}

// patience only keeps a broken program from hanging the tests.
const patience = 2 * time.Minute

func checkOpenPipe(t trial) {
	if !t.is(answersAtOnce) {
		return
	}
	command, in, out := t.startOnOpenPipe("exec CMD")
	defer time.AfterFunc(patience, func() { _ = command.Process.Kill() }).Stop()
	answers, want := bufio.NewReader(out), strings.SplitAfter(t.want, "\n")
	for i, line := range strings.SplitAfter(t.clean, "\n")[:2] {
		_, _ = io.WriteString(in, line)
		if got, err := answers.ReadString('\n'); got != want[i] {
			t.Errorf("open pipe: got %q, %v", got, err)
		}
	}
	_ = in.Close()
	_ = command.Wait()
}

func checkFailingOutput(t trial) {
	t.stops("full disk", "ulimit -f 0; CMD", t.clean, "(result|temporary directory .*): file too large")
	reader, writer, err := os.Pipe()
	testkit.Check(t, err)
	_ = reader.Close()
	var stderr strings.Builder
	command := t.start("CMD")
	command.Stdin, command.Stdout, command.Stderr = strings.NewReader(t.clean), writer, &stderr
	if err := command.Run(); err != nil || strings.Contains(stderr.String(), "pipe") {
		t.Errorf("closed pipe: %v, %q", err, stderr.String())
	}
	_ = writer.Close()
}

func checkInterrupt(t trial) {
	command, in, _ := t.startOnOpenPipe("exec CMD --output result")
	for start := time.Now(); len(t.outputFiles()) == 0 && time.Since(start) < patience; {
		time.Sleep(time.Millisecond)
	}
	testkit.Check(t, command.Process.Signal(syscall.SIGTERM))
	if command.Wait() == nil {
		t.Error("an interrupted run claimed success")
	}
	_ = in.Close()
	t.leftNothing("interrupt")
}

func checkFullTemporaryDirectory(t trial) {
	if !t.is(spills) {
		return
	}
	var large strings.Builder
	for i := range 400_000 {
		line := fmt.Sprintf("a%d b%d c%d d%d\n", i%9973, i%9967, i%9949, i%9941)
		if t.kind() == "counts" {
			line = fmt.Sprintf("a%d b%d\tc%d d%d\t0-0\t1\n", i%9973, i%9967, i%9949, i%9941)
		}
		large.WriteString(line)
	}
	t.stops("full temporary directory", "mkdir spill; ulimit -f 1; CMD --memory 32M --temp-dir spill", large.String(), "spill.*--temp-dir")
	testkit.Check(t, os.Remove(filepath.Join(t.dir, "spill"))) // fails unless it is empty
}

func checkUsage(t trial) {
	if got := t.run("CMD --no-such-flag", ""); got.status != 2 || !strings.Contains(got.stderr, "--no-such-flag") {
		t.Errorf("unknown flag: %+v", got)
	}
}
