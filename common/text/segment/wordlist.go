package segment

import (
	"math"
	"slices"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"phrasepipe/common/format/corpus"
	"phrasepipe/common/sys/number"
	"phrasepipe/common/sys/stream"
	"phrasepipe/common/sys/vocab"
)

// maxListedWord, in bytes, keeps segmenting linear. Longer entries are not words.
const maxListedWord = 120

// WordList is a unigram model of words. It may be shared between goroutines.
type WordList struct {
	// prefixes holds every start of a word, so that a search knows when to stop.
	prefixes vocab.Vocab
	costs    []float64 // -log p of a word; infinite for a mere prefix
	unlisted float64   // the cost of a character that is no word
}

// ReadWordList reads a word a line, perhaps followed by its count and by further
// columns, which are ignored.
func ReadWordList(in *stream.Reader) (*WordList, error) {
	list, total := new(WordList), 0.0
	var counts []float64
	err := in.Each(func(line []byte) error {
		word, rest := corpus.NextToken(norm.NFC.Bytes(line))
		if len(word) == 0 || len(word) > maxListedWord {
			return nil
		}
		field, _ := corpus.NextToken(rest)
		count, err := number.Float(field)
		if err != nil || count <= 0 {
			count = 1
		}
		for end := range string(word) {
			list.prefixes.Add(word[:end])
		}
		id := list.prefixes.Add(word)
		counts = append(counts, make([]float64, list.prefixes.Len()-len(counts))...)
		counts[id] += count
		total += count
		return nil
	})
	// An unlisted character is half as likely as the rarest word.
	for _, count := range counts {
		cost := math.Log(2*total) - math.Log(count)
		if list.costs = append(list.costs, cost); count > 0 {
			list.unlisted = max(list.unlisted, cost+math.Ln2)
		}
	}
	return list, err
}

// Method finds the likeliest words. Without counts these are the fewest words,
// and of those the longest from the left. Each goroutine needs its own Method.
func (l *WordList) Method() Method {
	type path struct {
		cost    float64 // of the best words from here to the end
		wordEnd int
	}
	var best []path
	return func(cuts []int, piece []byte) []int {
		best = slices.Grow(best[:0], len(piece)+1)[:len(piece)+1]
		best[len(piece)] = path{}
		for start := len(piece); start > 0; {
			_, size := utf8.DecodeLastRune(piece[:start])
			start -= size
			best[start] = path{l.unlisted + best[start+size].cost, start + size}
			for end := start; end < len(piece); {
				_, size := utf8.DecodeRune(piece[end:])
				end += size
				id, ok := l.prefixes.Find(piece[start:end])
				if !ok {
					break
				}
				const tie = 1e-9
				if cost := l.costs[id] + best[end].cost; cost < best[start].cost+tie {
					best[start] = path{cost, end}
				}
			}
		}
		for start := 0; start < len(piece); start = best[start].wordEnd {
			cuts = append(cuts, best[start].wordEnd)
		}
		return cuts
	}
}
