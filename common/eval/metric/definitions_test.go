package metric

import (
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
	"testing"
)

func randomSentence(random *rand.Rand, length, words int) []symbol {
	sentence := make([]symbol, length)
	for i := range sentence {
		sentence[i] = symbol(random.IntN(words))
	}
	return sentence
}

func plainEditDistance(a, b []symbol) int {
	row := make([]int, len(b)+1)
	for j := range row {
		row[j] = j
	}
	for i := range a {
		above := slices.Clone(row)
		row[0] = i + 1
		for j := range b {
			row[j+1] = min(row[j]+1, above[j+1]+1, above[j]+int(mismatch(a[i], b[j])))
		}
	}
	return row[len(b)]
}

func TestBitVectorsGiveEditDistance(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	var l levenshtein
	for range 300 {
		a, b := randomSentence(random, random.IntN(200), 4), randomSentence(random, random.IntN(200), 4)
		if got, want := l.distance(a, b), plainEditDistance(a, b); got != want {
			t.Fatalf("%v to %v: %d, want %d", a, b, got, want)
		}
	}
}

func TestWindowGivesTheWholeTablesDistance(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 2))
	var reused, fresh editLattice
	for range 300 {
		words, reference := randomSentence(random, 1+random.IntN(90), 5), randomSentence(random, 1+random.IntN(150), 5)
		start := random.IntN(len(words))
		window := randomSentence(random, 1+random.IntN(len(words)-start), 5)
		reused.reset(len(words), reference)
		if distance := reused.fill(words); len(reference) < editBeam && distance != plainEditDistance(words, reference) {
			t.Fatalf("%v to %v: %d", words, reference, distance)
		}
		got := reused.distanceWith(start, window)
		copy(words[start:], window)
		fresh.reset(len(words), reference)
		if want := fresh.fill(words); got != want {
			t.Fatalf("%v to %v: %d, want %d", words, reference, got, want)
		}
	}
}

// substitutions define each tokenizer by regular expressions.
var substitutions = map[string][][2]string{
	"13a": {
		{`(?s)^.*$`, ` $0 `}, {"[!-&(-+/:-@[-`{-~]", ` $0 `},
		{`([^0-9])([.,])`, `$1 $2 `}, {`([.,])([^0-9])`, ` $1 $2`}, {`([0-9])-`, `$1 - `},
	},
	"intl": {{` +$`, ``}, {`(\PN)(\pP)`, `$1 $2 `}, {`(\pP)(\PN)`, ` $1 $2`}, {`\pS`, ` $0 `}},
}

func TestTokenizersFollowTheirDefinitions(t *testing.T) {
	random, alphabet := rand.New(rand.NewPCG(3, 3)), []rune("a1..,,-' $(é²«")
	for name, steps := range substitutions {
		var patterns []*regexp.Regexp
		for _, step := range steps {
			patterns = append(patterns, regexp.MustCompile(step[0]))
		}
		s := normalization{tokenizer: name, folding: keepCase}.newSplitter()
		for range 5000 {
			var text string
			for range random.IntN(9) {
				text += string(alphabet[random.IntN(len(alphabet))])
			}
			want := text
			for i, pattern := range patterns {
				want = pattern.ReplaceAllString(want, steps[i][1])
			}
			if got := s.split(text); !slices.EqualFunc(got, strings.Fields(want), func(a []byte, b string) bool { return string(a) == b }) {
				t.Fatalf("%s of %q = %q, want %q", name, text, got, want)
			}
		}
	}
}
