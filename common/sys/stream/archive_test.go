package stream

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"io"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/pierrec/lz4/v4"
	"github.com/ulikunitz/xz/lzma"
)

const sample = "one two\nthree\n"

// packed is what pack writes.
func packed(pack func(io.Writer) io.Closer) string {
	var data bytes.Buffer
	if err := pack(&data).Close(); err != nil {
		panic(err)
	}
	return data.String()
}

func tarOf(names ...string) string {
	return packed(func(w io.Writer) io.Closer {
		archive := tar.NewWriter(w)
		_ = archive.WriteHeader(&tar.Header{Name: "corpus/", Typeflag: tar.TypeDir})
		for _, name := range names {
			_ = archive.WriteHeader(&tar.Header{Name: name, Size: int64(len(sample))})
			_, _ = io.WriteString(archive, sample)
		}
		return archive
	})
}

func zipOf(names ...string) string {
	return packed(func(w io.Writer) io.Closer {
		archive := zip.NewWriter(w)
		_, _ = archive.Create("corpus/")
		for _, name := range names {
			member, _ := archive.Create(name)
			_, _ = io.WriteString(member, sample)
		}
		return archive
	})
}

func packedForms(t testing.TB) map[string]string {
	const skippable = "\x5e\x2a\x4d\x18\x03\x00\x00\x00abc"
	gz, zst, lz := compress(t, codecs[0], sample), compress(t, codecs[1], sample), compress(t, codecs[3], sample)
	return map[string]string{
		"tar":            tarOf("corpus/._a", "corpus/"+strings.Repeat("é", 80)),
		"tar.gz":         compress(t, codecs[0], tarOf("a")),
		"zip":            zipOf("a", "__MACOSX/._a"),
		"gzip twice":     compress(t, codecs[0], gz),
		"padded gzip":    compress(t, codecs[0], sample[:5]) + "\x00\x00" + compress(t, codecs[0], sample[5:]) + "\x00\x00\x00",
		"skippable zstd": skippable + skippable + zst + skippable,
		"skippable lz4":  skippable + lz + skippable + compress(t, codecs[3], "") + skippable,
		"legacy lz4": packed(func(w io.Writer) io.Closer {
			legacy := lz4.NewWriter(w)
			_ = legacy.Apply(lz4.LegacyOption(true))
			_, _ = io.WriteString(legacy, sample)
			return legacy
		}),
		"lzma": packed(func(w io.Writer) io.Closer {
			alone, _ := lzma.NewWriter(w)
			_, _ = io.WriteString(alone, sample)
			return alone
		}),
	}
}

func TestArchivesAndRareCompression(t *testing.T) {
	for name, data := range packedForms(t) {
		for _, source := range []io.Reader{strings.NewReader(data), iotest.OneByteReader(strings.NewReader(data))} {
			if lines, err := readAll(Opener{}, source); err != nil || strings.Join(lines, "\n")+"\n" != sample {
				t.Errorf("%s: got %q, %v", name, lines, err)
			}
		}
		cut := data[:len(data)-5]
		if name == "tar" {
			cut = data[:strings.LastIndex(data, "three")]
		}
		if _, err := readAll(Opener{}, strings.NewReader(cut)); err == nil || !strings.Contains(err.Error(), "truncated") {
			t.Errorf("%s cut short: got %v", name, err)
		}
	}
}

func TestWhatMustBeUnpackedSaysHow(t *testing.T) {
	for data, want := range map[string]string{
		compress(t, codecs[0], tarOf("a.de", "a.en")): `several files ("a.de", "a.en", …); unpack the one that you need: tar`,
		zipOf("a.de", "a.en"):                         "unzip -p",
		zipOf("[Content_Types].xml", "sheet.xml"):     "CSV",
		tarOf():                                 "no file",
		zipOf():                                 "no file",
		compress(t, codecs[0], sample) + "more": "gzip -dc",
		"7z\xbc\xaf\x27\x1c\x00\x04":            "7z x",
	} {
		if _, err := readAll(Opener{}, strings.NewReader(data)); err == nil || !strings.Contains(err.Error(), want) || strings.Contains(err.Error(), "damaged") {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestTextThatResemblesPackedData(t *testing.T) {
	for _, line := range []string{"BZh91AY&SY", "BZh91AY&SY is a word", "BZh91AY&SY für", "PK", "]", strings.Repeat("x", 257) + "ustar" + strings.Repeat(" ", 300)} {
		if got, err := readAll(Opener{}, strings.NewReader(line+"\n")); err != nil || !slices.Equal(got, []string{line}) {
			t.Errorf("%q: got %q, %v", line, got, err)
		}
	}
}
