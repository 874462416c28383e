package feature

import (
	"fmt"

	"phrasepipe/common/format/lattice"
)

// loadInput makes the feature that has a lattice's own scores for a path.
func loadInput(args *arguments) (*Feature, error) {
	countWords := args.count("real-word-count", 0)
	size := args.count("num-input-features", max(1, args.declared-countWords))
	if size < 1 || countWords > 1 || size+countWords > lattice.MaxScores {
		return nil, fmt.Errorf("num-input-features=%d with real-word-count=%d is not supported; the second is 0 or 1, and together they are 1 to %d", size, countWords, lattice.MaxScores)
	}
	args.arcs = lattice.Reader{Scores: size, CountWords: countWords == 1}
	return &Feature{Size: size + countWords, Contextual: true, attach: func(f *Feature, to *Scorers) {
		s := &inputScorer{Feature: f}
		to.Steps, to.Sentences = append(to.Steps, s), append(to.Sentences, s)
	}}, nil
}

type inputScorer struct {
	*Feature
	sentence *Sentence
}

func (s *inputScorer) ReadSentence(sentence *Sentence) { s.sentence = sentence }

func (s *inputScorer) ScoreStep(step *Step, out *Values) {
	for i, score := range s.sentence.PathScores[step.Path][:s.Size] {
		out.Add(s.Offset+i, score)
	}
}
