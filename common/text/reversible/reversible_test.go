package reversible

import (
	"bytes"
	"io/fs"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"unicode"
	"unicode/utf8"

	"github.com/clipperhouse/uax29/v2/graphemes"
	"golang.org/x/text/unicode/norm"
	"pgregory.net/rapid"

	"phrasepipe/common/sys/stream"
	"phrasepipe/common/sys/testkit"
	"phrasepipe/common/text/joining"
	"phrasepipe/common/text/tokenize"
)

func TestTokens(t *testing.T) {
	for _, c := range []struct {
		language   tokenize.Language
		line, want string
	}{
		{"en", `He said: ("Well, no...") -- twice.`, `He said ￭: (￭ "￭ Well ￭, no ￭... ￭" ￭) -- twice ￭.`},
		{"en", "It’s O'Neil's dogs' toy", "It ￭’s O'Neil ￭'s dogs ￭' toy"},
		{"en", "Mr. Lee paid $1,000.50 at 10:30 p.m. on 2020-01-05, No. 5.", "Mr. Lee paid $￭ 1,000.50 at 10:30 p.m. on 2020-01-05 ￭, No. 5 ￭."},
		{"en", `It ends. so does a.txt. At 9 p.m."`, `It ends ￭. so does a.txt ￭. At 9 p.m ￭. ￭"`},
		{"en", `5'11" tall, well-known and/or f(x)`, `5'11 ￭" tall ￭, well ￭-￭ known and ￭/￭ or f ￭(￭ x ￭)`},
		{"en", " a  b\tc\u00a0d ", "￭&#32;￭ a ￭&#32;&#32;￭ b ￭&#9;￭ c ￭&#160;￭ d ￭&#32;￭"},
		{"en", "a￭ ￭ \ufeff &amp;", "a ￭&#65517; &#65517; &#65279; &￭ amp ￭;"},
		{"en", "👨‍👩‍👧👍🏽 🇩🇪🇫🇷", "👨‍👩‍👧 ￭👍🏽 🇩🇪 ￭🇫🇷"},
		{"de", "Am 3. Mai geht's z.B. um Sil\u00adben\u200btren\u00adnung", "Am 3. Mai geht ￭'s z.B. um Sil&#173;ben&#8203;tren&#173;nung"},
		{"fr", "« L'eau qu’il boit »", "« L'￭ eau qu’￭ il boit »"},
		{"ca", "L'àvia porta'l al col·legi", "L'￭ àvia porta ￭'l al col·legi"},
		{"cy", "Mae'r ci", "Mae ￭'r ci"},
		{"mt", "m'hemmx", "m'￭ hemmx"},
		{"nl", "'s Avonds 'nee' auto's", "'s Avonds '￭ nee ￭' auto ￭'s"},
		{"tr", "Fiyat %15 Ankara'dan", "Fiyat %￭ 15 Ankara ￭'dan"},
		{"fi", "EU:n syy:Ei", "EU:n syy ￭:￭ Ei"},
		{"gn", "Mba'éichapa?", "Mba'éichapa ￭?"},
		{"hch", "'a+xi pep+, m+'+ '+k+", "'a+xi pep+ ￭, m+'+ '+k+"},
		{"am", "ሰላም ነው።", "ሰላም ነው ￭።"},
		{"hi", "यह घर है।", "यह घर है ￭।"},
		{"hy", "Ինչպե՞ս ես։", "Ինչպե՞ս ես ￭։"},
		{"en", "\u0d4e's", "\u0d4e's"}, // a letter that binds what follows
		{"he", `ג'ירפה צה"ל`, `ג'ירפה צה"ל`},
		{"fa", "۳٫۵ می\u200cروم", "۳٫۵ می\u200cروم"},
		{"ko", "NASA(나사)가", "NASA ￭(￭ 나사 ￭)￭ 가"},
		{"bo", "བཀྲ་ཤིས།", "བཀྲ་ ཤིས ￭།"},
		{"km", "សួស្តី។", "សួ ស្តី ￭។"},
		{"my", "မြန်မာစာ။", "မြန် မာ စာ ￭။"},
		{"th", "เขาไปกัน 5 คน", "เขา ไป กัน 5 ค น"},
		{"zh", "我有3个iPhone，你 呢？", "我 有 3 个 ￭ iPhone ， 你 ￭&#32;￭ 呢 ？"},
		{"zh", "ﾞ 3 A", "ﾞ ￭&#32;￭ 3 A"},
		{"ja", "これは PC です。", "これ は PC です 。"},
	} {
		got := New(Options{Language: c.language, NoEscape: true}).Append(nil, []byte(c.line))
		if string(got) != c.want {
			t.Errorf("%s: %q gave\n%s, want\n%s", c.language, c.line, got, c.want)
		}
		if back := joining.AppendText(nil, got); string(back) != c.line {
			t.Errorf("%q came back as %q", c.line, back)
		}
	}
}

func TestSpans(t *testing.T) {
	line := "e\u0301 (%s) x%d%d a <e\u0301 b>, 年%s"
	var spans []Span
	for from := 0; strings.ContainsAny(line[from:], "%<"); {
		start := from + strings.IndexAny(line[from:], "%<")
		span := Span{Start: start, End: start + 2, Name: "PH"}
		if line[start] == '<' {
			span = Span{Start: start, End: strings.Index(line, ">") + 1}
		}
		spans, from = append(spans, span), span.End
	}
	const want = "é (￭ PH ￭) x ￭PH ￭PH a &lt;e\u0301&#32;b&gt; ￭, 年 ￭PH"
	if got := New(Options{}).Append(nil, []byte(line), spans...); string(got) != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

// check tests every promise on one line.
func check(t interface{ Fatalf(string, ...any) }, tokenizer *Tokenizer, line string, spans ...Span) {
	tokens := tokenizer.Append(nil, []byte(line), spans...)
	back := string(joining.AppendText(nil, tokens))
	if back != line && (norm.NFC.IsNormalString(line) || norm.NFC.String(back) != norm.NFC.String(line)) {
		t.Fatalf("%q came back as %q from %q", line, back, tokens)
	}
	if bytes.ContainsFunc(tokens, func(r rune) bool { return r != ' ' && unicode.IsSpace(r) || unicode.IsControl(r) || r == '\ufeff' }) ||
		!tokenizer.options.NoEscape && bytes.ContainsAny(tokens, `|<>[]'"`) {
		t.Fatalf("%q gave the unsafe %q", line, tokens)
	}
	if lower := joining.AppendText(nil, bytes.ToLower(tokens)); string(lower) != strings.ToLower(back) {
		t.Fatalf("%q, lowercased as tokens, came back as %q", line, lower)
	}
	text, cut := tokenizer.Cut([]byte(line), spans...)
	var spelt []string
	for _, token := range cut {
		spelt = append(spelt, string(tokenizer.AppendToken(nil, token)))
	}
	if !slices.Equal(spelt, strings.Fields(string(tokens))) || strings.Join(spelt, " ") != string(tokens) {
		t.Fatalf("%q: Cut gave %q, but Append %q", line, spelt, tokens)
	}
	for clusters := graphemes.FromBytes(text); len(spans) == 0 && clusters.Next(); {
		isInside := func(token Token) bool { return clusters.Start() < token.Start && token.Start < clusters.End() }
		if !bytes.ContainsFunc(clusters.Value(), unicode.IsSpace) && slices.ContainsFunc(cut, isInside) {
			t.Fatalf("%+q: the cluster %+q was cut", line, clusters.Value())
		}
	}
}

func someTokenizers() (tokenizers []*Tokenizer) {
	for i, language := range []tokenize.Language{"en", "ca", "nl", "hch", "zh", "de"} {
		tokenizers = append(tokenizers, New(Options{Language: language, NoEscape: i%2 == 1}))
	}
	return tokenizers
}

func TestAnyTextComesBack(t *testing.T) {
	tokenizers := someTokenizers()
	awkward := rapid.RuneFrom([]rune("   \t\n..,,''-+(\"&#;39aaAsst￭\u00a0\u00ad\u200d\u200b\u0301\u0338\u0600\u0d4e" +
		"😀🏽🇩ℹ\ufe0fक्ष漢かﾞ。Ａ１เกาำั្ក္်ཀ་\u1100\u1161\U00010041"))
	character := rapid.OneOf(awkward, awkward, awkward, rapid.Rune(), rapid.Map(rapid.Int32Range(0, 0xd7ff), func(r int32) rune { return r }))
	rapid.Check(t, func(t *rapid.T) {
		for range 20 {
			tokenizer := tokenizers[rapid.IntRange(0, len(tokenizers)-1).Draw(t, "tokenizer")]
			parts := rapid.SliceOfN(rapid.StringOfN(character, 0, 8, -1), 3, 3).Draw(t, "parts")
			line := strings.Join(parts, "")
			check(t, tokenizer, line)
			check(t, tokenizer, line, Span{Start: len(parts[0]), End: len(parts[0]) + len(parts[1])})
		}
	})
}

func TestNormalizingLosesNothing(t *testing.T) {
	tokenizer := New(Options{})
	for line, want := range map[string]string{
		"cafe\u0301": "café", "\U00010041\u0300": "\U00010041\u0300",
		"x" + strings.Repeat("\u0301", 40): "x" + strings.Repeat("\u0301", 40),
	} {
		if got := tokenizer.Append(nil, []byte(line)); string(got) != want {
			t.Errorf("%+q gave %+q", line, got)
		}
	}
}

func FuzzRoundTrip(f *testing.F) {
	f.Add("l'eau, \"Mr. X\"  3.5\t漢字 ￭ 👍🏽 เขา", uint8(0))
	tokenizers := someTokenizers()
	f.Fuzz(func(t *testing.T, line string, which uint8) {
		if utf8.ValidString(line) && len(line) < 60 {
			check(t, tokenizers[int(which)%len(tokenizers)], line)
		}
	})
}

// Kyoto's training set is left out, and kagome kept to the small files, for time.
func TestCorporaComeBack(t *testing.T) {
	lines := 0
	testkit.Check(t, filepath.WalkDir(testkit.Data(t, "corpora"), func(path string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() || strings.HasSuffix(path, ".xz") || strings.HasSuffix(path, ".plf") {
			return err
		}
		language := tokenize.LanguageOf(strings.TrimPrefix(filepath.Ext(strings.TrimSuffix(path, ".gz")), "."))
		if strings.HasSuffix(path, "train.ja") {
			language = "zh"
		}
		tokenizer := New(Options{Language: language})
		var tokens, back []byte
		return testkit.Open(t, path).Each(func(line []byte) error {
			tokens = tokenizer.Append(tokens[:0], line)
			if back, lines = joining.AppendText(back[:0], tokens), lines+1; !bytes.Equal(back, line) && !bytes.Equal(back, norm.NFC.Bytes(line)) {
				t.Errorf("%s: %q came back as %q", path, line, back)
			}
			return nil
		})
	}))
	if lines < 400000 {
		t.Errorf("only %d lines were read", lines)
	}
}

func TestLearnedSigns(t *testing.T) {
	for _, c := range []struct {
		path     string
		language tokenize.Language
		want     string
	}{
		{"americas/hch/train.hch.gz", "l1", "'\tinside starts\n+\tinside starts ends\n"},
		{"americas/gn/train.gn.gz", "en", "'\tinside\n’\tinside\n"},
		{"americas/gn/train.es.gz", "es", ""},
		{"chat/train.en", "l1", "'\tinside before-suffix\n"},
		{"chat/train.en", "en", ""},
		{"catalogs/train.de.gz", "de", ""},
		{"tagged/train.de.gz", "de", ""},
	} {
		learner := Learner{Language: c.language}
		testkit.Check(t, testkit.Open(t, testkit.Data(t, "corpora/"+c.path)).Each(func(line []byte) error { learner.Add(line); return nil }))
		var stored strings.Builder
		testkit.Check(t, learner.Signs().Write(&stored))
		if got := strings.TrimPrefix(stored.String(), signsHeader+"\n"); got != c.want {
			t.Errorf("%s taught %q, want %q", c.path, got, c.want)
		}
	}
}

func TestLettersAreToldFromClitics(t *testing.T) {
	var learner Learner
	pieces := strings.Fields("ka ti mu ne ro sa wi ya pe ho lu xe")
	for _, a := range pieces {
		for _, b := range pieces {
			learner.Add([]byte(a + "+" + b + ", l'" + a + b + " (" + a + b + "’s) " + a + "=1"))
		}
	}
	got := New(Options{Signs: learner.Signs(), NoEscape: true}).Append(nil, []byte("+a+b+ d'ici it’s a=b"))
	if want := "+a+b+ d'￭ ici it ￭’s a ￭=￭ b"; string(got) != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func FuzzSignsAreStored(f *testing.F) {
	f.Add(signsHeader + "\n+\tinside ends\n'\n￭ starts\n& inside starts ends\n; inside ends\n# inside\n")
	f.Fuzz(func(t *testing.T, text string) {
		signs, err := ReadSigns(stream.FromString("signs", text))
		if err != nil {
			return
		}
		var stored strings.Builder
		testkit.Check(t, signs.Write(&stored))
		again, err := ReadSigns(stream.FromString("signs", stored.String()))
		testkit.Check(t, err)
		for r, use := range signs {
			if again[r] != use {
				t.Errorf("%c was %d and is %d", r, use, again[r])
			}
			check(t, New(Options{Signs: signs, NoEscape: true}), strings.ReplaceAll("_a_b_ 漢_c_ _ &amp; a&#39;", "_", string(r)))
		}
	})
}
