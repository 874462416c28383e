package xliff

import (
	"os"
	"os/exec"
	"strings"
	"testing"

	"phrasepipe/common/format/inplace"
	"phrasepipe/common/format/xmltext"
	"phrasepipe/common/sys/stream"
	"phrasepipe/common/sys/testkit"
)

func fill(file string, translate func(string) string) (string, inplace.Report, error) {
	var out strings.Builder
	report, err := Fill(stream.FromString("xlf", file), &out, inplace.Options{TargetLang: "de"}, func(texts []string) ([]string, error) {
		for i, text := range texts {
			texts[i] = translate(text)
		}
		return texts, nil
	})
	return out.String(), report, err
}

var german = strings.NewReplacer("Open", "Öffne", "now", "€ & <jetzt>").Replace

const review = ` state="needs-review-translation" state-qualifier="mt-suggestion"`

// Lines that start with - are only in the input, and those with + only in the result.
const version1 = `<?xml version='1.0' encoding='UTF-8'?>
<!DOCTYPE xliff [<!ENTITY app "Acme">]>
<xliff xmlns="urn:oasis:names:tc:xliff:document:1.2" version='1.2'>
<file source-language="en" target-language="de-AT" original="a" datatype="po"><body>
 <trans-unit id="1"><!-- Open -->
  <source xml:space="preserve" xml:lang="en">Open <g id='1'>&app;</g> &#38; <ph id="2">Open</ph> now</source>
+  <target xml:space="preserve"` + review + `>Öffne <g id='1'>&app;</g> &#38; <ph id="2">Open</ph> € &amp; &lt;jetzt&gt;</target>
  <alt-trans><target>Auf</target></alt-trans>
 </trans-unit>
-<trans-unit id="2"><source><![CDATA[<b>Open</b>]]></source><target state='new' xml:lang="de" /></trans-unit>
+<trans-unit id="2"><source><![CDATA[<b>Open</b>]]></source><target state='needs-review-translation' xml:lang="de" state-qualifier="mt-suggestion" ><![CDATA[<b>Öffne</b>]]></target></trans-unit>
-<trans-unit id="3"><source>Open</source><target state="new">Open</target></trans-unit>
+<trans-unit id="3"><source>Open</source><target` + review + `>Öffne</target></trans-unit>
<trans-unit id="4"><source>Open</source><target>Open</target></trans-unit>
<group translate="no"><trans-unit id="5"><source>Open</source></trans-unit></group>
</body></file></xliff>
`

const version2 = `-<x:xliff xmlns:x="urn:oasis:names:tc:xliff:document:2.0" version="2.0" srcLang="en">
+<x:xliff xmlns:x="urn:oasis:names:tc:xliff:document:2.0" version="2.0" srcLang="en" trgLang="de">
<x:file id="f" translate="no"><x:unit id="0"><x:segment><x:source>Open</x:source></x:segment></x:unit>
<x:unit id="1" translate="yes">
-	<x:segment state="initial" id="s">
+	<x:segment state="translated" id="s" subState="phrasepipe:needs-review">
		<x:source>Open <x:mrk id="m" translate="no">Open</x:mrk></x:source>
+		<x:target>Öffne <x:mrk id="m" translate="no">Open</x:mrk></x:target>
	</x:segment><x:ignorable><x:source> </x:source></x:ignorable>
</x:unit></x:file></x:xliff>
`

func sides(diff string) (before, after string) {
	for line := range strings.Lines(diff) {
		if line[0] != '+' {
			before += strings.TrimPrefix(line, "-")
		}
		if line[0] != '-' {
			after += strings.TrimPrefix(line, "+")
		}
	}
	return before, after
}

func TestFillChangesNothingElse(t *testing.T) {
	latin1 := strings.NewReplacer("UTF-8", "ISO-8859-1", "Ö", "\xd6", "€", "&#x20AC;", "Auf", "\xc4uf").Replace(version1)
	for _, diff := range []string{version1, version2, latin1, strings.ReplaceAll(version1, "\n", "\r\n"), "\ufeff" + version1} {
		before, want := sides(diff)
		got, _, err := fill(before, german)
		if got != want || err != nil {
			t.Errorf("got %v and\n%s\nwant\n%s", err, got, want)
		}
		if again, report, _ := fill(got, german); again != got || report.Filled != 0 {
			t.Errorf("a second filling gave\n%s", again)
		}
	}
}

func unit(source string) string {
	return `<xliff><file target-language="de"><trans-unit><source>` + source + `</source></trans-unit></file></xliff>`
}

func TestFillChecksTags(t *testing.T) {
	const nested, codes = `<g id="1">a<g id="2">b</g></g>`, `<bpt id="1">[</bpt>a<ept id="1">]</ept>`
	for _, c := range []struct{ source, translation, want string }{
		{nested, `<g id="2">b</g><g id="1">a</g>`, `<g id="2">b</g><g id="1">a</g>`},
		{nested, `<g id="1">a</g>`, ""},
		{nested, `</g><g id="1"><g id="2">b</g>`, ""},
		{nested, nested + "</g>", ""},
		{codes, `<ept id="1"/>b<bpt id="1"/>`, `<bpt id="1">[</bpt>b<ept id="1">]</ept>`},
		{"a", "&nbsp;\x01]]>", "&amp;nbsp;]]&gt;"},
		{"<![CDATA[a]]>", "]]>&amp;", "]]&gt;&amp;amp;"},
		{"a", " ", ""},
	} {
		got, report, err := fill(unit(c.source), func(string) string { return c.translation })
		testkit.Check(t, err)
		if c.want == "" && (got != unit(c.source) || len(report.Left) != 1) || c.want != "" && !strings.Contains(got, review+">"+c.want+"</target>") {
			t.Errorf("%s gave %v and %s", c.translation, report, got)
		}
	}
}

func TestFillRefuses(t *testing.T) {
	for file, want := range map[string]string{
		strings.Replace(unit("a"), `"de"`, `"fr"`, 1): "translations into fr, not de",
		unit("&#1;"): "xlf:1: malformed XML",
		"<tmx/>":     "not an XLIFF file",
		"text":       "not an XLIFF file",
	} {
		if got, _, err := fill(file, german); got != "" || err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %q and %v, want %q", got, err, want)
		}
	}
}

func TestTranslateToolkitSeesWorkToReview(t *testing.T) {
	if _, err := exec.LookPath("xliff2po"); err != nil && os.Getenv("PHRASEPIPE_DATA") == "" {
		t.Skip("translate-toolkit is not installed")
	}
	before, _ := sides(version1)
	filled, _, err := fill(before, german)
	testkit.Check(t, err)
	po, err := exec.Command("xliff2po", "--progress=none", "--duplicates=msgctxt", testkit.WriteFile(t, "a.xlf", filled)).CombinedOutput()
	if err != nil || !strings.Contains(string(po), "#, fuzzy\nmsgid \"<b>Open</b>\"\nmsgstr \"<b>Öffne</b>\"") {
		t.Errorf("%v: %s", err, po)
	}
}

func FuzzFilledXLIFFIsWellFormed(f *testing.F) {
	for _, diff := range []string{version1, version2} {
		before, _ := sides(diff)
		f.Add(before, "<g>&")
	}
	f.Fuzz(func(t *testing.T, file, addition string) {
		filled, _, err := fill(file, func(text string) string { return text + addition })
		if err != nil {
			return
		}
		document, err := inplace.Decode("filled", []byte(filled), xmltext.Declared([]byte(filled)), stream.Opener{})
		if err == nil {
			err = Read(xmltext.Exact("filled", document.Text), func(*Segment) error { return nil })
		}
		if err != nil {
			t.Errorf("%v in\n%s", err, filled)
		}
	})
}
