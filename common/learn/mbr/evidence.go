package mbr

import (
	"strings"

	"phrasepipe/common/sys/vocab"
)

// evidence is the distinct texts of a sentence's lists, each as a set of n-gram
// occurrences. The second "the" of a text is another occurrence than the first,
// so the clipped matches of two texts are simply the occurrences they share.
type evidence struct {
	gain    Gain
	members []int32 // every text's occurrences, one text after another
	ends    []int
	totals  []counts

	occurrences []occurrence
	extensions  map[[2]int32]int32 // an n-gram and one more symbol, to the longer one
	words       vocab.Vocab
	symbols     []int32
	chance      []float64 // of each occurrence being in the reference
}

// occurrence is the k-th appearance of an n-gram in a text. The first stands
// for the n-gram itself.
type occurrence struct {
	order uint8 // less 1
	next  int32 // the (k+1)-th, or 0
	// In the first only: the last text to have the n-gram, and how far it got.
	text, reached int32
}

func (e *evidence) reset() {
	if e.extensions == nil {
		e.extensions = make(map[[2]int32]int32)
	}
	clear(e.extensions)
	e.words.Reset()
	e.members, e.ends, e.totals = e.members[:0], e.ends[:0], e.totals[:0]
	e.occurrences = append(e.occurrences[:0], occurrence{}) // 0 is the empty n-gram
}

func (e *evidence) add(text string) {
	e.symbols = e.symbols[:0]
	for word := range strings.FieldsSeq(text) {
		if e.gain == ChrF {
			e.symbols = append(e.symbols, []rune(word)...)
		} else {
			e.symbols = append(e.symbols, int32(e.words.AddString(word)))
		}
	}
	var totals counts
	for start := range e.symbols {
		ngram := int32(0)
		for n, symbol := range e.symbols[start:min(start+e.gain.order(), len(e.symbols))] {
			key := [2]int32{ngram, symbol}
			if ngram = e.extensions[key]; ngram == 0 {
				ngram = e.newOccurrence(uint8(n))
				e.extensions[key] = ngram
			}
			e.members = append(e.members, e.nextOccurrence(ngram))
			totals[n]++
		}
	}
	e.ends, e.totals = append(e.ends, len(e.members)), append(e.totals, totals)
}

func (e *evidence) newOccurrence(order uint8) int32 {
	e.occurrences = append(e.occurrences, occurrence{order: order, text: -1})
	return int32(len(e.occurrences) - 1)
}

// nextOccurrence is the n-gram's first occurrence that the text being added lacks.
func (e *evidence) nextOccurrence(ngram int32) int32 {
	text, found := int32(len(e.ends)), ngram
	if first := e.occurrences[ngram]; first.text == text {
		if found = e.occurrences[first.reached].next; found == 0 {
			found = e.newOccurrence(first.order)
			e.occurrences[first.reached].next = found
		}
	}
	e.occurrences[ngram].text, e.occurrences[ngram].reached = text, found
	return found
}

func (e *evidence) of(text int) []int32 {
	if text == 0 {
		return e.members[:e.ends[0]]
	}
	return e.members[e.ends[text-1]:e.ends[text]]
}

func (e *evidence) matches(text int) (matches counts) {
	for _, id := range e.of(text) {
		matches[e.occurrences[id].order] += e.chance[id]
	}
	return matches
}

func (e *evidence) clearChances() {
	e.chance = append(e.chance[:0], make([]float64, len(e.occurrences))...)
}

// consensus scores each text against the expected statistics of the reference,
// in time linear in the list (DeNero et al. 2009). The expected matches are exact.
func (e *evidence) consensus(gains, posterior []float64) {
	e.clearChances()
	var reference counts
	for text, p := range posterior {
		for _, id := range e.of(text) {
			e.chance[id] += p
		}
		for n, total := range e.totals[text] {
			reference[n] += p * total
		}
	}
	for text := range gains {
		matches := e.matches(text)
		gains[text] = e.gain.of(&matches, &e.totals[text], &reference)
	}
}

// pairwise is the expected gain itself, for each of several posteriors, in time
// quadratic in the list (Neubig et al. 2012, equations 2 and 3).
func (e *evidence) pairwise(gains, posteriors [][]float64) {
	e.clearChances()
	for a := range e.ends {
		for _, id := range e.of(a) {
			e.chance[id] = 1
		}
		for b := a; b < len(e.ends); b++ {
			matches := e.matches(b)
			ofA, ofB := e.gain.of(&matches, &e.totals[a], &e.totals[b]), e.gain.of(&matches, &e.totals[b], &e.totals[a])
			for i, posterior := range posteriors {
				if gains[i][a] += posterior[b] * ofA; a != b {
					gains[i][b] += posterior[a] * ofB
				}
			}
		}
		for _, id := range e.of(a) {
			e.chance[id] = 0
		}
	}
}
