package decoder

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"phrasepipe/common/format/mosesini"
	"phrasepipe/common/sys/testkit"
)

// toyModel is a random small model, in a form that the brute-force searches
// read directly and that the decoder reads from files.
type toyModel struct {
	rules   []toyRule
	ngrams  map[string][2]float64 // log10 probability and backoff
	weights map[string]float64    // "Name/i" for dense values
}

type toyRule struct {
	source, target []string // gaps are "1" and "2"
	probability    float64
	orientations   [6]float64
	linked         bool // the first words of the two sides
	unknown        bool
}

var (
	toySource = []string{"a", "b", "c"}
	toyTarget = []string{"x", "y", "z"}
)

func isGap(symbol string) bool { return symbol == "1" || symbol == "2" }

func randomWords(random *rand.Rand, from []string, least, most int) (words []string) {
	for range least + random.IntN(most-least+1) {
		words = append(words, from[random.IntN(len(from))])
	}
	return words
}

func newToyModel(random *rand.Rand, search string) *toyModel {
	m := &toyModel{ngrams: map[string][2]float64{}, weights: map[string]float64{}}
	for range 10 {
		m.addRule(random, search)
	}
	words := append([]string{"<s>", "</s>", "<unk>"}, toyTarget...)
	var grow func(ngram []string)
	grow = func(ngram []string) {
		entry := [2]float64{-0.1 - 2*random.Float64(), -random.Float64()}
		if len(ngram) == 3 || ngram[len(ngram)-1] == "</s>" {
			entry[1] = 0
		}
		m.ngrams[strings.Join(ngram, " ")] = entry
		for _, word := range words[1:] {
			if entry[1] != 0 && random.IntN(2) == 0 {
				grow(append(slices.Clone(ngram), word))
			}
		}
	}
	for _, word := range words {
		grow([]string{word})
	}
	return m
}

func (m *toyModel) addRule(random *rand.Rand, search string) {
	r := toyRule{source: randomWords(random, toySource, 1, 2), target: randomWords(random, toyTarget, 1, 2)}
	r.probability, r.linked = 0.05+0.9*random.Float64(), random.IntN(4) > 0
	for i := range r.orientations {
		r.orientations[i] = 0.05 + 0.9*random.Float64()
	}
	if search == "chart" || search == "left-to-right" {
		at := 0
		for _, gap := range []string{"1", "2"}[:max(0, random.IntN(4)-1)] {
			at += random.IntN(len(r.source) - at + 1)
			r.source, at = slices.Insert(r.source, at, gap), at+1
			first := 0
			if search == "left-to-right" {
				first = len(slices.DeleteFunc(slices.Clone(r.target), isGap))
			}
			r.target = slices.Insert(r.target, first+random.IntN(len(r.target)-first+1), gap)
		}
	}
	if !slices.ContainsFunc(m.rules, func(o toyRule) bool { return slices.Equal(o.source, r.source) && slices.Equal(o.target, r.target) }) {
		m.rules = append(m.rules, r)
	}
}

func firstWord(side []string) int {
	return slices.IndexFunc(side, func(symbol string) bool { return !isGap(symbol) })
}

// rulesFor adds a copying rule for each word that has no rule of its own.
func (m *toyModel) rulesFor(words []string) []toyRule {
	rules := slices.Clone(m.rules)
	for _, word := range words {
		if !slices.ContainsFunc(rules, func(r toyRule) bool { return slices.Equal(r.source, []string{word}) }) {
			rules = append(rules, toyRule{[]string{word}, []string{word}, 1, [6]float64{1, 1, 1, 1, 1, 1}, true, true})
		}
	}
	return rules
}

// logProbability is the textbook backoff score of a whole sentence, in nats.
func (m *toyModel) logProbability(words []string) (total float64) {
	history := []string{"<s>"}
	for _, word := range append(slices.Clone(words), "</s>") {
		if _, known := m.ngrams[word]; !known {
			word = "<unk>"
		}
		history = append(history, word)
		for ngram := history[max(0, len(history)-3):]; ; ngram = ngram[1:] {
			if entry, found := m.ngrams[strings.Join(ngram, " ")]; found {
				total += entry[0]
				break
			}
			total += m.ngrams[strings.Join(ngram[:len(ngram)-1], " ")][1]
		}
	}
	return total * math.Ln10
}

func (m *toyModel) files() map[string]string {
	gaps := strings.NewReplacer("1", "[X,1]", "2", "[X,2]")
	files := map[string]string{"lm": "\\data\\\n"}
	for _, r := range m.rules {
		sides, link := gaps.Replace(strings.Join(r.source, " ")+"\t"+strings.Join(r.target, " ")), ""
		if r.linked {
			link = fmt.Sprintf("%d-%d", firstWord(r.source), firstWord(r.target))
		}
		files["rules"] += fmt.Sprintf("%s\t%v\t%s\n", sides, r.probability, link)
		files["reordering"] += sides + "\t" + strings.Trim(fmt.Sprint(r.orientations), "[]") + "\n"
	}
	var sections [3][]string
	for ngram, entry := range m.ngrams {
		order, line := strings.Count(ngram, " "), fmt.Sprintf("%v\t%s", entry[0], ngram)
		if order < 2 {
			line += fmt.Sprint("\t", entry[1])
		}
		sections[order] = append(sections[order], line+"\n")
	}
	body := ""
	for order, lines := range sections {
		slices.Sort(lines)
		files["lm"] += fmt.Sprintf("ngram %d=%d\n", order+1, len(lines))
		body += fmt.Sprintf("\n\\%d-grams:\n%s", order+1, strings.Join(lines, ""))
	}
	files["lm"] += body + "\n\\end\\\n"
	return files
}

// load draws the weights and opens the model with all pruning off.
func (m *toyModel) load(t *testing.T, random *rand.Rand, search, settings string) *Model {
	t.Helper()
	features := []string{
		"UnknownWordPenalty name=Unknown", "WordPenalty name=Words", "PhrasePenalty name=Rules", "InputFeature name=Input",
		"PhraseDictionaryMemory name=TM path=rules table-limit=0", "KENLM name=LM path=lm",
		"WordPair name=WP", "WordPairBigram name=WPB", "TargetBigram name=TB", "Insertion name=Ins", "Deletion name=Del",
	}
	features = append(features, map[string][]string{
		"chart":         {"Hierarchical name=H"},
		"left-to-right": {"Hierarchical name=H", "Distortion name=Jump", "Backtrack name=Back", "GluePenalty name=Glue"},
		"stack":         {"Distortion name=Jump", "LexicalReordering name=Order type=wbe-msd-bidirectional-fe-allff path=reordering"},
		"cube":          {"Distortion name=Jump", "LexicalReordering name=Order type=wbe-msd-bidirectional-fe-allff path=reordering"},
	}[search]...)
	ini := fmt.Sprintf("[search-algorithm]\n%s\n[stack]\n0\n[cube-pruning-pop-limit]\n0\n[beam-threshold]\n0\n%s\n[feature]\n%s\n[weight]\n",
		search, settings, strings.Join(features, "\n"))
	for _, line := range features {
		name := strings.TrimPrefix(strings.Fields(line)[1], "name=")
		ini += m.drawWeights(random, name)
	}
	files := m.files()
	files["moses.ini"] = ini
	return loadFiles(t, files)
}

func (m *toyModel) drawWeights(random *rand.Rand, name string) (lines string) {
	size, dense := map[string]int{"Unknown": 1, "Words": 1, "Rules": 1, "Input": 1, "TM": 1, "LM": 1, "Jump": 1, "Back": 2, "Glue": 4, "Order": 6}[name]
	if dense {
		for i := range size {
			weight := 2*random.Float64() - 0.5
			if name == "Unknown" {
				weight /= 50
			}
			m.weights[fmt.Sprint(name, "/", i)] = weight
			lines += fmt.Sprint(" ", weight)
		}
		return name + "=" + lines + "\n"
	}
	parts := map[string][][]string{
		"WPB": {toySource, toyTarget, toySource, toyTarget}, "TB": {toyTarget, toyTarget}, "H": {toySource, toySource},
	}[name]
	if parts == nil {
		parts = [][]string{toySource, toyTarget}
	}
	for range 4 * len(parts) {
		var key []string
		for _, from := range parts {
			key = append(key, from[random.IntN(len(from))])
		}
		full := name + "_" + strings.Join(key, "~")
		m.weights[full] = random.NormFloat64()
		lines += fmt.Sprintf("%s= %v\n", full, m.weights[full])
	}
	return lines
}

func tryFiles(t *testing.T, files map[string]string) (*Model, error) {
	t.Helper()
	dir := t.TempDir()
	for name, content := range files {
		testkit.Check(t, os.WriteFile(filepath.Join(dir, name), []byte(content), 0o600))
	}
	config, err := mosesini.Load(filepath.Join(dir, "moses.ini"))
	if err != nil {
		return nil, err
	}
	return Load(config, 1)
}

func loadFiles(t *testing.T, files map[string]string) *Model {
	t.Helper()
	model, err := tryFiles(t, files)
	testkit.Check(t, err)
	return model
}
