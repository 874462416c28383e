package stream

import (
	"bytes"
	"fmt"
	"io"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"testing/iotest"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

func readAll(opener Opener, source io.Reader) (lines []string, err error) {
	err = opener.NewReader("in", source).Each(func(line []byte) error {
		lines = append(lines, string(line))
		return nil
	})
	return lines, err
}

func encode(t *testing.T, e encoding.Encoding, text string) string {
	t.Helper()
	encoded, err := e.NewEncoder().String(text)
	if err != nil {
		t.Fatal(err)
	}
	return encoded
}

func compress(t testing.TB, c codec, text string) string {
	t.Helper()
	var packed bytes.Buffer
	w, err := c.writer(&packed)
	if err == nil {
		_, _ = io.WriteString(w, text)
		err = w.Close()
	}
	if err != nil {
		t.Fatal(err)
	}
	return packed.String()
}

func TestEveryWayOfSavingGivesTheSameLines(t *testing.T) {
	const clean = "один два\n\n駅 x\n"
	forms := map[string]string{
		"CRLF":             strings.ReplaceAll(clean, "\n", "\r\n"),
		"CRCRLF":           strings.ReplaceAll(clean, "\n", "\r\r\n"),
		"no final newline": strings.TrimSuffix(clean, "\n"),
		"marks":            byteOrderMark + strings.Replace(clean, "駅", byteOrderMark+"駅", 1),
		"UTF-16LE":         encode(t, unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), clean),
		"UTF-16BE":         encode(t, unicode.UTF16(unicode.BigEndian, unicode.UseBOM), clean),
		"UTF-32LE":         encode(t, utf32.UTF32(utf32.LittleEndian, utf32.UseBOM), clean),
		"unmarked UTF-16":  encode(t, unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM), clean),
	}
	for _, mark := range falseLineEnds {
		forms[fmt.Sprintf("%q", mark)] = strings.ReplaceAll(clean, " ", mark)
	}
	for _, c := range codecs {
		if c.writer != nil {
			forms[c.name] = compress(t, c, forms["UTF-16BE"])
			forms[c.name+" twice"] = compress(t, c, clean[:5]) + compress(t, c, clean[5:])
		}
	}
	for name, data := range forms {
		sources := []io.Reader{strings.NewReader(data), iotest.DataErrReader(strings.NewReader(data))}
		if name != "unmarked UTF-16" { // it is recognised by what the first read brings
			sources = append(sources, iotest.OneByteReader(strings.NewReader(data)))
		}
		for _, source := range sources {
			if lines, err := readAll(Opener{}, source); err != nil || strings.Join(lines, "\n")+"\n" != clean {
				t.Errorf("%s: got %q, %v", name, lines, err)
			}
		}
	}
}

func TestEveryTruncationIsAnError(t *testing.T) {
	for _, c := range codecs {
		if c.writer == nil {
			continue
		}
		data := compress(t, c, strings.Repeat("some words on a line\n", 20))
		for end := len(c.magics[0]); end < len(data); end++ {
			if _, err := readAll(Opener{}, strings.NewReader(data[:end])); err == nil || !strings.Contains(err.Error(), c.name) {
				t.Errorf("%s cut at %d of %d: got %v", c.name, end, len(data), err)
			}
		}
	}
}

func TestFaults(t *testing.T) {
	for data, want := range map[string]string{
		"ok\nab\xff\xffc\nok\n":                            "in:2: byte 0xff is not UTF-8; name the encoding with --encoding",
		"one\rtwo\rthree\r":                                "in:1: lines end in CR alone",
		"ok\n" + strings.Repeat("x", MaxTextLine+1) + "\n": "in:2: the line is longer than the limit of 1 MiB",
	} {
		if _, err := readAll(Opener{}, strings.NewReader(data)); err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
	if lines, err := readAll(Opener{}, strings.NewReader(strings.Repeat("x", MaxTextLine))); err != nil || len(lines) != 1 {
		t.Errorf("a line at the limit: %v", err)
	}
}

func TestDeclaredEncodingAndReplacement(t *testing.T) {
	shiftJIS, err := LookupEncoding("Shift-JIS")
	if err != nil {
		t.Fatal(err)
	}
	if lines, err := readAll(Opener{Encoding: shiftJIS}, strings.NewReader(encode(t, japanese.ShiftJIS, "駅\n"))); err != nil || lines[0] != "駅" {
		t.Errorf("got %q, %v", lines, err)
	}
	if _, err := readAll(Opener{Encoding: shiftJIS}, strings.NewReader("a\n\x81\n")); err == nil || !strings.HasPrefix(err.Error(), "in:2: the bytes do not fit") {
		t.Errorf("got %v", err)
	}
	var count atomic.Int64
	lines, err := readAll(Opener{Replaced: &count}, strings.NewReader("ab\xff\xffc\nd\n"))
	if err != nil || !slices.Equal(lines, []string{"ab\ufffd\ufffdc", "d"}) || count.Load() != 2 {
		t.Errorf("got %q, %v, %d replaced", lines, err, count.Load())
	}
}

func FuzzReader(f *testing.F) {
	f.Add("a\r\nb\u2028c")
	f.Add("\xff\xfea\x00\n\x00")
	for _, data := range packedForms(f) {
		f.Add(data)
	}
	f.Fuzz(func(t *testing.T, data string) {
		lines, _ := readAll(Opener{Replaced: new(atomic.Int64)}, strings.NewReader(data))
		for _, line := range lines {
			if !utf8.ValidString(line) || strings.ContainsAny(line, "\n"+strings.Join(falseLineEnds, "")) {
				t.Fatalf("unclean line %q", line)
			}
		}
	})
}

func TestUnended(t *testing.T) {
	for text, want := range map[string]bool{"a\nb": true, "a\nb\n": false} {
		in := FromString("in", text)
		if _, err := in.Drain(); err != nil || in.Unended(0) || in.Unended(1) != want {
			t.Errorf("%q: %v, %v", text, in.Unended(1), err)
		}
	}
}
