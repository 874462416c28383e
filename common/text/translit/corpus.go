package translit

import (
	"cmp"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"phrasepipe/common/format/corpus"
	"phrasepipe/common/sys/stream"
	"phrasepipe/common/sys/vocab"
)

// Corpus is what aligned pairs tell about spelling.
type Corpus struct {
	sources, targets, pairs tally
}

type tally struct {
	vocab.Vocab
	counts []int
}

func (t *tally) add(texts ...[]byte) {
	for _, text := range texts {
		if id := t.Add(text); int(id) < len(t.counts) {
			t.counts[id]++
		} else {
			t.counts = append(t.counts, 1)
		}
	}
}

func (t *tally) count(text string) int {
	if id, known := t.FindString(text); known {
		return t.counts[id]
	}
	return 0
}

// ReadCorpus gathers the pairs of words that are linked only to each other.
func ReadCorpus(in *stream.Reader) (*Corpus, error) {
	const mostKept = 1 << 22
	c := new(Corpus)
	var aligned corpus.AlignedPair
	var joined []byte
	return c, in.Each(func(line []byte) error {
		if err := aligned.Parse(line); err != nil {
			return err
		}
		c.sources.add(aligned.Source...)
		c.targets.add(aligned.Target...)
		sourceLinks, targetLinks := make([]int, len(aligned.Source)), make([]int, len(aligned.Target))
		for _, link := range aligned.Links {
			sourceLinks[link.Source]++
			targetLinks[link.Target]++
		}
		for _, link := range aligned.Links {
			if sourceLinks[link.Source] == 1 && targetLinks[link.Target] == 1 && c.pairs.Len() < mostKept {
				joined = corpus.AppendPair(joined[:0], aligned.Source[link.Source], aligned.Target[link.Target])
				c.pairs.add(joined)
			}
		}
		return nil
	})
}

// Pairs gives those of the rarest source words, since unknown words are most like them.
// A name and its spelling seldom come without each other. Asking for that keeps out most
// plain translations, whose inflected forms would vouch for one another.
// Within one script, a copy of an unknown word is always of use to its reader, and a guess may not be.
func (c *Corpus) Pairs() (pairs []Pair) {
	const most = 30_000
	for id, count := range c.pairs.counts {
		source, target, _ := strings.Cut(c.pairs.String(vocab.ID(id)), "\t")
		if 2*count > max(c.sources.count(source), c.targets.count(target)) && Suits(source) && Suits(target) && !shareScript(source, target) {
			pairs = append(pairs, Pair{source, target})
		}
	}
	slices.SortStableFunc(pairs, func(a, b Pair) int { return cmp.Compare(c.sources.count(a.Source), c.sources.count(b.Source)) })
	return pairs[:min(len(pairs), most)]
}

// shareScript looks at the words' first letters.
func shareScript(a, b string) bool {
	first, _ := utf8.DecodeRuneInString(a)
	second, _ := utf8.DecodeRuneInString(b)
	if unicode.Is(unicode.Latin, first) { // the usual case, without the search
		return unicode.Is(unicode.Latin, second)
	}
	for _, script := range unicode.Scripts {
		if unicode.Is(script, first) {
			return unicode.Is(script, second)
		}
	}
	return false
}

// Trial compares transliterating with copying, on words that the corpus lacks.
type Trial struct {
	// Better and Worse count the words that it brings nearer to a word of their reference, or takes away.
	Better, Worse int
}

// IsWon asks for a lead of two standard deviations, as in a sign test.
func (t Trial) IsWon() bool {
	lead := t.Better - t.Worse
	return lead > 0 && lead*lead >= 4*(t.Better+t.Worse)
}

// Try reads pairs that are not in the corpus.
func (c *Corpus) Try(m *Model, in *stream.Reader) (trial Trial, err error) {
	err = in.Each(func(line []byte) error {
		pair, err := corpus.SplitPair(line)
		reference := strings.Fields(string(pair.Target))
		for word := range strings.FieldsSeq(string(pair.Source)) {
			if c.sources.count(word) > 0 {
				continue
			}
			if spelt, ok := m.Spell(word); ok {
				switch cmp.Compare(likeness(spelt, reference), likeness(word, reference)) {
				case 1:
					trial.Better++
				case -1:
					trial.Worse++
				}
			}
		}
		return err
	})
	return trial, err
}

// likeness is the Dice coefficient of a word's pairs of letters with those of the nearest
// of some others. Under a half it may well be chance, and counts as a half.
func likeness(word string, others []string) float64 {
	best, own := 0.5, letterPairs(word)
	for _, other := range others {
		theirs, shared := letterPairs(other), 0
		for pair, count := range own {
			shared += min(count, theirs[pair])
		}
		best = max(best, 2*float64(shared)/float64(len([]rune(word+other))+2))
	}
	return best
}

func letterPairs(word string) map[[2]rune]int {
	pairs, previous := map[[2]rune]int{}, ' '
	for _, letter := range word + " " {
		pairs[[2]rune{previous, letter}]++
		previous = letter
	}
	return pairs
}
