package noise

import (
	"bytes"
	"errors"
	"math/rand/v2"
	"slices"

	"phrasepipe/common/format/corpus"
	"phrasepipe/common/pairs/rawtext"
	"phrasepipe/common/sys/parallel"
	"phrasepipe/common/sys/spill"
	"phrasepipe/common/sys/stream"
)

const (
	// LeastPairs is the smallest corpus that can be learned from.
	LeastPairs = 200
	// PaperFolds is the number of folds in the paper's cross-validation.
	PaperFolds = 8
)

var errTooFew = errors.New("too few different pairs to learn from; give at least 200, or apply a model from classify-pairs train with --model")

// Corpus is the pairs to learn from, kept on disk.
type Corpus struct {
	*spill.Lines
	options   Options
	blockSize int
}

// ReadCorpus reads a stream of pairs.
func ReadCorpus(in *stream.Reader, dir spill.Dir, options Options) (*Corpus, error) {
	lines, err := spill.ReadLines(in, dir, options.Threads, func(line []byte) error {
		_, err := corpus.SplitPair(line)
		return err
	})
	if err != nil {
		return nil, err
	}
	const leastBlocks, largestBlock = 100, 100
	return &Corpus{lines, options, min(max(min(lines.Len(), options.Sample)/leastBlocks, 2), largestBlock)}, nil
}

// sample draws blocks of about size pairs in all, without those with an empty side.
func (c *Corpus) sample(size int) (blocks []block, err error) {
	random := rand.New(rand.NewPCG(c.options.Seed, 0))
	left := (c.Len() + c.blockSize - 1) / c.blockSize
	wanted, taking, usable := min(size/c.blockSize+1, left), false, 0
	err = c.Each(func(line []byte, index int) error {
		if index%c.blockSize == 0 {
			if taking = random.IntN(left) < wanted; taking {
				blocks = append(blocks, block{number: index / c.blockSize})
				wanted--
			}
			left--
		}
		if !taking {
			return nil
		}
		p, err := corpus.SplitPair(bytes.Clone(line))
		if c.options.Raw {
			p.Source, p.Target = rawtext.AppendStemmed(nil, p.Source), rawtext.AppendStemmed(nil, p.Target)
		}
		if len(bytes.Trim(p.Source, " ")) > 0 && len(bytes.Trim(p.Target, " ")) > 0 {
			last := &blocks[len(blocks)-1]
			last.pairs = append(last.pairs, pair{p.Source, p.Target})
			usable++
		}
		return err
	})
	if err == nil && usable < LeastPairs {
		err = errTooFew
	}
	return blocks, stream.At(c.Name(), 0, err)
}

// Train learns a model for other corpora.
func (c *Corpus) Train() (*Model, error) {
	blocks, err := c.sample(c.options.Sample)
	if err != nil {
		return nil, err
	}
	m, err := train(blocks, c.options)
	return m, stream.At(c.Name(), 0, err)
}

// eachFold deals the blocks out to the folds in turn, and visits each fold with a
// model that was trained on the others.
func (c *Corpus) eachFold(folds int, visit func(m *Model, heldOut []block)) error {
	size := min(c.options.Sample, c.Len())
	blocks, err := c.sample(size + size/(folds-1))
	if err != nil {
		return err
	}
	type fold struct {
		number int
		model  *Model
	}
	inside := func(f *fold, wanted bool) []block {
		return slices.DeleteFunc(slices.Clone(blocks), func(b block) bool { return (b.number%folds == f.number) != wanted })
	}
	// Two at a time hide each other's serial parts; more would only take memory.
	next, options, together := 0, c.options, min(2, max(1, c.options.Threads))
	options.Threads /= together
	return parallel.Stages[fold]{
		Read: func(f *fold) (bool, error) {
			*f, next = fold{number: next}, next+1
			return f.number < folds, nil
		},
		NewWorker: func() func(*fold) error {
			return func(f *fold) (err error) {
				f.model, err = train(inside(f, false), options)
				return stream.At(c.Name(), 0, err)
			}
		},
		Finish: func(f *fold) error {
			if f.model != nil {
				visit(f.model, inside(f, true))
			}
			return nil
		},
	}.Run(together)
}

// SelfTrain learns from the corpus in order to judge that same corpus. Its
// scorers give each line to the model of the folds that the line is not in.
func (c *Corpus) SelfTrain() (newScorer func() Scorer, err error) {
	// More folds leave each model more of a small corpus, at the same total work.
	folds := min(max(c.options.Sample/max(c.Len(), 1)+1, 2), PaperFolds)
	var models []*Model
	if c.Len() > 0 {
		err = c.eachFold(folds, func(m *Model, _ []block) { models = append(models, m) })
	}
	return func() Scorer {
		var scorers []Scorer
		for _, m := range models {
			scorers = append(scorers, m.NewScorer())
		}
		return func(source, target []byte, index int) float64 {
			return scorers[index/c.blockSize%folds](source, target, index)
		}
	}, err
}

// Outcome counts the decisions of a cross-validation.
type Outcome struct {
	Translations, Kept int
	Swapped, Dropped   int
}

// CrossValidate follows the paper's protocol: it takes the corpus to be clean,
// swaps neighbours in each fold, and asks a model of the other folds which pairs
// those are. Neither Model 1 nor the SVM has seen the fold.
func (c *Corpus) CrossValidate(folds int) (o Outcome, err error) {
	random := rand.New(rand.NewPCG(c.options.Seed, 2))
	err = c.eachFold(folds, func(m *Model, heldOut []block) {
		score := m.NewScorer()
		for _, b := range heldOut {
			for _, p := range swapNeighbours(b.pairs, random) {
				o.add(p.label > 0, score(p.source, p.target, 0) >= 0)
			}
		}
	})
	return o, err
}

func (o *Outcome) add(translation, kept bool) {
	all, right := &o.Swapped, &o.Dropped
	if translation {
		all, right = &o.Translations, &o.Kept
	}
	if *all++; kept == translation {
		*right++
	}
}
