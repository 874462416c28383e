package wordclass

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"phrasepipe/common/sys/stream"
	"phrasepipe/common/sys/testkit"
)

func count(t *testing.T, text string) *Bigrams {
	t.Helper()
	b, err := Count(stream.FromString("text", text), 2)
	testkit.Check(t, err)
	return b
}

// likelihood is Σ ln p(class w | class v) p(w | class w), straight from the text.
func likelihood(text string, b *Bigrams, classOf []Class) (sum float64) {
	var tokens []uint32
	for line := range strings.Lines(text) {
		if words := strings.Fields(line); len(words) > 0 {
			for _, word := range append(words, "") {
				id, _ := b.words.FindString(word)
				tokens = append(tokens, id)
			}
		}
	}
	words, classes, pairs := map[uint32]float64{}, map[Class]float64{}, map[[2]Class]float64{}
	pair := func(i int) [2]Class {
		return [2]Class{classOf[tokens[(i+len(tokens)-1)%len(tokens)]], classOf[tokens[i]]}
	}
	for i, word := range tokens {
		words[word]++
		classes[classOf[word]]++
		pairs[pair(i)]++
	}
	for i, word := range tokens {
		sum += math.Log(pairs[pair(i)] / classes[pair(i)[0]] * words[word] / classes[classOf[word]])
	}
	return sum
}

func randomText(random *rand.Rand, lines, words int) string {
	var text strings.Builder
	for range lines {
		for range random.IntN(10) {
			fmt.Fprint(&text, random.IntN(1+random.IntN(words)), " ")
		}
		text.WriteByte('\n')
	}
	return text.String()
}

func TestGainsAreChangesInLikelihood(t *testing.T) {
	const classes = 4
	for seed := range uint64(10) {
		random := rand.New(rand.NewPCG(seed, 1))
		text := randomText(random, 30, 12)
		b := count(t, text)
		classOf := make([]Class, b.words.Len())
		for _, word := range b.bySpelling() {
			classOf[word] = Class(1 + random.IntN(classes))
		}
		p := newPartition(b, classOf, classes).newProfile()
		p.table = p.table[:8] // so that both ways of computing f are used
		for _, word := range b.bySpelling() {
			p.load(word)
			gains, current := p.allGains(), likelihood(text, b, classOf)
			for class := 1; class <= classes; class++ {
				moved := slices.Clone(classOf)
				moved[word] = Class(class)
				want := likelihood(text, b, moved) - current
				if got := gains[class] - gains[p.home]; !(math.Abs(got-want) < 1e-8 && math.Abs(p.gain(class)-gains[class]) < 1e-8) {
					t.Fatalf("seed %d: moving word %d to class %d gains %g, want %g", seed, word, class, got, want)
				}
			}
			p.move(1 + random.IntN(classes))
		}
	}
}

func TestEndsInALocalOptimum(t *testing.T) {
	const classes = 5
	text := randomText(rand.New(rand.NewPCG(1, 1)), 100, 30)
	b := count(t, text)
	classOf, err := b.Cluster(Options{Classes: classes, Iterations: 40, Threads: 2})
	testkit.Check(t, err)
	reached := likelihood(text, b, classOf)
	for _, word := range b.bySpelling() {
		for class := range Class(classes) {
			moved := slices.Clone(classOf)
			if moved[word] = class + 1; likelihood(text, b, moved) > reached+1e-5 {
				t.Fatalf("word %d would do better in class %d", word, class+1)
			}
		}
	}
}

// Moving one word at a time cannot join the halves of a kind that was split, so
// the five kinds get classes to spare.
func TestFindsPlantedClasses(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	var text strings.Builder
	for range 600 {
		for _, kind := range []string{"DNV", "DANV", "DNVDN", "DNVPDAAN"}[random.IntN(4)] {
			fmt.Fprintf(&text, "%c%d ", kind, random.IntN(1+random.IntN(15)))
		}
		text.WriteByte('\n')
	}
	b := count(t, text.String())
	classOf, err := b.Cluster(Options{Classes: 8, Iterations: 30, Threads: 2})
	testkit.Check(t, err)
	kindOf := map[Class]byte{}
	for _, word := range b.bySpelling() {
		kind := b.words.Bytes(word)[0]
		if other, ok := kindOf[classOf[word]]; ok && other != kind {
			t.Fatalf("class %d mixes %c and %c", classOf[word], kind, other)
		}
		kindOf[classOf[word]] = kind
	}
}

func TestThreadsDoNotChangeTheClasses(t *testing.T) {
	text := randomText(rand.New(rand.NewPCG(1, 1)), 2000, 1500)
	var results [][]Class
	for _, threads := range []int{1, 2, 8} {
		classOf, err := count(t, text).Cluster(Options{Classes: 12, Iterations: 8, Threads: threads})
		testkit.Check(t, err)
		if results = append(results, classOf); !slices.Equal(classOf, results[0]) {
			t.Errorf("%d threads give other classes", threads)
		}
	}
	if used := len(slices.Compact(slices.Sorted(slices.Values(results[0][1:])))); used != 12 {
		t.Errorf("%d classes are in use, want 12", used)
	}
}
