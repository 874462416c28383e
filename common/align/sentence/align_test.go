package sentence

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"phrasepipe/common/sys/spill"
	"phrasepipe/common/sys/stream"
	"phrasepipe/common/sys/testkit"
)

// align gives the groups as --numbers --keep-unpaired writes them, and checks that
// they hold every line once.
func align(t *testing.T, texts [2][]string, options Options) (groups []string) {
	t.Helper()
	var documents [2]*Document
	var seen [2][]string
	for side, lines := range texts {
		d, err := Read(stream.FromString("text", strings.Join(append(slices.Clone(lines), ""), "\n")), spill.Dir(""))
		testkit.Check(t, err)
		defer d.Close()
		documents[side], seen[side] = d, make([]string, len(lines))
	}
	count := 0
	testkit.Check(t, Align(documents[source], documents[target], options, func(g *Group) error {
		for side, lines := range g.Lines {
			for _, line := range lines {
				seen[side][line.Number] = string(line.Text)
				count++
			}
		}
		if !(g.Probability >= 0 && g.Probability <= 1) {
			t.Errorf("a probability of %g", g.Probability)
		}
		groups = append(groups, string(g.AppendNumbers(nil)))
		return nil
	}))
	same := func(side int) bool {
		return slices.EqualFunc(seen[side], texts[side], func(a, b string) bool { return a == strings.ReplaceAll(b, "\t", " ") })
	}
	if count != len(texts[source])+len(texts[target]) || !same(source) || !same(target) {
		t.Fatal("a line was lost, changed or repeated")
	}
	return groups
}

// strict counts only the groups that are exactly right: precision over all of them,
// and recall over those with both sides (Sennrich and Volk 2010).
func strict(got, gold []string) (f1, recall float64) {
	right := map[string]bool{}
	var hits, pairedHits, paired float64
	isPaired := func(group string) bool { return strings.Trim(group, "\t") == group }
	for _, group := range gold {
		if right[group] = true; isPaired(group) {
			paired++
		}
	}
	for _, group := range got {
		if right[group] {
			if hits++; isPaired(group) {
				pairedHits++
			}
		}
	}
	precision, recall := hits/float64(len(got)), pairedHits/paired
	return 2 * precision * recall / (precision + recall), recall
}

// damage is what befalls a parallel corpus.
type damage struct {
	lost, joined float64     // the chance of each, for a line of a side
	gaps         [2][][2]int // by side, the lines from one number up to another are lost
}

func (d damage) apply(parallel [2][]string) (texts [2][]string, gold []string) {
	random := rand.New(rand.NewPCG(5, 6))
	for n := 0; n < len(parallel[source]); n++ {
		lines := [2][]string{{parallel[source][n]}, {parallel[target][n]}}
		for side := range lines {
			if random.Float64() < d.lost || slices.ContainsFunc(d.gaps[side], func(gap [2]int) bool { return gap[0] <= n && n < gap[1] }) {
				lines[side] = nil
			}
		}
		if lines[source] != nil && lines[target] != nil && random.Float64() < 2*d.joined && n+1 < len(parallel[source]) {
			side := random.IntN(2)
			n++
			lines[side][0] += " " + parallel[side][n]
			lines[1-side] = append(lines[1-side], parallel[1-side][n])
		}
		var g Group
		for side := range lines {
			for _, line := range lines[side] {
				g.Lines[side], texts[side] = append(g.Lines[side], Line{Number: len(texts[side])}), append(texts[side], line)
			}
		}
		if group := string(g.AppendNumbers(nil)); group != "\t" {
			gold = append(gold, group)
		}
	}
	return texts, gold
}

// cipher is a corpus in two made-up languages that share no letter.
func cipher(pairs, shortest, longest int) (parallel [2][]string, words [2][]string) {
	random := rand.New(rand.NewPCG(1, 2))
	zipf := rand.NewZipf(random, 1.1, 8, 599)
	for side, letters := range [][]rune{[]rune("abdefgilmnoprstu"), []rune("აბგდევზთიკლმნოპრ")} {
		for range 600 {
			word := make([]rune, 5)
			for i := range word {
				word[i] = letters[random.IntN(len(letters))]
			}
			words[side] = append(words[side], string(word))
		}
	}
	for range pairs {
		var lines [2][]string
		for range shortest + random.IntN(longest-shortest+1) {
			id := zipf.Uint64()
			lines[source], lines[target] = append(lines[source], words[source][id]), append(lines[target], words[target][id])
		}
		parallel[source], parallel[target] = append(parallel[source], strings.Join(lines[source], " ")), append(parallel[target], strings.Join(lines[target], " "))
	}
	return parallel, words
}

func TestGapsLongerThanAWindow(t *testing.T) {
	parallel, _ := cipher(3500, 3, 14)
	texts, gold := damage{lost: 0.01, joined: 0.02, gaps: [2][][2]int{{{0, 300}, {2200, 2900}}, {{900, 1700}, {3300, 3500}}}}.apply(parallel)
	got := align(t, texts, Options{Memory: 32 << 20, Threads: 1})
	if f1, recall := strict(got, gold); min(f1, recall) < 0.995 {
		t.Errorf("F1 %.4f, recall %.4f", f1, recall)
	}
	if !slices.Equal(got, align(t, texts, Options{Memory: 32 << 20, Threads: 4})) {
		t.Error("the threads changed the result")
	}
}

func TestDictionaryDecidesWhereLengthsCannot(t *testing.T) {
	parallel, words := cipher(16, 4, 4)
	texts, gold := damage{lost: 0.15}.apply(parallel)
	var terms, turned, sentences Dictionary
	for id := range words[source] {
		testkit.Check(t, terms.Add([]byte(words[source][id]), []byte(words[target][id])))
		testkit.Check(t, turned.Add([]byte(words[target][id]), []byte(words[source][id])))
	}
	memory, _ := cipher(500, 4, 9)
	for n := range memory[source] {
		testkit.Check(t, sentences.Add([]byte(memory[source][n]), []byte(memory[target][n])))
	}
	for d, helps := range map[*Dictionary]bool{&terms: true, &sentences: true, &turned: false} {
		_, recall := strict(align(t, texts, Options{Dictionary: d}), gold)
		if used, reversed := d.Fit(); (recall == 1) != helps || used != helps || reversed == helps {
			t.Errorf("should help: %v; recall %.2f, used %v, reversed %v", helps, recall, used, reversed)
		}
	}
}

func TestOddDocumentsLoseNoLine(t *testing.T) {
	line := rapid.SampledFrom([]string{"", " ", "a", "Ein Haus.", "12", "\u200b", "猫。", "...", strings.Repeat("long words ", 40)})
	document := rapid.Custom(func(t *rapid.T) []string {
		return slices.Repeat(rapid.SliceOfN(line, 0, 6).Draw(t, "lines"), rapid.SampledFrom([]int{1, 1, 1, 1, 1, 1, 1, 1, 2, 70}).Draw(t, "copies"))
	})
	rapid.Check(t, func(r *rapid.T) {
		align(t, [2][]string{document.Draw(r, "source"), document.Draw(r, "target")}, Options{Memory: 1})
	})
}

// The limits below lie just under the figures of docs/alignment.md.

func TestTextBerg(t *testing.T) {
	read := func(ending string) []string {
		return testkit.Lines(t, testkit.Data(t, "corpora/text-berg/dev."+ending))
	}
	gold := read("gold")
	for n := range gold {
		gold[n] = strings.NewReplacer("[", "", "]", "", " ", "", ":", "\t").Replace(gold[n])
	}
	if f1, _ := strict(align(t, [2][]string{read("de"), read("fr")}, Options{}), gold); f1 < 0.922 {
		t.Errorf("F1 %.4f", f1)
	}
}

func TestDamagedCorpora(t *testing.T) {
	for _, c := range []struct {
		files [2]string
		lines int
		damage
		recall float64
	}{
		{[2]string{"multi30k/raw/train.de.gz", "multi30k/raw/train.en.gz"}, 29_000, damage{lost: 0.01}, 0.9995},
		{[2]string{"tanaka/train.ja", "tanaka/train.en"}, 5000, damage{lost: 0.01, gaps: [2][][2]int{target: {{2000, 3000}}}}, 0.995},
		{[2]string{"kyoto/dev.ja", "kyoto/dev.en"}, 300, damage{lost: 0.02, joined: 0.1}, 0.9},
		{[2]string{"americas/hch/dev.es.gz", "americas/hch/dev.hch.gz"}, 300, damage{lost: 0.02, joined: 0.1}, 0.975},
	} {
		var parallel [2][]string
		for side, name := range c.files {
			parallel[side] = testkit.Lines(t, testkit.Data(t, "corpora/"+name))[:c.lines]
		}
		texts, gold := c.apply(parallel)
		if _, recall := strict(align(t, texts, Options{Threads: 2}), gold); recall < c.recall {
			t.Errorf("%s: recall %.4f", c.files[source], recall)
		}
	}
}

// Captions are all much alike, so some of any two sets resemble each other.
func TestUnrelatedTextsAreLeftUnpaired(t *testing.T) {
	read := func(name string) []string { return testkit.Lines(t, testkit.Data(t, "corpora/multi30k/"+name))[:200] }
	if pairs := 400 - len(align(t, [2][]string{read("dev.de"), read("test.en")}, Options{})); pairs > 20 {
		t.Errorf("%d pairs", pairs)
	}
}
