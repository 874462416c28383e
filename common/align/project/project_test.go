package project

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"phrasepipe/common/format/corpus"
	"phrasepipe/common/format/escape"
	"phrasepipe/common/sys/testkit"
	"phrasepipe/common/text/reversible"
	"phrasepipe/common/text/tokenize"
)

func tokens(text string) [][]byte { return corpus.AppendTokens(nil, []byte(text)) }

// images carries the links i-i from one tokenization of the source to another.
func images(from, to string) (string, error) {
	pair := corpus.AlignedPair{Source: tokens(from), Target: tokens(from)}
	for i := range int32(len(pair.Source)) {
		pair.Links = append(pair.Links, corpus.Link{Source: i, Target: i})
	}
	links, err := new(Carrier).Carry(&pair, tokens(to), pair.Target)
	return string(corpus.AppendLinks(nil, links)), err
}

func TestEachKindOfToken(t *testing.T) {
	for _, c := range [][3]string{
		{"it &apos;s hot .", "It's hot.", "0-0 0-1 1-2 1-3"},
		{"a well @-@ lit room", "A well-lit room", "0-0 1-1 1-2 1-3 2-4"},
		{"unkind words", "un@@ kin@@ d words", "0-0 1-0 2-0 3-1"},
		{"it &apos;s", "it &@@ apos@@ ;s", "0-0 1-1 2-1 3-1"},
		{"a ( b", "▁a ▁ ( ▁b", "0-0 1-1 2-1 3-2"},
		{"a é b", "▁a ▁ <0xC3> <0xA9> ▁b", "0-0 1-1 2-1 3-1 4-2"},
		{"犬 が 鼾 を かく", "▁犬が <unk> を かく", "0-0 0-1 1-2 2-3 3-4"},
		{"(￭ big ￭) ￭&#160;￭ one", "(big) one", "0-0 0-1 0-2 1-3 1-4"},
		{"&quot; so &quot; ... 2 km", "„So“ … ２ km", "0-0 0-1 0-2 1-3 2-4 3-5"},
		{"tom &amp; amp ; ida", "Tom &amp; Ida", "0-0 1-1 1-2 1-3 2-4"},
		{"izmir cafe\u0301", "İZMİR CAFÉ", "0-0 1-1"},
		{"write @@ or a@b", "write @@ or a @ b", "0-0 1-1 2-2 3-3 4-3 5-3"},
	} {
		if got, err := images(c[0], c[1]); got != c[2] || err != nil {
			t.Errorf("%s to %s: got %s, %v", c[0], c[1], got, err)
		}
	}
	for _, other := range []string{"a dog sleeps .", "", "a man sleeps . he dreams of the sea ."} {
		if _, err := images("a man sleeps .", other); !errors.Is(err, ErrOtherSentence) {
			t.Errorf("%q passed for the same sentence", other)
		}
	}
}

// cut gives one of the ways in which people cut a sentence.
func cut(t *rapid.T, text string) [][]byte {
	pieces := func(word string, spell func(piece string, first, last bool) string) (all []string) {
		for letters, first := []rune(word), true; len(letters) > 0; first = false {
			n := rapid.IntRange(1, len(letters)).Draw(t, "piece")
			all, letters = append(all, spell(string(letters[:n]), first, n == len(letters))), letters[n:]
		}
		return all
	}
	switch rapid.IntRange(0, 2).Draw(t, "words") {
	case 1:
		text = string(escape.Append(nil, []byte(strings.NewReplacer(".", " . ", "'", " '", "-", " @-@ ").Replace(strings.ToLower(text)))))
	case 2:
		text = string(reversible.New(reversible.Options{Language: tokenize.LanguageOf("en")}).Append(nil, []byte(text)))
	}
	var all []string
	method := rapid.IntRange(0, 2).Draw(t, "pieces")
	for _, word := range tokens(text) {
		if method == 0 {
			all = append(all, string(word))
			continue
		}
		all = append(all, pieces(string(word), func(piece string, first, last bool) string {
			if method == 1 && !last {
				return piece + "@@"
			} else if method == 2 && first {
				return "▁" + piece
			}
			return piece
		})...)
	}
	return tokens(strings.Join(all, " "))
}

func checkRoundTrip(pair *corpus.AlignedPair, sources, targets [][]byte) error {
	there, err := new(Carrier).Carry(pair, sources, targets)
	if err != nil {
		return err
	}
	if err := corpus.CheckLinks(there, len(sources), len(targets)); err != nil {
		return err
	}
	back, err := new(Carrier).Carry(&corpus.AlignedPair{Source: sources, Target: targets, Links: there}, pair.Source, pair.Target)
	for _, link := range pair.Links {
		if !slices.Contains(back, link) {
			return fmt.Errorf("%v is lost: %v became %v and then %v (%v)", link, pair.Links, there, back, err) //nolint:errorlint // not to be matched
		}
	}
	return corpus.CheckLinks(back, len(pair.Source), len(pair.Target))
}

func drawLinks(t *rapid.T, sources, targets int) (links []corpus.Link) {
	for range rapid.IntRange(0, 12).Draw(t, "links") {
		links = append(links, corpus.Link{Source: rapid.Int32Range(0, int32(sources-1)).Draw(t, "i"), Target: rapid.Int32Range(0, int32(targets-1)).Draw(t, "j")})
	}
	return corpus.SortLinks(links)
}

func TestCarriedLinksAreInRangeAndComeBack(t *testing.T) {
	word := rapid.SampledFrom([]string{"Haus", "a", "it's", "well-lit", "3.5", "&", "[x]", "a|b", "É", "猫が", "नमस्ते", "10\u00a0km", "@", ".", "\"so\""})
	sentence := rapid.Map(rapid.SliceOfN(word, 1, 8), func(words []string) string { return strings.Join(words, " ") })
	rapid.Check(t, func(t *rapid.T) {
		sourceText, targetText := sentence.Draw(t, "source"), sentence.Draw(t, "target")
		pair := corpus.AlignedPair{Source: cut(t, sourceText), Target: cut(t, targetText)}
		pair.Links = drawLinks(t, len(pair.Source), len(pair.Target))
		if err := checkRoundTrip(&pair, cut(t, sourceText), cut(t, targetText)); err != nil {
			t.Fatal(err)
		}
	})
}

func FuzzCarry(f *testing.F) {
	f.Add("it &apos;s <unk> .", "▁It ' s ▁ <0xC3> <0xA9> .@@")
	f.Fuzz(func(t *testing.T, from, to string) {
		pair := corpus.AlignedPair{Source: tokens(from), Target: tokens("x")}
		for i := range int32(len(pair.Source)) {
			pair.Links = append(pair.Links, corpus.Link{Source: i})
		}
		if err := checkRoundTrip(&pair, tokens(to), pair.Target); len(tokens(to)) > 0 && !errors.Is(err, ErrOtherSentence) {
			testkit.Check(t, err)
		}
	})
}

func TestLabels(t *testing.T) {
	for _, c := range []struct{ labels, links, want string }{
		{"B-PER I-PER O", "0-2 1-1 2-0", "O B-PER I-PER"},
		{"B-ORG I-ORG", "0-3 1-0", "B-ORG I-ORG I-ORG I-ORG"},
		{"B-LOC I-LOC O", "0-0 1-1 1-5 2-3", "B-LOC I-LOC O O O O"},
		{"B-PER B-PER", "0-1 1-0", "B-PER B-PER"},
		{"B-ORG I-ORG B-LOC", "0-0 1-2 1-3 2-1", "O B-LOC B-ORG I-ORG"},
		{"I-PER O S-LOC B-X E-X", "0-0 0-1 2-2 3-3 4-3", "B-PER E-PER S-LOC S-X"},
		{"U-PER", "0-0 0-1 0-2", "B-PER I-PER L-PER"},
		{"DET NOUN NOUN", "0-0 1-0 2-0 0-2", "NOUN _ DET"},
	} {
		links, err := corpus.ParseLinks(nil, []byte(c.links))
		testkit.Check(t, err)
		if got := (&Labeller{Unlinked: "_"}).Append(nil, tokens(c.labels), links, len(tokens(c.want))); string(got) != c.want {
			t.Errorf("%s along %s: got %s", c.labels, c.links, got)
		}
	}
}

func TestCarriedSpansAreValidAndCounted(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		labels := tokens(strings.Join(rapid.SliceOfN(rapid.SampledFrom([]string{"O", "B-A", "I-A", "B-B", "I-B"}), 1, 8).Draw(t, "labels"), " "))
		words, l := rapid.IntRange(1, 8).Draw(t, "words"), Labeller{}
		got := strings.Fields(string(l.Append(nil, labels, drawLinks(t, len(labels), words), words)))
		opened := 0
		for j, label := range got {
			if label[0] == 'B' {
				opened++
			} else if label[0] == 'I' && (j == 0 || got[j-1][1:] != label[1:]) {
				t.Fatalf("%v is not valid", got)
			}
		}
		if len(got) != words || opened+l.Lost != l.Spans || l.Lost < 0 {
			t.Fatalf("%v for %d words, with %d of %d spans lost", got, words, l.Lost, l.Spans)
		}
	})
}
