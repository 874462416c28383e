package translit

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"os"
	"strings"
	"testing"

	"phrasepipe/common/sys/stream"
	"phrasepipe/common/sys/testkit"
)

// The toy spelling has a letter that becomes two, one that is silent, and one whose
// spelling depends on the next.
var toySpelling = strings.NewReplacer("κι", "chi", "κ", "k", "ψ", "ps", "ς", "", "μ", "m", "τ", "t", "ρ", "r", "α", "a", "ι", "i", "ο", "o")

func toyWord(random *rand.Rand) (word string) {
	for range 2 + random.IntN(3) {
		word += string([]rune("κψμτρ")[random.IntN(5)]) + string([]rune("αιο")[random.IntN(3)])
	}
	return word + []string{"", "ς"}[random.IntN(2)]
}

// toyCorpus has a word a line. One in so many is transliterated, and the others get another word's spelling.
func toyCorpus(seed uint64, count, every int, spell func(string) string) string {
	var text strings.Builder
	random := rand.New(rand.NewPCG(seed, 1))
	for i := range count {
		source := toyWord(random)
		target := source
		if i%every != 0 {
			target = toyWord(random)
		}
		fmt.Fprintf(&text, "%s\t%s\t0-0\n", source, spell(target))
	}
	return text.String()
}

func learn(t testing.TB, aligned string) (*Corpus, *Model) {
	t.Helper()
	c, err := ReadCorpus(stream.FromString("aligned", aligned))
	testkit.Check(t, err)
	return c, Mine(c.Pairs())
}

func checkToy(t *testing.T, m *Model) {
	t.Helper()
	random, wrong := rand.New(rand.NewPCG(9, 1)), 0
	for range 100 {
		word := toyWord(random)
		if got, _ := m.Spell(word); got != toySpelling.Replace(word) {
			t.Logf("%s is spelt %s", word, got)
			wrong++
		}
	}
	if wrong > 3 {
		t.Errorf("%d of 100 words are misspelt", wrong)
	}
	for _, word := range []string{"μαζα", "μα2", "μΑ", "", strings.Repeat("μα", 20)} {
		if got, ok := m.Spell(word); ok {
			t.Errorf("%q is spelt %q, and not left alone", word, got)
		}
	}
}

func TestFindsTheSpellingAmongOtherTranslations(t *testing.T) {
	_, m := learn(t, toyCorpus(1, 1500, 4, toySpelling.Replace))
	var file bytes.Buffer
	testkit.Check(t, m.Write(&file))
	m, err := Read(stream.FromString("model", file.String()))
	testkit.Check(t, err)
	checkToy(t, m)
}

func TestVersion1(t *testing.T) {
	m, err := stream.ReadFile(testkit.Fixture("formats/transliterator-v1.bin"), Read)
	testkit.Check(t, err)
	checkToy(t, m)
}

func TestTrialIsWonOnlyWhereNewWordsAreSpeltSo(t *testing.T) {
	c, m := learn(t, toyCorpus(1, 600, 2, toySpelling.Replace))
	for want, spell := range map[bool]func(string) string{true: toySpelling.Replace, false: strings.Clone} {
		trial, err := c.Try(m, stream.FromString("dev", toyCorpus(2, 40, 1, spell)))
		if err != nil || trial.IsWon() != want {
			t.Errorf("%+v, %v; want it won: %v", trial, err, want)
		}
	}
}

func TestLeavesWordsOfTheSameScriptAlone(t *testing.T) {
	_, m := learn(t, toyCorpus(1, 300, 1, strings.NewReplacer("κ", "χ").Replace))
	if got, ok := m.Spell("καμα"); ok {
		t.Errorf("καμα is spelt %s", got)
	}
}

func FuzzLearnsFromAnyPairs(f *testing.F) {
	f.Add("μα τι\tma ti\t0-0 1-1\nτ\ttttttttttttttttttttttt\t0-0\né\te\u0301\t0-0\n", "ματι")
	f.Add("", "a")
	f.Fuzz(func(t *testing.T, aligned, word string) {
		c, err := ReadCorpus(stream.FromString("aligned", aligned))
		if err != nil {
			return
		}
		if spelt, ok := Mine(c.Pairs()).Spell(word); ok && !Suits(spelt) {
			t.Errorf("%q is spelt %q", word, spelt)
		}
	})
}

func FuzzRead(f *testing.F) {
	stored, err := os.ReadFile(testkit.Fixture("formats/transliterator-v1.bin"))
	testkit.Check(f, err)
	f.Add(string(stored))
	f.Fuzz(func(_ *testing.T, file string) {
		if m, err := Read(stream.FromString("model", file)); err == nil {
			m.Spell("ματι")
		}
	})
}
