package testset

import (
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"

	"phrasepipe/common/format/langtag"
	"phrasepipe/common/sys/stream"
)

func read(o Options, text string) (References, error) {
	return o.Read(func(name string) (*stream.Reader, error) { return stream.FromString(name, text), nil }, []string{"ref"})
}

func dataset(documents string) string { return "<dataset>" + documents + "</dataset>" }

func TestReferences(t *testing.T) {
	const (
		twoTranslators = `<doc id="d"><ref translator="A"><seg id="2">a2</seg></ref><ref translator="B"><seg id="1">b1</seg><seg id="2">b2</seg></ref></doc>`
		twoLanguages   = `<doc id="d"><ref lang="en"><seg id="1">yes</seg></ref><ref lang="fr"><seg id="1">oui</seg></ref></doc>`
		nist           = `<refset><doc docid="d" sysid="A"><seg id=1>a</seg></doc><doc docid="d" sysid="B"><seg id=1>b</seg></doc></refset>`
	)
	for _, c := range []struct {
		options    Options
		text, want string // the sentences, translators and warnings, or else the error
	}{
		{Options{}, dataset(`<doc id="s" testsuite="idioms"><ref><seg id="1">no</seg></ref></doc><doc id="d"><ref><seg id="1">a</seg></ref></doc>`), `[["a"]] [] []`},
		{Options{}, dataset(`<doc><ref><seg id="1">a</seg></ref><supplemental type="x"><ref><seg id="1">no</seg></ref><seg id="2">no</seg></supplemental><note><seg>no</seg></note></doc>`), `[["a"]] [] []`},
		{Options{}, dataset(`<doc><ref><seg id="1">a &lt; <![CDATA[b &amp; </seg>]]><!-- no --></seg></ref></doc>`), `[["a < b &amp; </seg>"]] [] []`},
		{Options{}, dataset(`<doc id="d"><ref><seg id="1">a</seg><seg id="2"/></ref></doc><doc id="d"><ref><seg id="1">b</seg></ref></doc>`), `[["a"] ["b"]] [] []`},
		{Options{}, dataset(twoTranslators), `[["b1"] ["a2" "b2"]] [A B] [ref has references by the translators A, B`},
		{Options{Translator: []string{"B"}}, dataset(twoTranslators), `[["b1"] ["b2"]] [B] []`},
		{Options{Translator: []string{"A"}}, dataset(twoTranslators), `[[""] ["a2"]] [A] [ref has no reference by A for 1 of 2`},
		{Options{Translator: []string{"C"}}, dataset(twoTranslators), `ref: no reference is by the translator "C"; the file names A, B`},
		{Options{}, dataset(twoLanguages), `ref: the references are in several languages (en, fr)`},
		{Options{Language: langtag.Parse("fra")}, dataset(twoLanguages), `[["oui"]] [] []`},
		{Options{}, nist, `[["a" "b"]] [] []`},
		{Options{Translator: []string{"B"}}, nist, `[["b"]] [B] []`},
		{Options{Translator: []string{"B"}}, "a", "ref: plain text names no translators"},
		{Options{NumRefs: new(2)}, "a\tb\n\nc\t\n", `[["a" "b"] ["" ""] ["c" ""]] [] []`},
		{Options{NumRefs: new(2)}, "a\tb\tc\n", `[["a" "b\tc"]] [] [ref has tabs inside 1 of 1 references, and they were taken for spaces; if they separate references, pass --num-refs 3]`},
		{Options{NumRefs: new(1)}, "a\tb\n", `[["a\tb"]] [] []`},
		{Options{}, "a\tb\nc\nd\n", `[["a\tb"] ["c"] ["d"]] [] []`},
	} {
		r, err := read(c.options, c.text)
		got := fmt.Sprintf("%q %v %v", r.Sentences, r.Translators, r.Warnings)
		if err != nil {
			got = err.Error()
		}
		if !strings.HasPrefix(got, c.want) {
			t.Errorf("%s\ngave %s\nwant %s", c.text, got, c.want)
		}
	}
}

func FuzzMarkup(f *testing.F) {
	f.Add(`<refset><doc docid="a"><seg id=1>x &amp; y</seg><seg id='2'/></doc></refset>`)
	f.Add(`<dataset><doc id="a"><src><seg>x</seg></src><ref translator="A"><!-- <seg> --><seg><![CDATA[y]]></seg></ref></doc>`)
	f.Fuzz(func(t *testing.T, text string) {
		r, err := read(Options{}, "<dataset>"+text)
		if (err == nil) != (len(r.Sentences) > 0) || slices.ContainsFunc(r.Sentences, func(s []string) bool { return len(s) == 0 }) {
			t.Fatalf("%q, %v", r.Sentences, err)
		}
		if lines, _, sourceErr := (Options{}).Sentences(stream.FromString("ref", "<dataset>"+text), true); err == nil && sourceErr == nil && len(lines) != len(r.Sentences) {
			t.Errorf("%d sources for %d references", len(lines), len(r.Sentences))
		}
	})
}

func FuzzFrame(f *testing.F) {
	f.Add("<srcset>\n<DOC sysid=\"a\">\n<seg id=1>\nx\n</seg>\n</doc>\n</srcset>\n")
	f.Fuzz(func(t *testing.T, frame string) {
		var lines strings.Builder
		_, _ = CopySegments(stream.FromString("frame", frame), &lines)
		if count := strings.Count(lines.String(), "\n"); count > strings.Count(frame, "\n")+1 {
			t.Errorf("%d lines", count)
		}
		_ = Frame{}.Wrap(stream.FromString("frame", frame), stream.FromString("in", lines.String()), io.Discard)
	})
}
