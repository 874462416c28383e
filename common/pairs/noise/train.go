package noise

import (
	"bytes"
	"cmp"
	"math/rand/v2"
	"slices"

	"phrasepipe/common/sys/parallel"
)

// Options control training.
type Options struct {
	// Sample is about the most pairs that one model learns from.
	Sample int
	// PaperFeatures leaves out the features that the paper does not have.
	PaperFeatures bool
	// Raw has the words found in text that is not tokenized.
	Raw     bool
	Seed    uint64
	Threads int
}

const (
	// swapRate is the paper's chance of swapping a sentence with the next.
	swapRate = 0.3
	// neighbourhood is how many pairs in a row count as neighbours in training.
	neighbourhood = 10
	// The SVM learns from one block in heldOutEvery, and Model 1 from the others.
	heldOutEvery = 6
	maxExamples  = 10000
)

// cost weighs the SVM's mistakes against its margin.
const cost = 0.1

type pair struct{ source, target []byte }

// block is pairs that were neighbours in the corpus. Samples and folds are made
// of whole blocks, since a neighbour is the likeliest wrong translation, and the
// hardest to tell from the right one.
type block struct {
	number int // its place in the corpus
	pairs  []pair
}

// labelledPair has the label +1 for a translation, and -1 for a swapped pair.
type labelledPair struct {
	pair
	label float64
}

// swapNeighbours goes through the pairs and, at swapRate, exchanges a pair's
// target with that of the next. That leaves 46% of them negative.
func swapNeighbours(pairs []pair, random *rand.Rand) (result []labelledPair) {
	for i := 0; i < len(pairs); i++ {
		if a := pairs[i]; i+1 < len(pairs) && random.Float64() < swapRate && a.differsFrom(pairs[i+1]) {
			i++
			result = append(result, labelledPair{pair{a.source, pairs[i].target}, -1}, labelledPair{pair{pairs[i].source, a.target}, -1})
		} else {
			result = append(result, labelledPair{a, +1})
		}
	}
	return result
}

// differsFrom is false if a swap would leave both pairs translations.
func (p pair) differsFrom(other pair) bool {
	return !bytes.Equal(p.source, other.source) && !bytes.Equal(p.target, other.target)
}

func train(blocks []block, options Options) (*Model, error) {
	var forLexicon, forSVM []pair
	random := rand.New(rand.NewPCG(options.Seed, 1))
	for rank, i := range random.Perm(len(blocks)) {
		if rank%heldOutEvery == 0 && len(forSVM) < maxExamples {
			forSVM = append(forSVM, blocks[i].pairs...)
		} else if len(forSVM)+len(forLexicon) < options.Sample {
			forLexicon = append(forLexicon, blocks[i].pairs...)
		}
	}
	words, err := trainLexicon(forLexicon, options.Threads)
	if err != nil {
		return nil, err
	}
	// Neighbours are shuffled first. Where a noisy corpus has two lines in the wrong
	// order, swapping them would otherwise make translations and call them negative.
	for near := range slices.Chunk(forSVM, neighbourhood) {
		random.Shuffle(len(near), func(i, j int) { near[i], near[j] = near[j], near[i] })
	}
	examples, err := describe(swapNeighbours(forSVM, random), words, options)
	if err != nil {
		return nil, err
	}
	if !slices.ContainsFunc(examples, func(e example) bool { return e.label < 0 }) {
		return nil, errTooFew
	}
	m := &Model{words, trainSVM(examples, random)}
	if cleaned := dropFalsePositives(examples, &m.svm); len(cleaned) < len(examples) {
		m.svm = trainSVM(cleaned, random)
	}
	return m, nil
}

func describe(pairs []labelledPair, words *lexicon, options Options) ([]example, error) {
	examples, extractors := make([]example, len(pairs)), make([]extractor, max(1, options.Threads))
	return examples, parallel.For(options.Threads, len(pairs), func(worker, i int) error {
		extractors[worker].lexicon = words
		examples[i].features, _ = extractors[worker].extract(pairs[i].source, pairs[i].target)
		examples[i].label = pairs[i].label
		if options.PaperFeatures {
			clear(examples[i].features[paperFeatureCount:])
		}
		return nil
	})
}

// dropFalsePositives lets training start from a noisy corpus. A wrong pair among
// the positives scores as the swapped ones do, so half of them lie below the
// swapped ones' median, where next to no translation does. That gives their
// number, and so many of the lowest positives go.
func dropFalsePositives(examples []example, m *svm) []example {
	sorted := slices.Clone(examples)
	slices.SortStableFunc(sorted, func(a, b example) int { return cmp.Compare(m.score(&a.features), m.score(&b.features)) })
	negatives := 0
	for _, e := range sorted {
		if e.label < 0 {
			negatives++
		}
	}
	wrong := 0
	for i, passed := 0, 0; passed < negatives/2; i++ {
		if sorted[i].label < 0 {
			passed++
		} else {
			wrong += 2
		}
	}
	wrong = min(wrong, (len(sorted)-negatives)*3/4) // some positives must remain
	return slices.DeleteFunc(sorted, func(e example) bool {
		if e.label > 0 {
			wrong--
		}
		return e.label > 0 && wrong >= 0
	})
}
