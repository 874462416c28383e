package tokenize

import (
	"math/rand/v2"
	"regexp"
	"strings"
	"testing"
	"unicode/utf8"

	"phrasepipe/common/sys/stream"
	"phrasepipe/common/sys/testkit"
)

func tokenize(t *testing.T, tokenizer *Tokenizer, line string) string {
	t.Helper()
	tokens, err := tokenizer.Append(nil, []byte(line))
	testkit.Check(t, err)
	return string(tokens)
}

func TestTokens(t *testing.T) {
	for _, c := range []struct {
		language   Language
		line, want string
	}{
		{"en", "Mr. Lee's 1,200.50 (U.S. dollars)... No. 5, no. Yes.", "Mr. Lee 's 1,200.50 ( U.S. dollars ) ... No. 5 , no . Yes ."},
		{"en", "'Tis rock'n'roll, the 90's, for dogs'", "'Tis rock 'n'roll , the 90 's , for dogs'"},
		{"en", "He said 'no.'", "He said ' no . ' "},
		{"en", "DOTMULTI 10\u00a0km\x01\t!", "DOTMULTI 10 km !"},
		{"en", " \t", " \t"},
		{"en", "\u00a0", ""},
		{"de", "Am 3. Mai geht's um 1990. Gut", "Am 3. Mai geht ' s um 1990 . Gut"},
		{"fr", "L'eau de M. Roy", "L' eau de M. Roy"},
		{"fi", "EU:n syy: Ei", "EU:n syy : Ei"},
		{"ca", "el col·legi", "el col·legi"},
		{"ru", "А. С. Пушкин, ул. Мира.", "А. С. Пушкин , ул. Мира ."},
		{"hi", "नमस्ते दुनिया।", "नमस्ते दुनिया ।"},
		{"ta", "தமிழ் மொழி.", "தமிழ் மொழி ."},
		{"ja", "葛\U000E0100飾!\U000E0100", "葛\U000E0100飾 !\U000E0100"},
		{"fa", "می\u200cروم", "می\u200cروم"},
		{"fr", "cafe\u0301❤\ufe0f!", "café ❤\ufe0f !"},
	} {
		if got := tokenize(t, NewTokenizer(TokenizerOptions{Language: c.language, NoEscape: true}), c.line); got != c.want {
			t.Errorf("%s: %q gave %q, want %q", c.language, c.line, got, c.want)
		}
	}
}

// The rules as regular expressions, for English text without dots.
func TestPassesAgreeWithRegularExpressions(t *testing.T) {
	passes := [][2]string{
		{`^ +| +$`, ``}, {` +`, ` `},
		{`([^\pL\d ',-])`, ` $1 `},
		{`(\PN),`, `$1 , `}, {`,(\PN)`, ` , $1`}, {`(\pN),$`, `$1 ,`},
		{`(\PL)'(\PL)`, `$1 ' $2`}, {`([^\pL\pN])'(\pL)`, `$1 ' $2`}, {`(\pL)'(\PL)`, `$1 ' $2`},
		{`(\pL)'(\pL)`, `$1 '$2`}, {`(\pN)'s`, `$1 's`},
		{`^ +| +$`, ``}, {` +`, ` `},
	}
	var patterns []*regexp.Regexp
	for _, pass := range passes {
		patterns = append(patterns, regexp.MustCompile(pass[0]))
	}
	tokenizer, random := NewTokenizer(TokenizerOptions{Language: "en", NoEscape: true}), rand.New(rand.NewPCG(1, 2))
	alphabet := []rune("sЯ5½'',, -(")
	for range 5000 {
		line := make([]rune, 1+random.IntN(10))
		for i := range line {
			line[i] = alphabet[random.IntN(len(alphabet))]
		}
		want := string(line)
		for i, pattern := range patterns {
			want = pattern.ReplaceAllString(want, passes[i][1])
		}
		if got := tokenize(t, tokenizer, string(line)); got != want && want != "" {
			t.Fatalf("%q gave %q, want %q", string(line), got, want)
		}
	}
}

func TestAgreementWithMoses(t *testing.T) {
	for _, language := range []Language{"cs", "de", "en", "fr", "ru"} {
		path := func(name string) string { return testkit.Data(t, "golden/text/"+name+"."+string(language)) }
		prefixes, err := stream.ReadFile(path("nonbreaking_prefix"), ReadAbbreviations)
		testkit.Check(t, err)
		agree := func(from, to string, share float64, convert func(string) string) {
			want, same := testkit.Lines(t, path(to)), 0.0
			for i, line := range testkit.Lines(t, path(from)) {
				if convert(line) == want[i] {
					same++
				}
			}
			if same < share*float64(len(want)) {
				t.Errorf("%s.%s: %g of %d lines agree, want a share of %g", to, language, same, len(want), share)
			}
		}
		given := NewTokenizer(TokenizerOptions{Language: language, Abbreviations: prefixes})
		builtIn := NewTokenizer(TokenizerOptions{Language: language})
		detokenizer := NewDetokenizer(DetokenizerOptions{Language: language})
		agree("raw", "tokenized", 1, func(line string) string { return tokenize(t, given, line) })
		agree("raw", "tokenized", 0.98, func(line string) string { return tokenize(t, builtIn, line) })
		agree("tokenized", "detokenized", 0.99, func(line string) string { return string(detokenizer.Append(nil, []byte(line))) })
	}
}

func TestTypographicRoundTrip(t *testing.T) {
	for language, lines := range map[Language][]string{
		"en": {
			`“It’s the boys’ ‘best’ and/or worst,” O’Neil said…`,
			`Don't pay $5 (or "more") at 10:30; write to me@example.org.`,
			`and so it ended."`, `See https://example.org/a_b for H&M, pages 3–5, at 20°C.`,
		},
		"de": {`„Geht's um 5 € und die »Klassik«-Reihe?“`, `Er sagte 'ja' und ‚nein‘.`},
		"fr": {`« L’eau d'ici ? » dit-il à 10:30 !`},
		"es": {`¿Dijo «sí»?`},
		"tr": {`Ankara'da ve İzmir'de.`},
		"sv": {`Hon sa ”hej” i EU:s namn.`},
		"hi": {`नमस्ते दुनिया।`},
		"ko": {`안녕 하세요.`},
		"ja": {`「New York」には、3回(夏)行った！`},
		"zh": {`他说：“我有3个iPhone……”`},
	} {
		tokenizer := NewTokenizer(TokenizerOptions{Language: language, AggressiveHyphens: true})
		detokenizer := NewDetokenizer(DetokenizerOptions{Language: language, Typographic: true})
		for _, line := range lines {
			if back := string(detokenizer.Append(nil, []byte(tokenize(t, tokenizer, line)))); back != line {
				t.Errorf("%s came back as %s", line, back)
			}
		}
	}
}

func FuzzOnlySpacesChange(f *testing.F) {
	f.Add("a.. b,'c' <x> [X,1] ||| &amp; 1,5.'", "en", `<\S+>`)
	f.Add("bude - li 1 , 5 „a“", "cs", `[[:alpha:]\_]+ ?`)
	f.Fuzz(func(t *testing.T, line, language, pattern string) {
		patterns, err := ReadPatterns(stream.FromString("patterns", pattern))
		if err != nil || !utf8.ValidString(line) || strings.Contains(line, "@-@") || language == "fi" {
			return
		}
		visible := func(text string) string {
			return strings.Join(strings.FieldsFunc(strings.Join(strings.Fields(text), ""), func(r rune) bool { return r < ' ' }), "")
		}
		tokens, err := NewTokenizer(TokenizerOptions{Language: Language(language), Protected: patterns, SplitMarks: true}).Append(nil, []byte(line))
		if err != nil {
			return
		}
		for _, typographic := range []bool{false, true} {
			back := NewDetokenizer(DetokenizerOptions{Language: Language(language), Typographic: typographic}).Append(nil, tokens)
			if visible(string(back)) != visible(line) {
				t.Errorf("%q came back as %q", line, back)
			}
		}
	})
}

func TestEachLanguageOfMosesHasAList(t *testing.T) {
	for name := range strings.FieldsSeq("as bn ca cs de el en es et fi fr ga gu hi hu is it kn lt lv ml mni mr nl or pa pl pt ro ru sk sl sv ta tdt te yue zh") {
		if !strings.Contains(builtInLists, "\n["+string(LanguageOf(name))+"]\n") {
			t.Errorf("%s has no list", name)
		}
	}
	const line = "डॉ. ए. पी. कलाम, Mr. X, सौ. राणे घर. गेले"
	if got, want := tokenize(t, NewTokenizer(TokenizerOptions{Language: "mr"}), line), "डॉ. ए. पी. कलाम , Mr. X , सौ. राणे घर . गेले"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}
