package respell

import (
	"math/rand/v2"
	"strings"
	"testing"
)

// text draws from one fixed list of words.
func text(seed uint64, words int, spelling *strings.Replacer) Counts {
	syllables := strings.Fields("ka ki ko wa we ma mi ta to na ne cha chi sa so ra ri &apos;a pa po")
	random, counts := rand.New(rand.NewPCG(seed, 1)), Counts{}
	for range words {
		letters, word := rand.New(rand.NewPCG(random.Uint64N(400), 2)), ""
		for range 3 {
			word += syllables[letters.IntN(len(syllables))]
		}
		counts.Add(spelling.Replace(word))
	}
	return counts
}

func TestLearnsAnOlderSpelling(t *testing.T) {
	older := strings.NewReplacer("ki", "qui", "k", "c", "w", "hu", "&apos;", "’")
	wanted := text(1, 600, strings.NewReplacer())
	rules := Learn(text(2, 3000, older), wanted)
	for word := range wanted {
		if got := rules.Apply(older.Replace(word)); got != word {
			t.Fatalf("%s becomes %s, not %s, by %q", older.Replace(word), got, word, rules)
		}
	}
}

func TestLeavesTheSameSpellingAlone(t *testing.T) {
	for seed := range uint64(5) {
		if rules := Learn(text(seed, 300, strings.NewReplacer()), text(seed+10, 300, strings.NewReplacer())); len(rules) > 0 {
			t.Errorf("seed %d: learnt %q", seed, rules)
		}
	}
}

func TestRulesSpareWhatIsNotALetter(t *testing.T) {
	rules := Rules{{"a", "e"}, {"x", ""}}
	for token, want := range map[string]string{"ka&apos;a": "ke&apos;e", "⟦name⟧": "⟦name⟧", "a4": "a4", "￭a": "￭a", "x": "x", "&apos;": "&apos;"} {
		if got := rules.Apply(token); got != want {
			t.Errorf("%s becomes %s, want %s", token, got, want)
		}
	}
}
