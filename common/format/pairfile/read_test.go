package pairfile

import (
	"encoding/csv"
	"fmt"
	"strings"
	"testing"
	"unicode/utf8"

	"pgregory.net/rapid"

	"phrasepipe/common/sys/stream"
)

func readAll(document string, options Options) (pairs, notes string, err error) {
	var out strings.Builder
	list, err := Copy(stream.FromString("file", document), &out, options)
	return out.String(), strings.Join(list, "\n"), err
}

// example wants pairs written as a|b; and its notes or its error must hold says.
type example struct {
	name, document string
	options        Options
	want, says     string
}

func check(t *testing.T, examples []example) {
	for _, e := range examples {
		pairs, notes, err := readAll(e.document, e.options)
		if err != nil {
			pairs, notes = "", "error: "+err.Error()
		}
		if got := strings.NewReplacer("\t", "|", "\n", ";").Replace(pairs); got != e.want || !strings.Contains(notes, e.says) || e.says == "" && notes != "" {
			t.Errorf("%s: got %q and %q, want %q and %q", e.name, got, notes, e.want, e.says)
		}
	}
}

func tuv(language, text string) string {
	return fmt.Sprintf(`<tuv xml:lang="%s"><seg>%s</seg></tuv>`, language, text)
}

func tmx(source string, variants ...string) string {
	return `<tmx><header srclang="` + source + `"/><body><tu>` + strings.Join(variants, "") + `</tu></body></tmx>`
}

func inUTF16(text string) (data string) {
	for _, r := range text {
		data += string([]byte{byte(r), byte(r >> 8)})
	}
	return data
}

func tmxExamples() []example {
	size := tmx("de", tuv("en", "size"), tuv("de", "Größe"))
	english := func(text string) string { return tmx("en", tuv("en", text), tuv("de", "x")) }
	keep, laughs := Options{KeepCodes: true}, `<!ENTITY e0 "ha">`
	for i := range 12 {
		laughs += fmt.Sprintf(`<!ENTITY e%d "%s">`, i+1, strings.Repeat(fmt.Sprintf("&e%d;", i), 10))
	}
	return []example{
		{name: "plain", document: size, want: "Größe|size;"},
		{name: "UTF-16", document: inUTF16("\ufeff" + `<?xml version="1.0" encoding="UTF-16"?>` + size), want: "Größe|size;"},
		{name: "UTF-16 without a mark", document: inUTF16(size), want: "Größe|size;"},
		{name: "UTF-16 in name only", document: `<?xml version="1.1" encoding="utf-16"?>` + size, want: "Größe|size;"},
		{name: "Latin-1", document: `<?xml version="1.0" encoding="ISO-8859-1"?>` + strings.Replace(size, "öß", "\xf6\xdf", 1), want: "Größe|size;"},
		{name: "two targets", document: tmx("en", tuv("en", "car"), tuv("de", "Auto"), tuv("de", "Wagen")), want: "car|Auto;car|Wagen;"},
		{name: "no seg", document: tmx("en", tuv("en", "car"), `<tuv lang="de"><note>new</note> Auto</tuv>`), want: "car|Auto;"},
		{name: "forbidden", document: english("a&#x1;b\x02c&#11;d<![CDATA[&#1;]]>"), want: "abc d&#1;|x;", says: "XML forbids them: 3"},
		{name: "surrogates", document: english("&#xD83D;&#56832;"), want: "😀|x;"},
		{name: "codes dropped", document: english("Open <ph>%s</ph> now"), want: "Open now|x;", says: "inline codes left out (--keep-codes keeps them): 1"},
		{name: "codes kept", document: english(`<bpt i="1">&lt;b></bpt>Open<ept i="1">&lt;/b></ept> <ph>%s</ph><ph x="2"/>`), options: keep, want: `<b>Open</b> %s<ph id="2"/>|x;`},
		{name: "breaks", document: english(`a<ph type="lb"/>b<ph>&lt;br /></ph>c<ut>{\line }</ut>d<ph>\n</ph>e`), options: keep, want: "a b c d e|x;"},
		{name: "the unit's source", document: strings.Replace(tmx("*all*", tuv("de", "ja"), tuv("en", "yes")), "<tu>", `<tu srclang="en">`, 1), want: "yes|ja;"},
		{name: "exact", document: tmx("en", tuv("en", "bus"), tuv("pt-BR", "ônibus"), tuv("pt", "autocarro")), options: Options{TargetLang: "pt"}, want: "bus|autocarro;", says: "closer match of the language: 1"},
		{name: "two scripts", document: tmx("zh", tuv("zh-TW", "車"), tuv("zh", "车")), options: Options{SourceLang: "zh", TargetLang: "zh-TW"}, want: "车|車;"},
		{name: "two scripts, guessed", document: tmx("zh", tuv("zh-TW", "車"), tuv("zh", "车")), want: "车|車;"},
		{name: "three letters", document: size, options: Options{SourceLang: "eng"}, want: "size|Größe;"},
		{name: "entity", document: `<!DOCTYPE tmx [<!ENTITY a "Ac&#109;e"><!ENTITY b '&a; &amp; Co'>]>` + english("&b;"), want: "Acme & Co|x;"},
		{name: "outside entity", document: `<!DOCTYPE tmx [<!ENTITY a SYSTEM "a.txt">]>` + english("&a;"), says: "file:1: the entity &a; cannot be read: it names another file"},
		{name: "nested entities", document: "<!DOCTYPE tmx [" + laughs + "]>" + english("&e12;"), says: "too much text"},
		{name: "repeated entity", document: "<!DOCTYPE tmx [" + laughs + "]>" + english(strings.Repeat("&e4;", 300)), says: "too much text"},
		{name: "circular entity", document: `<!DOCTYPE tmx [<!ENTITY a "&a;&a;">]>` + english("&a;"), says: "too much text"},
		{name: "other XML", document: `<?xml version="1.0"?><html>a,b</html>`, says: "error: file: not a TMX file"},
	}
}

func catalogExamples() []example {
	po := func(header, body string) string { return "# note\nmsgid \"\"\nmsgstr \"" + header + "\"\n\n" + body }
	message := func(id, translation string) string { return fmt.Sprintf("msgid %q\nmsgstr %q\n", id, translation) }
	german, yes := `Language: de\n`, message("Yes", "Ja")
	plural := "msgid \"a day\"\nmsgid_plural \"days\"\n"
	long := "This line is long enough to have been broken at"
	return []example{
		{name: "context", document: po(german, "msgctxt \"menu\"\n"+yes+message("Name: ", "Name:\t")), want: "Yes|Ja;Name: |Name:;"},
		{name: "reversed", document: po(german, yes), options: Options{SourceLang: "de", TargetLang: "en"}, want: "Ja|Yes;"},
		{name: "wrong language", document: po(german, yes), options: Options{SourceLang: "en", TargetLang: "fr"}, says: "error: file: the file has translations into de"},
		{name: "British is not the source", document: po(`Language: en_GB\n`, yes), options: Options{SourceLang: "en", TargetLang: "fr"}, says: "error"},
		{name: "fuzzy", document: po(german, "#, c-format, fuzzy\n"+yes+yes), want: "Yes|Ja;", says: "keeps them): 1"},
		{name: "fuzzy kept", document: "#, fuzzy\n" + yes, options: Options{KeepFuzzy: true}, want: "Yes|Ja;"},
		{name: "obsolete", document: "#, fuzzy\n#~ msgid \"No\"\n#~ msgstr \"Nein\"\n\n" + yes, want: "Yes|Ja;", says: "obsolete entries left out: 1"},
		{name: "untranslated", document: message("No", ""), says: "untranslated entries left out: 1"},
		{name: "credits", document: message("translator-credits", "A. N."), says: "translators' names"},
		{name: "the singular comes second", document: po(`Plural-Forms: nplurals=3; plural=n>1 ? 2 : n;\n`, plural+"msgstr[0] \"0\"\nmsgstr[1] \"1\"\nmsgstr[2] \"2\"\n"), want: "days|0;a day|1;days|2;"},
		{name: "one form", document: po(`Language: ja\n`, plural+"msgstr[0] \"日\"\n"), want: "a day|日;days|日;"},
		{name: "as many lines", document: message("One\nTwo\n", "Eins\nZwei\n"), want: "One|Eins;Two|Zwei;"},
		{name: "paragraphs", document: message("A\nB\n\nC", "a b\n\nc"), want: "A B|a b;C|c;"},
		{name: "wrapped", document: message(long+"\na word.\nEnd", "Eine\nZeile.\nEnde"), want: long + " a word.|Eine Zeile.;End|Ende;"},
		{name: "Shift JIS", document: po(`Content-Type: text/plain; charset=Shift_JIS\n`, "msgid \"table\"\nmsgstr \"\x95\x5c\"\n"), want: "table|表;"},
		{name: "escaped bytes", document: po(`Content-Type: text/plain; charset=ISO-8859-2\n`, "msgid \"\\x41\"\nmsgstr \"\\261\"\n"), want: "A|ą;"},
		{name: "wrong charset", document: po(german, "msgid \"a\"\nmsgstr \"\xe4\"\n"), says: "file:6: the bytes do not fit the encoding UTF-8"},
		{name: "cut short", document: yes + "msgid \"No\"\n", says: "file:3: expected msgstr"},
		{name: "damaged MO", document: "\xde\x12\x04\x95\x00\x00\x00\x00\xff\xff\xff\xff", says: "the MO file is damaged"},
	}
}

func xliffExamples() []example {
	part := func(language, units string) string {
		return `<file source-language="en" target-language="` + language + `"><body>` + units + `</body></file>`
	}
	unit := func(source, target string) string {
		return "<trans-unit><source>" + source + "</source>" + target + "</trans-unit>"
	}
	one := func(units string) string { return `<xliff version="1.2">` + part("de", units) + `</xliff>` }
	two := func(unit string) string {
		return `<xliff version="2.0" srcLang="en" trgLang="de"><file><unit>` + unit + `</unit></file></xliff>`
	}
	yes := unit("Yes", "<target>Ja</target><alt-trans><source>No</source><target>Nein</target></alt-trans>")
	both := "<xliff>" + part("de", yes) + part("fr", unit("Yes", "<target>Oui</target>")) + "</xliff>"
	marks := `<mrk mtype="seg" mid="1">A.</mrk> <mrk mtype="seg" mid="2">B.</mrk>`
	coded := `<source><pc id="1">A</pc> <ph id="2" dataRef="d"/></source><target><ph id="2" dataRef="d"/><ph id="3" subType="xlf:lb"/><pc id="1">a</pc></target>`
	coded = two(`<originalData><data id="d">%s</data></originalData><segment>` + coded + `</segment><ignorable><source>-</source></ignorable>`)
	return []example{
		{name: "plain", document: one(yes), want: "Yes|Ja;"},
		{name: "reversed", document: one(yes), options: Options{SourceLang: "de"}, want: "Ja|Yes;"},
		{name: "locked", document: one(`<group translate="no">` + yes + `</group>` + yes), want: "Yes|Ja;", says: `translate="no" left out: 1`},
		{name: "unfinished", document: one(unit("A", `<target state="needs-review-translation">a</target>`)), says: "fuzzy"},
		{name: "new copy", document: one(unit("A", `<target state="new">A</target>`) + unit("B", "")), says: "untranslated entries left out: 2"},
		{name: "sentences", document: one(unit("A. B.", "<seg-source>"+marks+"</seg-source><target>"+strings.ToLower(marks)+"</target>")), want: "A.|a.;B.|b.;"},
		{name: "several languages", document: both, says: "several languages (en de fr)"},
		{name: "one of several", document: both, options: Options{TargetLang: "fr"}, want: "Yes|Oui;", says: "other languages left out: 1"},
		{name: "none of several", document: both, options: Options{TargetLang: "it"}, says: "no unit has both languages"},
		{name: "codes dropped", document: coded, want: "A|a;", says: "keeps them): 4"},
		{name: "codes kept", document: coded, options: Options{KeepCodes: true}, want: `<pc id="1">A</pc> %s|%s <pc id="1">a</pc>;`},
	}
}

func tableExamples() []example {
	const header = "left out the header row"
	return []example{
		{name: "empty"},
		{name: "commas", document: "en,de\r\n\"Yes, \"\"Sir\"\"\",Ja\r\n\"a\r\nb\",c\r\n5\" disk,Platte\r\n", want: `Yes, "Sir"|Ja;a b|c;5" disk|Platte;`, says: header},
		{name: "semicolons", document: "Yes, Sir;Ja, Herr\nNo, Sir;Nein\n", want: "Yes, Sir|Ja, Herr;No, Sir|Nein;"},
		{name: "padded", document: "en, de\na, b\n", want: "a|b;", says: header},
		{name: "named separator", document: "sep=:\nen:de\na:b\n", want: "a|b;", says: header},
		{name: "title and key", document: "Our terms,,\n\nid,English,Deutsch\n1,cat,Katze\n2,dog,\n", options: Options{SourceLang: "de"}, want: "Katze|cat;", says: "rows with an empty side left out: 1"},
		{name: "roles", document: "Translation;Note;Source text\nKatze;pet;cat\n", want: "cat|Katze;", says: "other columns left out: 1"},
		{name: "regions", document: "English (UK),Text (pt-BR)\nbus,ônibus\n", options: Options{SourceLang: "pt", TargetLang: "en"}, want: "ônibus|bus;", says: header},
		{name: "three languages", document: "en,de,fr\na,b,c\n", says: "several languages (en de fr)"},
		{name: "two of three", document: "en,de,fr\na,b,c\n", options: Options{TargetLang: "fr"}, want: "a|c;", says: header},
		{name: "other languages", document: "en,de\na,b\n", options: Options{TargetLang: "fr"}, says: "the header names other languages"},
		{name: "words like codes", document: "the\tdie\ncat\tKatze\n", want: "the|die;cat|Katze;"},
		{name: "a language's name", document: "German\tDeutsch\n", want: "German|Deutsch;"},
		{name: "no header", document: "no\tnn\n", options: Options{Header: NoHeader}, want: "no|nn;"},
		{name: "any header", document: "ours,theirs\na,b\n", options: Options{Header: HasHeader}, want: "a|b;", says: header},
		{name: "three columns", document: "1\ta\tb\n", says: "choose the source and the target with --column"},
		{name: "columns", document: "1\ta\tb\n", options: Options{Columns: []int{3, 2}}, want: "b|a;", says: "other columns"},
		{name: "quotations", document: "\"Yes\"\t„Ja“\n\"Go on\t„Weiter\nnow\"\tjetzt“\n", want: `"Yes"|„Ja“;"Go on|„Weiter;now"|jetzt“;`},
		{name: "a sheet with tabs", document: inUTF16("\ufeff\"a\nb\"\tc\r\n\"\"\"d\"\"\"\te\r\n"), want: `a b|c;"d"|e;`},
		{name: "bars", document: "a, b ||| c, d\n", want: "a, b|c, d;"},
		{name: "prose", document: "Hello, world.\nWell, well.\n", says: "give either one TMX file or two text files"},
		{name: "a stray comma", document: "a,b\nc,d\ne, f,g\n", says: "file:3: the row has more cells"},
		{name: "an open quote", document: "en,de\na,b\n\"c,d\ne,f\n", says: "file:3: a cell opens with a quote that is never closed"},
	}
}

func TestTMX(t *testing.T)      { check(t, tmxExamples()) }
func TestCatalogs(t *testing.T) { check(t, catalogExamples()) }
func TestXLIFF(t *testing.T)    { check(t, xliffExamples()) }
func TestTables(t *testing.T)   { check(t, tableExamples()) }

func TestReadsWhatACSVWriterWrites(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var file, want strings.Builder
		writer := csv.NewWriter(&file)
		writer.Comma, writer.UseCRLF = rapid.SampledFrom([]rune{',', ';'}).Draw(t, "separator"), rapid.Bool().Draw(t, "CRLF")
		_ = writer.Write([]string{"en", "de"})
		for _, row := range rapid.SliceOf(rapid.SliceOfN(rapid.StringMatching(`["a,;][ä ,;"\n\t]{0,6}["a,;]`), 2, 2)).Draw(t, "rows") {
			_ = writer.Write(row)
			want.WriteString(onOneLine(row[0]) + "\t" + onOneLine(row[1]) + "\n")
		}
		writer.Flush()
		if got, _, err := readAll(file.String(), Options{}); got != want.String() || err != nil {
			t.Fatalf("%q gave %q, %v", file.String(), got, err)
		}
	})
}

func fuzzGivesTwoColumns(f *testing.F, examples []example) {
	for _, e := range examples {
		f.Add(e.document, e.options.KeepCodes)
	}
	f.Fuzz(func(t *testing.T, document string, keepCodes bool) {
		pairs, _, _ := readAll(document, Options{KeepCodes: keepCodes})
		for line := range strings.Lines(pairs) {
			if strings.Count(line, "\t") != 1 || !utf8.ValidString(line) {
				t.Errorf("not a pair: %q", line)
			}
		}
	})
}

func FuzzTMXGivesTwoColumns(f *testing.F)     { fuzzGivesTwoColumns(f, tmxExamples()) }
func FuzzCatalogGivesTwoColumns(f *testing.F) { fuzzGivesTwoColumns(f, catalogExamples()) }
func FuzzXLIFFGivesTwoColumns(f *testing.F)   { fuzzGivesTwoColumns(f, xliffExamples()) }
func FuzzTableGivesTwoColumns(f *testing.F)   { fuzzGivesTwoColumns(f, tableExamples()) }
