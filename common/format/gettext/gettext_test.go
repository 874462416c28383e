package gettext

import (
	"os"
	"os/exec"
	"reflect"
	"slices"
	"strings"
	"testing"

	"phrasepipe/common/format/inplace"
	"phrasepipe/common/sys/stream"
	"phrasepipe/common/sys/testkit"
)

// shout stands for a translator that loses the newlines at the edges.
func shout(texts []string) ([]string, error) {
	for i, text := range texts {
		texts[i] = "¡" + strings.Trim(text, "\n")
	}
	return texts, nil
}

func fill(file, language string) (string, inplace.Report, error) {
	var out strings.Builder
	report, err := Fill(stream.FromString("po", file), &out, inplace.Options{TargetLang: language}, shout)
	return out.String(), report, err
}

// Lines that start with - are only in the input, and those with + only in the result.
const template = `# SOME DESCRIPTIVE TITLE.
#, fuzzy
msgid ""
msgstr ""
"Project-Id-Version: PACKAGE VERSION\n"
-"Language: \n"
+"Language: ru\n"
"MIME-Version: 1.0\n"
-"Content-Type: text/plain; charset=CHARSET\n"
+"Content-Type: text/plain; charset=UTF-8\n"
"Content-Transfer-Encoding: 8bit\n"
-"Plural-Forms: nplurals=INTEGER; plural=EXPRESSION;\n"
+"Plural-Forms: nplurals=3; plural=(n%10==1 && n%100!=11 ? 0 : n%10>=2 && n%10<=4 && (n%100<10 || n%100>=20) ? 1 : 2);\n"

#: main.c:1
+#, fuzzy
#| msgid "Before"
msgctxt "menu"
msgid ""
  "\nA \"b\"\tc\n"   "d\n"
-msgstr ""
+msgstr ""
+"\n"
+"¡A \"b\"\tc\n"
+"d\n"

-#, c-format
+#, fuzzy, c-format
msgid "One file"
msgid_plural "%d files"
-msgstr[0] ""
-msgstr[1] ""
+msgstr[0] "¡%d files"
+msgstr[1] "¡%d files"
+msgstr[2] "¡%d files"

#, fuzzy, c-format
msgid "%d day"
msgid_plural "%d days"
-msgstr[0] ""
+msgstr[0] "¡%d day"
msgstr[1]   "%d дня"
+msgstr[2] "¡%d days"

#, fuzzy
msgid "Old"
msgstr "Старый"

msgid "translator-credits"
msgstr ""

#~ msgid "Gone"
#~ msgstr ""
`

const oneFormOnly = `+msgid ""
+msgstr ""
+"Content-Type: text/plain; charset=UTF-8\n"
+"Language: ja\n"
+"Plural-Forms: nplurals=1; plural=0;\n"
+
+#, fuzzy
msgid "a day"
msgid_plural "days"
-msgstr[0] ""
-msgstr[1] ""
+msgstr[0] "¡days"
`

const latin1 = "msgid \"\"\n" + `-msgstr "Content-Type: text/plain; charset=ISO-8859-1"
+msgstr "Content-Type: text/plain; charset=ISO-8859-1"
+"\n"
+"Language: de\n"
` + "# gr\xfc\xdfe\n+#, fuzzy\nmsgid \"\xe9\"\n-msgstr \"\"\n+msgstr \"\xa1\xe9\"\n"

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

func inUTF16(text string) (data string) {
	for _, r := range "\ufeff" + text {
		data += string([]byte{byte(r >> 8), byte(r)})
	}
	return data
}

func TestFillChangesNothingElse(t *testing.T) {
	for language, diff := range map[string]string{"ru": template, "ja": oneFormOnly, "de": latin1} {
		for _, lineEnd := range []string{"\n", "\r\n"} {
			before, want := sides(strings.ReplaceAll(diff, "\n", lineEnd))
			got, _, err := fill(before, language)
			if got != want || err != nil {
				t.Errorf("got %v and\n%s\nwant\n%s", err, got, want)
			}
			if again, report, _ := fill(got, language); again != got || report.Filled != 0 {
				t.Errorf("a second filling gave\n%s", again)
			}
		}
	}
	before, want := sides(template)
	want = strings.Replace(want, "charset=UTF-8", "charset=CHARSET", 1)
	if got, report, err := fill(inUTF16(before), "ru"); got != inUTF16(want) || report.Filled != 3 || len(report.Left) != 1 {
		t.Errorf("UTF-16 gave %v, %v and %q", report, err, got)
	}
}

func TestFillSaysWhatItCannotDo(t *testing.T) {
	header := func(field string) string { return "msgid \"\"\nmsgstr \"" + field + "\\n\"\n" }
	file := header("Content-Type: text/plain; charset=KOI8-R") + "msgid \"a\"\nmsgstr \"\"\n"
	if got, report, _ := fill(file, "ru"); got != file || len(report.Left) != 1 || !strings.Contains(report.Left[0].String(), "po:3: left untranslated, because the file's charset") {
		t.Errorf("got %v and\n%s", report, got)
	}
	for file, want := range map[string]string{
		header("Language: fr"): "translations into fr, not ru",
		header("Plural-Forms: two") + "msgid \"a\"\nmsgid_plural \"b\"\nmsgstr[0] \"\"": "Plural-Forms \"two\" cannot be read",
		"Hello": "po:1: expected msgid",
	} {
		if got, _, err := fill(file, "ru"); got != "" || err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %q and %v, want %q", got, err, want)
		}
	}
}

// compile runs gettext's own msgfmt -c.
func compile(t *testing.T, file string, flags ...string) string {
	if _, err := exec.LookPath("msgfmt"); err != nil && os.Getenv("PHRASEPIPE_DATA") == "" {
		t.Skip("gettext is not installed")
	}
	var messages strings.Builder
	command := exec.Command("msgfmt", append(flags, "-c", "-o", "-", "-")...)
	command.Stdin, command.Stderr = strings.NewReader(file), &messages
	compiled, err := command.Output()
	if err != nil {
		t.Fatalf("msgfmt: %v: %s\n%s", err, &messages, file)
	}
	return string(compiled)
}

func TestMsgfmtAcceptsAFilledTemplate(t *testing.T) {
	before, _ := sides(template)
	before = strings.Replace(before, `"%d дня"`, `""`, 1)
	for language, forms := range map[string]int{"de": 2, "fr": 2, "zh_TW": 1, "pl": 3, "cs": 3, "lt": 3, "lv": 3, "ro": 3, "sl": 4, "ga": 5, "ara": 6, "he": 2, "is": 2, "gn": 2, "tgt": 2} {
		filled, _, err := fill(before, language)
		testkit.Check(t, err)
		catalog, err := ReadMO(stream.FromString("mo", compile(t, filled, "--use-fuzzy")), stream.Opener{})
		testkit.Check(t, err)
		if got := catalog.Plurals().Count; got != forms {
			t.Errorf("%s has %d forms, want %d", language, got, forms)
		}
	}
}

func TestMOHoldsWhatItsPOHolds(t *testing.T) {
	const file = `msgid ""
msgstr "Content-Type: text/plain; charset=ISO-8859-1\nPlural-Forms: nplurals=2; plural=n!=1;\n"
msgid "a"
msgid_plural "b"
msgstr[0] "` + "\xe4" + `"
msgstr[1] "c"
msgctxt "x"
msgid "y"
msgstr "z"
#, c-format
msgid "%<PRIu64> of %d"
msgstr "%<PRIu64> von %Id"
`
	want, err := ReadPO(stream.FromString("po", file), stream.Opener{})
	testkit.Check(t, err)
	for i := range want.Messages {
		want.Messages[i].place = place{}
	}
	for _, order := range []string{"big", "little"} {
		compiled := compile(t, file, "--endianness="+order)
		if got, err := ReadMO(stream.FromString("mo", compiled), stream.Opener{}); err != nil || !reflect.DeepEqual(got.Messages, want.Messages) {
			t.Errorf("got %v, %v", got, err)
		}
		for length := range len(compiled) {
			if _, err := ReadMO(stream.FromString("mo", compiled[:length]), stream.Opener{}); err == nil {
				t.Fatalf("read a file cut to %d of %d bytes", length, len(compiled))
			}
		}
	}
}

func TestPluralRulesFollowC(t *testing.T) {
	for rule, want := range map[string][]uint64{
		"n==1 ? 0 : n<3 == 1 ? 1 : 2": {1, 0, 1, 2},
		"!n || n%2 && n>=3":           {1, 0, 0, 1},
		"(8-n-2*2)/2":                 {2, 1, 1, 0},
	} {
		plurals, err := ParsePlurals("nplurals=3; plural=" + rule)
		testkit.Check(t, err)
		if got := []uint64{plurals.form(0), plurals.form(1), plurals.form(2), plurals.form(3)}; !slices.Equal(got, want) {
			t.Errorf("%s gave %v", rule, got)
		}
	}
}

func FuzzFilledPOKeepsItsMessages(f *testing.F) {
	for _, diff := range []string{template, oneFormOnly, latin1} {
		before, _ := sides(diff)
		f.Add(before)
	}
	f.Fuzz(func(t *testing.T, file string) {
		filled, _, err := fill(file, "ru")
		if err != nil {
			return
		}
		before, _ := ReadPO(stream.FromString("po", file), stream.Opener{})
		after, err := ReadPO(stream.FromString("po", filled), stream.Opener{})
		if err != nil || !slices.EqualFunc(before.Messages, after.Messages, func(a, b Message) bool {
			return a.ID == b.ID && (b.Fuzzy || slices.Equal(a.Translations, b.Translations)) && (a.Translations[0] == "" || a.Translations[0] == b.Translations[0])
		}) {
			t.Errorf("%v in\n%s", err, filled)
		}
	})
}

func FuzzMO(f *testing.F) {
	words := "\xde\x12\x04\x95\x01...\x01...\x30...\x30...........\x30...\x01...\x38...\x38...\x02...\x40...\x3c...\x40...\x01...\xff\xff\xff\xff"
	f.Add(strings.ReplaceAll(words, ".", "\x00"))
	f.Fuzz(func(t *testing.T, file string) {
		if catalog, err := ReadMO(stream.FromString("mo", file), stream.Opener{}); err == nil && catalog.Plurals().Count < 1 {
			t.Error("no plural forms")
		}
	})
}
