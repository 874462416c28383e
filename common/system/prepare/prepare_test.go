package prepare

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"phrasepipe/common/format/corpus"
	"phrasepipe/common/sys/testkit"
	"phrasepipe/common/system"
)

func newWorker(t testing.TB, source, target string) *Worker {
	const casings = "file (9/9)\nnot (9/9)\nfound (9/9)\nthe (9/9)\nopen (9/10) Open (1)\nnew (9/10) New (1)\nwindow (9/10) Window (1)\nPDF (9/9)\nsave (9/9)\nas (9/9)\n"
	dir := t.TempDir()
	for name, content := range map[string]string{
		system.SourceCasings: casings, system.TargetCasings: casings, system.SourceSigns: "phrasepipe signs 1\n", system.TargetSigns: "phrasepipe signs 1\n",
	} {
		testkit.Check(t, os.WriteFile(filepath.Join(dir, name), []byte(content), 0o600))
	}
	manifest := &system.Manifest{Format: system.Format, Text: system.Text{SourceLang: source, TargetLang: target, Tokens: system.Reversible, Case: system.TrueCase}}
	text, err := Open(&system.System{Manifest: manifest, Dir: dir}, Formed)
	testkit.Check(t, err)
	return text.NewWorker()
}

func TestParts(t *testing.T) {
	w := newWorker(t, "en", "de")
	for text, want := range map[string]string{
		"  The file.  Not found!\n":             "  [the file ￭.]  [not found ￭!]\n",
		"FILE NOT FOUND":                        "[file not found]",
		"Open The New PDF Window":               "[open the new PDF window]",
		"Yes, Ann Window.":                      "[Yes ￭, Ann Window ￭.]",
		"New Window":                            "[new window]",
		"Save _As":                              "[save as]",
		"'%s:%d' not found in /tmp/x.":          "[&apos;￭ ⟦name⟧ ￭&apos; not found in ⟦name⟧ ￭.]",
		"  -o, --open  open the <b>file</b>":    "  -o, --open  [open the file]",
		"<p>The file</p><p>not <i>new</i></p>":  "<p>[the file]</p><p>[not new]</p>",
		"<b>The file. Not</b> found":            "<b>[the file ￭.] [not]</b> [found]",
		"<b>The file.</b> <i>Not found.</i>":    "[the file ￭.] [not found ￭.]",
		"<m><a>Open</a><a>New</a></m> the file": "<m>[open][new]</m> [the file]",
		"%s: 12":                                "%s: 12",
	} {
		parts, err := w.Parts(Source, text)
		testkit.Check(t, err)
		got := ""
		for _, part := range parts {
			if part.Sentence == nil {
				got += part.Raw
			} else {
				got += "[" + strings.Join(part.Sentence.Words(), " ") + "]"
			}
		}
		if got != want {
			t.Errorf("%q: got %q, want %q", text, got, want)
		}
	}
}

func TestRestore(t *testing.T) {
	const refused = ""
	for _, c := range []struct{ target, source, tokens, links, want string }{
		{"de", "Cannot open %s", "⟦name⟧ ist zu", "2-0", "%s ist zu"},
		{"de", "Open %s", "zu", "", refused},
		{"de", "Open %s", "⟦name⟧ ⟦name⟧", "1-0 1-1", refused},
		{"de", "Open it", "zu %￭ s", "", refused},
		{"de", "%d in %s", "⟦name⟧ hat ⟦number⟧", "0-2 2-0", refused},
		{"de", "%s in %s", "⟦name⟧ hat ⟦name⟧", "0-2 2-0", refused},
		{"de", "%1$s in {dir}", "⟦name⟧ hat ⟦name⟧", "0-2 2-0", "{dir} hat %1$s"},
		{"de", "the --all option", "die ⟦option⟧ ￭-￭ Option", "1-1", refused},
		{"de", "from 1 to 5", "1 ￭,￭ 5", "", refused},
		{"de", "A <b>red <i>file</i></b>.", "eine Datei in Rot ￭.", "0-0 1-3 2-1 2-4 3-4", "Eine <b><i>Datei</i> in Rot</b>."},
		{"de", "A <b>red</b> file", "eine Datei", "0-0 2-1", refused},
		{"de", "<b>red <x/></b> file", "rote Datei ⟦tag⟧", "0-0 2-1", "<b>rote Datei <x/></b>"},
		{"de", "<b>red</b> file", "rote &amp; Datei", "0-0 1-2", refused},
		{"de", "Save _As", "speichern als", "", "Speichern _als"},
		{"de", "&File", "Datei", "", "&Datei"},
		{"ja", "_File", "ファイル", "", "ファイル(_F)"},
		{"de", "FILE %s NOT FOUND", "keine Datei ⟦name⟧", "1-2", "KEINE DATEI %s"},
		{"de", "The file is NOT new", "die Datei ist nicht neu", "3-3", "Die Datei ist NICHT neu"},
		{"de", "not found", "nicht gefunden", "", "nicht gefunden"},
		{"en", "Open The New Window", "open the new window", "", "Open the new Window"},
		{"de", "Open The New Window", "neues Fenster öffnen", "", "Neues Fenster öffnen"},
		{"en", "OK, fine.", "okay ￭, fine ￭.", "0-0", "Okay, fine."},
		{"en", "Fine. and you?", "fine ￭. and you ￭?", "", "Fine. and you?"},
		{"nl", "Ice", "ijs", "", "IJs"},
		{"tr", "THE FILE", "iyi", "", "İYİ"},
	} {
		w := newWorker(t, "en", c.target)
		parts, err := w.Parts(Source, c.source)
		testkit.Check(t, err)
		links, err := corpus.ParseLinks(nil, []byte(c.links))
		testkit.Check(t, err)
		got, ok := w.Restore(parts[0].Sentence, Hypothesis{Tokens: c.tokens, Links: links})
		if ok != (c.want != refused) || ok && got != c.want {
			t.Errorf("%s as %s: got %q, %t; want %q", c.source, c.tokens, got, ok, c.want)
		}
	}
}

func TestIsFaithful(t *testing.T) {
	for rule, want := range map[string]bool{
		"[X,1] of [X,2]\t[X,2] [X,1]": true, "7 cats\t7 Katzen": true, "1,000\t1.000": true, "at 7 pm\tum 19 Uhr": true, "十 人\t10 people": true,
		"⟦name⟧￭ s\t⟦name⟧": true, "7\t19": false, "7\t19 Uhr": false, "at 7 [X,1]\tum 19 [X,1]": false, "have 7\thabe": false,
		"hours\t24 Stunden": false, "open ⟦name⟧\töffnen": false, "⟦name⟧\t⟦number⟧": false, "۷\t8": false, "a&#160;\tb": true,
	} {
		if source, target, _ := strings.Cut(rule, "\t"); IsFaithful([]byte(source), []byte(target)) != want {
			t.Errorf("%q: want %t", rule, want)
		}
	}
}

// The parts make up the text, and a decoder that copies every word loses no piece.
func FuzzCopyingLosesNothing(f *testing.F) {
	for _, text := range []string{" <b>Sa_ve</b> %s. THE <i>x<br/></i> &amp; y\n", "<a>b<c>d</a></c>e. F\tg", "これは<b>PC</b>です。次%d"} {
		f.Add(text)
	}
	w := newWorker(f, "en", "de")
	f.Fuzz(func(t *testing.T, text string) {
		for _, cut := range []func() ([]Part, error){
			func() ([]Part, error) { return w.Parts(Source, strings.ToValidUTF8(text, "")) },
			func() ([]Part, error) { return w.Fragments(strings.ToValidUTF8(text, "")) },
		} {
			parts, err := cut()
			testkit.Check(t, err)
			whole := ""
			for _, part := range parts {
				if whole += part.Raw; part.Sentence == nil {
					continue
				}
				h := Hypothesis{Tokens: strings.Join(part.Sentence.Words(), " ")}
				for i := range part.Sentence.Tokens {
					h.Links = append(h.Links, corpus.Link{Source: int32(i), Target: int32(i)})
				}
				restored, ok := w.Restore(part.Sentence, h)
				for _, token := range part.Sentence.Tokens {
					if ok && token.Protected && !strings.Contains(restored, token.Text) {
						t.Errorf("%q lacks %q", restored, token.Text)
					}
				}
			}
			if whole != strings.ToValidUTF8(text, "") {
				t.Errorf("the parts make %q", whole)
			}
		}
	})
}

func TestPairsAreSplitWhereTheirSentencesCorrespond(t *testing.T) {
	w := newWorker(t, "en", "de")
	for line, want := range map[string]string{
		"The file. Not found!|Save as. Not new!":             "the file ￭.|save as ￭. / not found ￭!|not new ￭!",
		"The file. Not found!|The file, not found!":          "the file ￭. not found ￭!|the file ￭, not found ￭!",
		"The file. Not found!|Save as. Not new!|Save as new": "the file ￭. not found ￭!|save as ￭. not new ￭!|save as new",
		"Not. The new file not found as the new window.|The new file not found as the new window. Not.": "not ￭. the new file not found as the new window ￭.|" +
			"the new file not found as the new window ￭. not ￭.",
		"12|The file": "|the file",
		"|":           "|",
	} {
		for _, whole := range []bool{false, true} {
			rows, err := w.ToTokenRows(Source, strings.Split(line, "|"), whole)
			testkit.Check(t, err)
			var got []string
			for _, row := range rows {
				got = append(got, strings.Join(row, "|"))
			}
			if whole && len(rows) != 1 || !whole && strings.Join(got, " / ") != want {
				t.Errorf("%q, whole %t: got %q", line, whole, got)
			}
		}
	}
}
