package stream

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func numbering() LineFunc {
	return func(dst, line []byte, index int) ([]byte, error) {
		switch string(line) {
		case "bad":
			return append(dst, "half an answer"...), errors.New("no good")
		case "panic":
			panic("oops")
		}
		return fmt.Appendf(dst, "%d %s", index, line), nil
	}
}

func TestMapKeepsOrderAndStopsAtAnError(t *testing.T) {
	var text, want strings.Builder
	for i := range 30000 {
		fmt.Fprintf(&text, "line %d\n", i)
		fmt.Fprintf(&want, "%d line %d\n", i, i)
	}
	for _, workers := range []Workers{{Threads: 1}, {Threads: 8}, {Threads: 3, Slow: true}} {
		var got strings.Builder
		err := Map(FromString("in", text.String()+"bad\nmore\n"), &got, workers, numbering)
		if got.String() != want.String() || fmt.Sprint(err) != "in:30001: no good" {
			t.Errorf("%+v: %d bytes of %d, error %v", workers, got.Len(), want.Len(), err)
		}
	}
}

func TestMapTurnsAPanicIntoAnError(t *testing.T) {
	if err := Map(FromString("in", "panic\n"), io.Discard, Workers{}, numbering); err == nil || !strings.Contains(err.Error(), "internal error: oops") {
		t.Errorf("got %v", err)
	}
}

// A missing flush would hang this test. "B" could begin bzip2's magic.
func TestMapAnswersOnAnOpenPipe(t *testing.T) {
	in, question := io.Pipe()
	answers, out := io.Pipe()
	go func() {
		out.CloseWithError(Map(Opener{}.NewReader("in", in), bufio.NewWriter(out), Workers{Threads: 2}, numbering))
	}()
	reader := bufio.NewReader(answers)
	for i, line := range []string{"B\n", "\n", "next\n"} {
		_, _ = io.WriteString(question, line)
		if got, err := reader.ReadString('\n'); got != fmt.Sprint(i, " ", line) {
			t.Fatalf("got %q, %v", got, err)
		}
	}
	_ = question.Close()
}

func TestFileAppearsWholeOrNotAtAll(t *testing.T) {
	for _, name := range []string{"out", "out.gz", "out.zst", "out.xz", "out.lz4"} {
		dir := t.TempDir()
		write := func(text string, fault error) error {
			return WriteFile(filepath.Join(dir, name), func(w *Writer) error {
				_, _ = w.WriteString(text)
				return errors.Join(w.Flush(), fault)
			})
		}
		if err := write("first\n", nil); err != nil {
			t.Fatal(err)
		}
		if write("second\n", io.ErrClosedPipe) == nil {
			t.Fatal("the error was lost")
		}
		in, err := Open(filepath.Join(dir, name))
		if err != nil {
			t.Fatal(err)
		}
		if files, _ := os.ReadDir(dir); len(files) != 1 || !in.Next() || string(in.Line()) != "first" {
			t.Errorf("%s: files %v, first line %q", name, files, in.Line())
		}
		in.Close()
	}
}
