package clean

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"golang.org/x/text/encoding/charmap"

	"phrasepipe/common/pairs/noise"
	"phrasepipe/common/pairs/rawtext"
	"phrasepipe/common/sys/spill"
	"phrasepipe/common/sys/stream"
	"phrasepipe/common/sys/testkit"
)

type sides = [2]string

// damage makes noise of a pair, or returns the pair itself if it cannot.
type damage struct {
	kind string
	do   func(p sides) sides
}

var plainNumber = regexp.MustCompile(`\b[1-9]\d?\b`)

func damages(pairs []sides, third map[string][]string, random *rand.Rand) (all []damage) {
	pick := func(side int) string { return pairs[random.IntN(len(pairs))][side] }
	for _, name := range []string{"French", "Italian", "Spanish"} {
		if sentences := third[name]; sentences != nil {
			all = append(all, damage{name, func(p sides) sides { return sides{p[0], sentences[random.IntN(len(sentences))]} }})
		}
	}
	return append(all,
		damage{"source's language", func(p sides) sides { return sides{p[0], pick(0)} }},
		damage{"misaligned", func(p sides) sides { return sides{p[0], pick(1)} }},
		damage{"reversed", func(p sides) sides { return sides{p[1], p[0]} }},
		damage{"repeat", func(p sides) sides { return sides{strings.ToUpper(p[0]), strings.TrimSuffix(p[1], ".") + "!"} }},
		damage{"near copy", func(p sides) sides {
			if words := strings.Fields(p[0]); len(words) >= 4 {
				words[random.IntN(len(words))] = strings.Fields(p[1] + " x")[0]
				p[1] = strings.Join(words, " ")
			}
			return p
		}},
		damage{"numbers", func(p sides) sides {
			if n, err := strconv.Atoi(plainNumber.FindString(p[1])); err == nil && plainNumber.MatchString(p[0]) {
				return sides{p[0], strings.Replace(p[1], strconv.Itoa(n), strconv.Itoa(n+1+random.IntN(30)), 1)}
			}
			n := 1 + random.IntN(99)
			return sides{fmt.Sprint(n, " ", p[0]), fmt.Sprint(n+1+random.IntN(30), " ", p[1])}
		}},
		damage{"cut short", func(p sides) sides {
			side := random.IntN(2)
			if words := strings.Fields(p[side]); len(words) >= 6 {
				p[side] = strings.Join(words[:len(words)/2], " ")
			}
			return p
		}},
		damage{"mojibake", func(p sides) sides {
			side := random.IntN(2)
			p[side], _ = charmap.Windows1252.NewDecoder().String(p[side])
			return p
		}})
}

// plant damages 2% of the pairs in each way. A third column has the kind of a line,
// and a fourth its number.
func plant(pairs []sides, third map[string][]string) string {
	random := rand.New(rand.NewPCG(1, 2))
	kinds, damaged := slices.Repeat([]string{"good"}, len(pairs)), slices.Clone(pairs)
	for _, d := range damages(pairs, third, random) {
		left := len(pairs) / 50
		for _, i := range random.Perm(len(pairs)) {
			if left > 0 && kinds[i] == "good" && pairs[i][0] != pairs[i][1] {
				if damaged[i] = d.do(pairs[i]); damaged[i] != pairs[i] {
					kinds[i], left = d.kind, left-1
				}
			}
		}
	}
	var text strings.Builder
	seen := map[[2]uint64]bool{}
	for i, p := range damaged {
		if kinds[i] == "repeat" {
			fmt.Fprintf(&text, "%s\t%s\toriginal\t%d\n", pairs[i][0], pairs[i][1], i)
		}
		key := [2]uint64{rawtext.Key([]byte(p[0])), rawtext.Key([]byte(p[1]))}
		if kinds[i] == "good" && (seen[key] || key[0] == key[1]) { // the corpus's own repeats and copies
			kinds[i] = "original"
		}
		seen[key] = true
		fmt.Fprintf(&text, "%s\t%s\t%s\t%d\n", p[0], p[1], kinds[i], i)
	}
	return text.String()
}

// cleanPairs and classifyPairs are the filters, with their defaults.
func cleanPairs(t *testing.T, text string, strict bool) string {
	path := testkit.WriteFile(t, "cleaned", "")
	limits := Limits{MinLength: 1, MaxLength: 80, MaxRatio: 9, MaxWordLength: 1000, Raw: strict}
	cleaner := Cleaner{Limits: limits, Strict: strict, Threads: 2, Memory: 64 << 20}
	testkit.Check(t, stream.WriteFile(path, func(out *stream.Writer) error { return cleaner.Clean(stream.FromString("noisy", text), out) }))
	return strings.Join(testkit.Lines(t, path), "\n") + "\n"
}

func classifyPairs(t *testing.T, text string, raw bool) string {
	pairs, err := noise.ReadCorpus(stream.FromString("cleaned", text), spill.Dir(t.TempDir()), noise.Options{Sample: 100000, Seed: 1, Threads: 2, Raw: raw})
	testkit.Check(t, err)
	defer pairs.Close()
	newScorer, err := pairs.SelfTrain()
	testkit.Check(t, err)
	var out strings.Builder
	filter := &noise.Filter{Raw: raw}
	testkit.Check(t, pairs.Expand(&out, 2, func() stream.LineFunc { return filter.Lines(newScorer()) }))
	return out.String()
}

// byKind gives the numbers of the lines of each kind.
func byKind(text string) map[string]map[string]bool {
	kinds := map[string]map[string]bool{}
	for line := range strings.Lines(text) {
		columns := strings.Split(line, "\t")
		if kinds[columns[2]] == nil {
			kinds[columns[2]] = map[string]bool{}
		}
		kinds[columns[2]][columns[3]] = true
	}
	return kinds
}

func percentGone(before, after map[string]bool) float64 {
	gone := 0
	for number := range before {
		if !after[number] {
			gone++
		}
	}
	return 100 * float64(gone) / float64(len(before))
}

// go test -v prints the figures of docs/corpora.md.
func TestPlantedNoiseIsDropped(t *testing.T) {
	column := func(name string, n int) (sentences []string) {
		for _, line := range testkit.Lines(t, testkit.Data(t, "corpora/"+name)) {
			if n >= 0 {
				line = strings.Split(line, "\t")[n]
			}
			sentences = append(sentences, strings.ReplaceAll(line, "\t", " "))
		}
		return sentences
	}
	both := func(stem, source, target string) (pairs []sides) {
		targets := column(stem+target+".gz", -1)
		for i, sentence := range column(stem+source+".gz", -1) {
			pairs = append(pairs, sides{sentence, targets[i]})
		}
		return pairs
	}
	french, italian := column("text-berg/dev.fr", -1), column("xl-wa/en-it.tsv", 1)
	far := map[string][]string{"French": french, "Spanish": column("americas/gn/dev.es.gz", -1)}
	t.Run("multi30k", func(t *testing.T) { checkPlanted(t, plant(both("multi30k/raw/train.", "de", "en"), far), false) })
	// On messages this short, classify-pairs without --raw changes its mind about 2%
	// of the good pairs with any change to its input, so that the loss is 3% give or take.
	t.Run("catalogs", func(t *testing.T) { checkPlanted(t, plant(both("catalogs/train.", "en", "de"), far), true) })
	t.Run("languages close to Spanish", func(t *testing.T) {
		noisy := plant(both("americas/gn/train.", "gn", "es")[:4000], map[string][]string{"Italian": italian, "French": french})
		before, after := byKind(noisy), byKind(cleanPairs(t, noisy, true))
		for _, kind := range []string{"Italian", "French", "source's language", "reversed"} {
			checkGone(t, kind, before, after)
		}
	})
}

func checkGone(t *testing.T, kind string, before, after map[string]map[string]bool) {
	gone := percentGone(before[kind], after[kind])
	if t.Logf("%s: %.1f%% dropped", kind, gone); !(gone >= 90) {
		t.Error("want at least 90%")
	}
}

// checkPlanted compares clean-pairs --strict | classify-pairs with the same filters without flags.
func checkPlanted(t *testing.T, noisy string, raw bool) {
	cleaned := cleanPairs(t, noisy, true)
	before, after := byKind(noisy), byKind(classifyPairs(t, cleaned, raw))
	for _, kind := range slices.Sorted(maps.Keys(before)) {
		if kind != "good" && kind != "original" {
			checkGone(t, kind, before, after)
		}
	}
	good := byKind(classifyPairs(t, cleanPairs(t, noisy, false), false))["good"]
	byStrict, lost := percentGone(good, byKind(cleaned)["good"]), percentGone(good, after["good"])
	t.Logf("good pairs: %.1f%% dropped; of those that plain cleaning keeps, %.1f%%, and %.1f%% by --strict alone", percentGone(before["good"], after["good"]), lost, byStrict)
	if lost > 3 || byStrict > 1.5 {
		t.Error("want at most 3% and 1.5%")
	}
}
