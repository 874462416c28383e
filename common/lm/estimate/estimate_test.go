package estimate

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"phrasepipe/common/sys/spill"
	"phrasepipe/common/sys/stream"
	"phrasepipe/common/sys/testkit"
)

var fallback = Discounts{0.5, 1, 1.5}

func train(t *testing.T, text string, options Options) string {
	t.Helper()
	options.Fallback, options.Spill = fallback, spill.Dir(t.TempDir())
	if options.Memory == 0 {
		options.Memory = 1 << 30
	}
	testkit.Check(t, options.Check())
	var out strings.Builder
	_, err := Train(stream.FromString("text", text), &out, options)
	testkit.Check(t, err)
	return out.String()
}

// entries maps each n-gram to its log10 probability and backoff.
type entries map[string][2]float64

func parse(t *testing.T, lines []string) entries {
	t.Helper()
	model, promised := entries{}, 0
	for _, line := range lines {
		if _, count, ok := strings.Cut(line, "="); ok && strings.HasPrefix(line, "ngram ") {
			n, _ := strconv.Atoi(count)
			promised += n
		}
		if fields := strings.Split(line+"\t0", "\t"); len(fields) > 2 {
			prob, _ := strconv.ParseFloat(fields[0], 64)
			backoff, _ := strconv.ParseFloat(fields[2], 64)
			model[fields[1]] = [2]float64{prob, backoff}
		}
	}
	if len(model) != promised {
		t.Fatalf("the header promises %d n-grams, and there are %d", promised, len(model))
	}
	return model
}

func compare(t *testing.T, got, want entries) {
	t.Helper()
	if len(got) != len(want) {
		t.Errorf("%d n-grams, want %d", len(got), len(want))
	}
	for ngram, w := range want {
		if g, ok := got[ngram]; !ok || !(math.Abs(g[0]-w[0]) < 1e-5 && math.Abs(g[1]-w[1]) < 1e-5) {
			t.Fatalf("%q has %v, want %v", ngram, g, w)
		}
	}
}

// textbook is the estimate as papers state it, over maps of strings.
type textbook struct {
	Options
	raw, adjusted map[string]int
}

func newTextbook(text string, options Options) textbook {
	b := textbook{options, map[string]int{}, map[string]int{"<unk>": 0}}
	for line := range strings.Lines(text) {
		words := strings.Fields("<s> " + line + " </s>")
		for i, word := range words {
			if b.MapUnknown && !b.allows(word) {
				words[i] = "<unk>"
			}
			for start := max(0, i+1-b.Order); start <= i && i > 0; start++ {
				b.raw[strings.Join(words[start:i+1], " ")]++
			}
		}
	}
	for ngram, count := range b.raw {
		if len(strings.Fields(ngram)) == b.Order || strings.HasPrefix(ngram, "<s> ") {
			b.adjusted[ngram] = count
		}
		if _, suffix, ok := strings.Cut(ngram, " "); ok {
			b.adjusted[suffix]++
		}
	}
	for word := 0; b.MapUnknown && word < b.Vocabulary.Len(); word++ {
		b.adjusted[b.Vocabulary.String(uint32(word))] += 0
	}
	return b
}

func (b textbook) allows(word string) bool {
	if b.Vocabulary == nil || word[0] == '<' {
		return true
	}
	_, ok := b.Vocabulary.FindString(word)
	return ok
}

func (b textbook) keeps(ngram string) bool {
	words := strings.Fields(ngram)
	return len(words) == 1 && (ngram[0] == '<' || b.raw[ngram] == 0) ||
		uint64(b.raw[ngram]) > b.threshold(len(words)) && !slices.ContainsFunc(words, func(w string) bool { return !b.allows(w) })
}

func (b textbook) model() entries {
	probs, backoffs := map[string]float64{"<s>": 1}, map[string]float64{}
	for order := 1; order <= b.Order; order++ {
		var countsOfCounts [6]uint64
		contexts := map[string][]string{}
		for ngram, count := range b.adjusted {
			if words := strings.Fields(ngram); len(words) == order {
				countsOfCounts[min(count, 5)]++
				context := strings.Join(words[:order-1], " ")
				contexts[context] = append(contexts[context], ngram)
			}
		}
		d, ok := estimateDiscounts(countsOfCounts)
		if !ok {
			d = fallback
		}
		for context, ngrams := range contexts {
			backoffs[context] = b.estimate(probs, ngrams, d)
		}
	}
	model := entries{}
	for ngram, prob := range probs {
		if _, ok := backoffs[ngram]; !ok {
			backoffs[ngram] = 1
		}
		model[ngram] = [2]float64{math.Log10(prob), math.Log10(backoffs[ngram])}
	}
	return model
}

// estimate adds the probabilities of one context, and returns its backoff.
func (b textbook) estimate(probs map[string]float64, ngrams []string, d Discounts) float64 {
	total, backoff := 0, 1.0
	for _, ngram := range ngrams {
		total += b.adjusted[ngram]
	}
	ngrams = slices.DeleteFunc(ngrams, func(ngram string) bool { return !b.keeps(ngram) })
	for _, ngram := range ngrams {
		count := uint64(b.adjusted[ngram])
		probs[ngram] = (float64(count) - d.of(count)) / float64(total)
		backoff -= probs[ngram]
	}
	for _, ngram := range ngrams {
		lower := 1 / float64(len(ngrams))
		if _, suffix, ok := strings.Cut(ngram, " "); ok {
			lower = probs[suffix]
		}
		probs[ngram] += backoff * lower
	}
	return backoff
}

// randomText has skewed word frequencies, and some empty lines.
func randomText(random *rand.Rand, lines, words int) string {
	var text strings.Builder
	for range lines {
		for range random.IntN(12) {
			text.WriteString("w" + strconv.Itoa(random.IntN(1+random.IntN(words))) + " ")
		}
		text.WriteByte('\n')
	}
	return text.String()
}

func TestMatchesTheTextbook(t *testing.T) {
	for seed := range uint64(120) {
		random := rand.New(rand.NewPCG(seed, 1))
		text := randomText(random, 1+random.IntN(80), 1+random.IntN(30))
		options := Options{Order: 1 + int(seed%MaxOrder), Memory: []int64{2000, 1 << 30}[random.IntN(2)]}
		for range random.IntN(min(3, options.Order) + 1) {
			options.Prune = append(options.Prune, random.IntN(3))
		}
		slices.Sort(options.Prune)
		if random.IntN(3) == 0 {
			var err error
			options.Vocabulary, err = ReadVocabulary(stream.FromString("words", "w0 w1\n<s> w3 unseen"))
			testkit.Check(t, err)
			options.MapUnknown = random.IntN(2) == 0
		}
		t.Run(strconv.Itoa(int(seed)), func(t *testing.T) {
			compare(t, parse(t, strings.Split(train(t, text, options), "\n")), newTextbook(text, options).model())
		})
	}
}

func TestDiscountFormula(t *testing.T) {
	// Y = 100/(100 + 2·50) = ½; 1 - 2Y·50/100, 2 - 3Y·20/50, 3 - 4Y·10/20.
	if d, ok := estimateDiscounts([6]uint64{1: 100, 2: 50, 3: 20, 4: 10}); !ok || d != (Discounts{0.5, 1.4, 2}) {
		t.Errorf("got %v, %v", d, ok)
	}
	for _, counts := range [][6]uint64{{2: 5, 3: 5, 4: 5}, {1: 100, 2: 1, 3: 50, 4: 1}} {
		if d, ok := estimateDiscounts(counts); ok {
			t.Errorf("%v gave %v; want the fallback", counts, d)
		}
	}
}

func TestResourcesDoNotChangeTheBytes(t *testing.T) {
	text := randomText(rand.New(rand.NewPCG(1, 1)), 8000, 3000)
	want := train(t, text, Options{Order: 4, Threads: 1})
	for _, options := range []Options{
		{Order: 4, Threads: 2},
		{Order: 4, Threads: 8},
		{Order: 4, Threads: 1, Memory: 1 << 20},
		{Order: 4, Threads: 1, Memory: 40 << 10}, // more runs than are merged at once
	} {
		if train(t, text, options) != want {
			t.Errorf("%d threads and %d bytes give another model", options.Threads, options.Memory)
		}
	}
}

func TestMatchesLmplz(t *testing.T) {
	text := strings.Join(testkit.Lines(t, testkit.Data(t, "golden/align/corpus.en")), "\n")
	want := parse(t, testkit.Lines(t, testkit.Data(t, "golden/lm/corpus.en.arpa.gz")))
	compare(t, parse(t, strings.Split(train(t, text, Options{Order: 5, Threads: 2}), "\n")), want)
}

func TestTapeKeepsNumbersOfEverySize(t *testing.T) {
	s := &store{dir: spill.Dir(t.TempDir()), room: 2 * tapeBlock}
	defer s.close()
	value := func(i int) uint64 { return 1<<(i%61) - uint64(i%2) }
	const count = 100000
	out := s.newTape()
	for i := range count {
		out.put(value(i))
		out.endItem()
	}
	out.finish()
	read := 0
	for in := out.store.read(out); in.more(); read++ {
		if got := in.get(); got != value(read) {
			t.Fatalf("number %d is %d, want %d", read, got, value(read))
		}
	}
	if read != count || s.err != nil || out.rest == nil || len(out.blocks) == 0 {
		t.Errorf("read %d of %d numbers, from %d blocks and run %v: %v", read, count, len(out.blocks), out.rest, s.err)
	}
}

// The text is large enough for several runs, spilled tapes and a permutation in
// segments, at the least memory that allows two threads.
func TestBranchesThatSpillGiveTheSameModel(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 1))
	var text []byte
	for range 60_000 {
		for range 10 {
			text = fmt.Appendf(text, "%d ", random.IntN(300))
		}
		text = append(text, '\n')
	}
	want := train(t, string(text), Options{Order: 5, Threads: 1})
	if train(t, string(text), Options{Order: 5, Threads: 2, Memory: 2 * bytesPerThread}) != want {
		t.Error("two branches give another model")
	}
}
