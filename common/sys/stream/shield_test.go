package stream

import (
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

func TestWhatIsWrittenIsRead(t *testing.T) {
	dir := t.TempDir()
	pieces := []string{byteOrderMark, byteOrderMark, "\uff01", "\ufefe", "a", " ", "\t", "BZh91AY&SY", "P*M\x18", lz4Magic, "\x02!L\x18", "PK\x03\x04", "]"}
	line := rapid.Map(rapid.SliceOfN(rapid.SampledFrom(pieces), 0, 4), func(p []string) string { return strings.Join(p, "") })
	rapid.Check(t, func(t *rapid.T) {
		lines := rapid.SliceOfN(line, 1, 6).Draw(t, "lines")
		text := strings.Join(lines, "\n") + "\n"
		data := written(t, dir, func(out *Writer) error {
			// A full buffer may be flushed anywhere, but not within the first word.
			for least := min(len(lines[0])+1, len(text)); len(text) > 0; least = 1 {
				n := rapid.IntRange(least, min(len(text), least+4)).Draw(t, "bytes")
				_, _ = out.WriteString(text[:n])
				_ = out.Flush()
				text = text[n:]
			}
			return nil
		})
		for _, opener := range []Opener{{}, {Model: true}} {
			if got, err := readAll(opener, strings.NewReader(data)); err != nil || !slices.Equal(got, lines) {
				t.Fatalf("wrote %q, read %q, %v", data, got, err)
			}
		}
	})
}

func TestBinaryAndVerbatimOutputIsUntouched(t *testing.T) {
	const marked = "\n" + byteOrderMark + "a\n\xef\xbb"
	for data, verbatim := range map[string]bool{"phrasepipe\x00" + marked: false, "\x1f\x8b" + marked: false, marked[1:]: true} {
		got := written(t, t.TempDir(), func(out *Writer) error {
			if verbatim {
				out.Verbatim()
			}
			_, err := out.WriteString(data)
			return err
		})
		if got != data {
			t.Errorf("%q became %q", data, got)
		}
	}
}

func TestALoneMarkInAModelIsAWord(t *testing.T) {
	got, err := readAll(Opener{Model: true}, strings.NewReader("\ufeff a\t1\n\ufeff\t2\n\ufeffb\t3\n"))
	if want := []string{" a\t1", "\ufeff\t2", "b\t3"}; err != nil || !slices.Equal(got, want) {
		t.Errorf("got %q, %v", got, err)
	}
}

func TestKeep(t *testing.T) {
	const text = "\ufeffa\u2028b\r\n\ufeffc\r\r\n\xff\n"
	for keep, want := range map[Keep][]string{
		0:             {"a b", "c"},
		KeepOddSpaces: {"a\u2028b", "\ufeffc\r"},
		KeepOddBytes:  {"a\u2028b", "c", "\xff"},
		KeepAll:       {"\ufeffa\u2028b\r", "\ufeffc\r\r", "\xff"},
	} {
		in := FromString("in", text)
		in.Keep = keep
		var got []string
		for in.Next() {
			got = append(got, string(in.Line()))
		}
		if !slices.Equal(got, want) || (in.Err() == nil) != (len(want) == 3) {
			t.Errorf("%d: got %q, %v; want %q", keep, got, in.Err(), want)
		}
	}
}
