package itg

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"phrasepipe/common/align/links"
	"phrasepipe/common/format/corpus"
	"phrasepipe/common/sys/stream"
	"phrasepipe/common/sys/testkit"
)

// toy is a language in which fN is eN, and "swap" turns the two words after it.
func toy(t *testing.T, threads int) *Model {
	t.Helper()
	m, random := New(), rand.New(rand.NewPCG(1, 1))
	m.Add([]byte("swap f1 f7"), []byte("turn e7 e1"))
	m.Add(nil, []byte("e1"))
	for range 400 {
		a, b := random.IntN(6), 6+random.IntN(6)
		m.Add(fmt.Appendf(nil, "swap f%d f%d", a, b), fmt.Appendf(nil, "turn e%d e%d", b, a))
		m.Add(fmt.Appendf(nil, "f%d f%d", b, a/2), fmt.Appendf(nil, "e%d e%d", b, a/2))
	}
	testkit.Check(t, m.Train(Options{Iterations: 4, Beam: 20, Threads: threads}))
	return m
}

func phrases(t *testing.T, m *Model) string {
	t.Helper()
	var out strings.Builder
	testkit.Check(t, m.WritePhrases(&out))
	return out.String()
}

func TestLearnsInversionAndPhrases(t *testing.T) {
	m := toy(t, 1)
	if got := string(corpus.AppendLinks(nil, m.Links(0))); got != "0-0 1-2 2-1" || m.Links(1) != nil {
		t.Errorf("links %q and %v", got, m.Links(1))
	}
	table := phrases(t, m)
	if !strings.Contains(table, "\nf1\te1\t0-0\t") || !strings.Contains(table, "swap f1 f7\tturn e7 e1\t0-0 1-2 2-1\t") {
		t.Errorf("a word or a sentence is missing from\n%s", table)
	}
	if table != phrases(t, toy(t, 3)) {
		t.Error("the threads changed the model")
	}
}

func TestLeavingEmptiesTheRestaurant(t *testing.T) {
	m := toy(t, 2)
	r := m.restaurant
	total := r.novelty(terminal) + r.novelty(straight) + r.novelty(inverted)
	for _, d := range r.dishes {
		total += r.reuse(d)
	}
	if math.Abs(total-1) > 1e-9 {
		t.Errorf("the probabilities add up to %v", total)
	}
	for _, root := range m.roots {
		if root != nil {
			r.leave(root, &m.text)
		}
	}
	if r.customers+r.tables+len(r.dishes)+len(r.sides[source])+len(r.sides[target]) != 0 || r.symbols != [cached]int{} {
		t.Errorf("left over: %+v", r)
	}
}

// insideByEnumeration follows the model's definition, trying every split.
func insideByEnumeration(p *parser, b bispan) (sum float64) {
	f, e := b[source], b[target]
	if f.length() == 0 || e.length() == 0 {
		return 0
	}
	if sum = p.reuse(p.dishes[p.pair.key(b)]); max(f.length(), e.length()) <= maxTerminal {
		sum += p.novelty(terminal) * p.base(&p.pair, p.weights, b)
	}
	for side, s := range b {
		first, last := b, b
		first[side].start++
		last[side].end--
		sum += p.novelty(straight) * (p.lonely[side][s.start]*insideByEnumeration(p, first) + p.lonely[side][s.end-1]*insideByEnumeration(p, last))
	}
	for i := f.start + 1; i < f.end; i++ {
		for j := e.start + 1; j < e.end; j++ {
			left, right, before, after := span{f.start, i}, span{i, f.end}, span{e.start, j}, span{j, e.end}
			sum += p.novelty(straight) * insideByEnumeration(p, bispan{left, before}) * insideByEnumeration(p, bispan{right, after})
			sum += p.novelty(inverted) * insideByEnumeration(p, bispan{left, after}) * insideByEnumeration(p, bispan{right, before})
		}
	}
	return sum
}

func TestInsideProbabilityIsTheSumOverDerivations(t *testing.T) {
	m := toy(t, 2)
	p := parser{text: &m.text, restaurant: m.restaurant, beam: 1000}
	for n := 2; n < 12; n++ {
		whole := p.parse(m.text.pair(n))[0].bispan
		got := p.items[p.bySize[whole.size()][0]].inside
		for _, hopes := range p.hopes {
			for _, hope := range hopes {
				got *= hope
			}
		}
		if want := insideByEnumeration(&p, whole); math.Abs(got/want-1) > 1e-9 {
			t.Errorf("pair %d: %v, want %v", n, got, want)
		}
	}
}

// A sample of the corpus keeps the test short. The whole of it gives the manual's 28.
func TestErrorRateOnXLWA(t *testing.T) {
	gold := testkit.Lines(t, testkit.Data(t, "corpora/xl-wa/en-es.gold"))
	m := New()
	for _, line := range testkit.Lines(t, testkit.Data(t, "corpora/xl-wa/en-es.tsv"))[:len(gold)] {
		sourceText, targetText, _ := strings.Cut(strings.ToLower(line), "\t")
		m.Add([]byte(sourceText), []byte(targetText))
	}
	testkit.Check(t, m.Train(Options{Iterations: 4, Beam: 20, Seed: 1, Threads: 2}))
	var proposed []byte
	for n := range gold {
		proposed = append(corpus.AppendLinks(proposed, m.Links(n)), '\n')
	}
	var total links.Stats
	in, reference := stream.FromString("links", string(proposed)), stream.FromString("gold", strings.Join(gold, "\n"))
	testkit.Check(t, links.Scorer{}.Score(in, reference, func(s links.Stats) error {
		total.Add(s)
		return nil
	}))
	if aer := 100 * total.AER(); aer > 35 {
		t.Errorf("AER is %.1f", aer)
	}
}
