package attention

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"

	"phrasepipe/common/sys/stream"
	"phrasepipe/common/sys/vocab"
)

// Options control training. The result does not depend on Threads.
type Options struct {
	Minutes  float64 // on two cores; see plan.go
	Width    int     // a multiple of HeadSize, up to MaxWidth
	Layers   int     // of the encoder, from 2 to MaxLayers; the decoder has one fewer
	Subwords int     // beyond single characters
	// HeldOut has the pairs that tell when to stop. If nil, some are set aside.
	HeldOut *stream.Reader
	Seed    uint64
	Threads int
	// Warn and Checked, if set, are told of pairs left out and of each check.
	Warn    func(format string, args ...any)
	Checked func(Check)
}

// Check is the state of training when the held-out pairs were scored.
type Check struct {
	Step, Steps int // of those planned
	Passes      float64
	Losses      Scores // in nats for each subword
	Best        bool
}

func (c Check) String() string {
	text := fmt.Sprintf("%3.0f%%, %.1f passes: held-out loss %.3f forward, %.3f from the right, %.3f backward", 100*float64(c.Step)/float64(c.Steps), c.Passes, c.Losses[0], c.Losses[1], c.Losses[2])
	if !c.Best {
		text += " (no better)"
	}
	return text
}

// maxHeldOut is how many pairs are set aside, unless that is over a twentieth.
const maxHeldOut = 300

// Train learns from a stream of pairs, which learn faster if they have links.
func Train(in *stream.Reader, options Options) (*Model, error) {
	var t text
	pairs, err := t.readSome(in, options)
	if err != nil {
		return nil, err
	}
	var heldOut []wordPair
	if options.HeldOut == nil {
		pairs, heldOut = setAside(pairs)
	} else if heldOut, err = t.readSome(options.HeldOut, options); err != nil {
		return nil, err
	}
	s := shape{width: options.Width, inner: 3 * options.Width, encoderLayers: options.Layers, decoderLayers: options.Layers - 1}
	m := new(Model)
	m.pieces, s.targetStart, s.sourceEnd = t.learnPieces(pairs, options.Subwords)
	s.pieces = m.pieces.Len()
	m.network = newNetwork(s)
	learner := trainer{Model: m, Options: options, examples: t.examples(m, pairs), heldOut: t.examples(m, heldOut), random: rand.New(rand.NewPCG(options.Seed, 0))}
	m.network.randomize(learner.random)
	learner.startBiases()
	return m, learner.run()
}

func (t *text) readSome(in *stream.Reader, options Options) ([]wordPair, error) {
	pairs, empty, err := t.read(in)
	switch {
	case err != nil:
		return nil, err
	case len(pairs) == 0:
		return nil, stream.At(in.Name(), 0, errors.New("no pair has words on both sides; give lines of source, tab, target"))
	case empty > 0 && options.Warn != nil:
		options.Warn("%s: left out %d pairs with an empty side", in.Name(), empty)
	}
	return pairs, nil
}

// setAside chooses pairs by a hash of their source, so that repeats stay together.
func setAside(pairs []wordPair) (kept, heldOut []wordPair) {
	hashes := make([]uint64, len(pairs))
	for i, pair := range pairs {
		for _, word := range pair.sides[source] {
			hashes[i] = vocab.Mix(hashes[i]+1, uint64(word))
		}
	}
	limit := slices.Sorted(slices.Values(hashes))[min(len(pairs)/20, maxHeldOut)]
	for i, pair := range pairs {
		if hashes[i] < limit {
			heldOut = append(heldOut, pair)
		} else {
			kept = append(kept, pair)
		}
	}
	return kept, heldOut
}
