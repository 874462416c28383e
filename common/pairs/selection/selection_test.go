package selection

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"phrasepipe/common/sys/spill"
	"phrasepipe/common/sys/stream"
	"phrasepipe/common/sys/testkit"
)

func setUp(t *testing.T, lines, sentences []string) (*spill.Lines, Task) {
	p, err := spill.ReadLines(stream.FromString("corpus", strings.Join(lines, "\n")+"\n"), "", 2, func([]byte) error { return nil })
	testkit.Check(t, err)
	t.Cleanup(p.Close)
	task, err := ReadTask(stream.FromString("task", strings.Join(sentences, "\n")), Whole)
	testkit.Check(t, err)
	return p, task
}

type ngramCounts struct {
	counts map[string]int
	total  int
}

func countNgrams(sentence string, order int) ngramCounts {
	c, words := ngramCounts{counts: map[string]int{}}, strings.Fields(sentence)
	for start := range words {
		for end := start + 1; end <= min(start+order, len(words)); end++ {
			c.counts[strings.Join(words[start:end], " ")]++
			c.total++
		}
	}
	return c
}

func compareAllWithAll(lines []string, task Task, options PrecisionOptions) Picks {
	var counted []ngramCounts
	for _, line := range lines {
		counted = append(counted, countNgrams(line, options.Order))
	}
	picks := make(Picks, len(lines))
	for _, sentence := range task.Sentences {
		wanted := countNgrams(string(sentence), options.Order)
		var ranking []candidate
		for line, has := range counted {
			matches := 0
			for ngram, count := range has.counts {
				matches += min(count, wanted.counts[ngram])
			}
			if matches > 0 {
				ranking = append(ranking, candidate{float32(matches) / float32(max(has.total, wanted.total)), line})
			}
		}
		slices.SortStableFunc(ranking, func(a, b candidate) int { return cmp.Compare(b.precision, a.precision) })
		for _, c := range ranking[:min(options.PerSentence, len(ranking))] {
			picks[c.line]++
		}
	}
	return picks
}

func TestIndexFindsWhatComparingAllWithAllFinds(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for round := range 24 {
		words := rand.NewZipf(random, 1.2, 1, uint64(2+random.IntN(60)))
		sentences := func(count, least int) (result []string) {
			for range count {
				var sentence []rune
				for range least + random.IntN(10) {
					sentence = append(sentence, 'A'+rune(words.Uint64()), ' ')
				}
				result = append(result, string(sentence))
			}
			return result
		}
		lines := sentences(1+random.IntN(900), 0)
		p, task := setUp(t, lines, sentences(1+random.IntN(40), 1))
		options := PrecisionOptions{Order: 1 + round%4, PerSentence: []int{1, 7, 1000}[round%3], Threads: 1 + round%5}
		got, err := ByPrecision(p, task, options)
		testkit.Check(t, err)
		if want := compareAllWithAll(lines, task, options); !slices.Equal(got, want) {
			t.Fatalf("round %d, %+v: picked\n%v, want\n%v", round, options, got, want)
		}
	}
}

func TestCrossEntropyDifferenceByHand(t *testing.T) {
	// Unigrams over a, b, any other word, </s> and <unk>. The sample has the fallback
	// discounts 0.5 and 1. What discounts take from the counts is shared among the five.
	p, task := setUp(t, []string{"b b", "b b"}, []string{"a a a b b"})
	scores, err := CrossEntropyDifference(p, []Task{task}, EntropyOptions{Order: 1, Threads: 1})
	testkit.Check(t, err)
	// The task has a, b and </s> 3, 2 and 1 times, for which the discounts can be
	// estimated: Y = 1/3, so they are 1/3, 1 and 3.
	const taskShare, sampleShare = (1.0/3 + 1 + 3) / 5, (1 + 0.5) / 5
	inTask := 2*math.Log2((2-1+taskShare)/6) + math.Log2((1-1.0/3+taskShare)/6)
	inSample := 2*math.Log2((2-1+sampleShare)/3) + math.Log2((1-0.5+sampleShare)/3)
	for _, score := range scores {
		if want := (inSample - inTask) / 3; math.Abs(float64(score)-want) > 1e-4 {
			t.Errorf("the score is %v, want %v", score, want)
		}
	}
}

func TestCrossEntropyFindsQuestions(t *testing.T) {
	isStatement := func(line string) bool { return !strings.HasSuffix(line, "?") }
	lines := testkit.Lines(t, testkit.Fixture("demo/train.en"))
	p, task := setUp(t, lines, slices.DeleteFunc(testkit.Lines(t, testkit.Fixture("demo/dev.en")), isStatement))
	scores, err := CrossEntropyDifference(p, []Task{task}, EntropyOptions{Order: 3, Seed: 1, Threads: 2})
	testkit.Check(t, err)
	statements := 0
	for i, times := range scores.Lowest(200) {
		if times > 0 && isStatement(lines[i]) {
			statements++
		}
	}
	if statements > 20 { // chance gives over 120
		t.Errorf("%d of the 200 lines most like questions are statements", statements)
	}
}

func TestLowestPrefersEarlierLines(t *testing.T) {
	for count, want := range []Picks{{0, 0, 0, 0}, {0, 0, 1, 0}, {1, 0, 1, 0}, {1, 0, 1, 1}, {1, 1, 1, 1}, {1, 1, 1, 1}} {
		if got := (Scores{1, 2, -1, 1}).Lowest(count); !slices.Equal(got, want) {
			t.Errorf("the lowest %d are %v, want %v", count, got, want)
		}
	}
}
