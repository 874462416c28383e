// Package holdout sets pairs of a corpus aside, so that models built from the rest
// meet them as new text (NTT 2007, section 4.2).
package holdout

import (
	"io"

	"phrasepipe/common/format/corpus"
	"phrasepipe/common/sys/spill"
	"phrasepipe/common/sys/stream"
	"phrasepipe/common/sys/vocab"
)

// maxWords is the longest source that training uses.
const maxWords = 80

func sides(line []byte) (source, target []byte) {
	if pair, err := corpus.SplitPair(line); err == nil {
		return pair.Source, pair.Target
	}
	return line, nil
}

// Choose writes up to wanted pairs, evenly spaced. It passes over a source that comes
// twice, which would not be unseen, and a pair that training would drop.
func Choose(pairs *spill.Lines, wanted int, out io.Writer) error {
	counts := map[string]int{}
	isCandidate := func(index int) bool { return (index+1)*wanted/pairs.Len() > index*wanted/pairs.Len() }
	for _, pass := range []func(source, target, line []byte, index int) error{
		func(source, _, _ []byte, index int) error {
			if isCandidate(index) {
				counts[string(source)] = 0
			}
			return nil
		},
		func(source, _, _ []byte, _ int) error {
			if _, ok := counts[string(source)]; ok {
				counts[string(source)]++
			}
			return nil
		},
		func(source, target, line []byte, _ int) (err error) {
			if words := corpus.CountTokens(source); counts[string(source)] == 1 && words > 0 && words <= maxWords && corpus.CountTokens(target) > 0 {
				_, err = out.Write(append(line[:len(line):len(line)], '\n'))
			}
			return err
		},
	} {
		err := pairs.Each(func(line []byte, index int) error {
			source, target := sides(line)
			return pass(source, target, line, index)
		})
		if err != nil {
			return err
		}
	}
	return nil
}

// Sources is a set of source sentences. It keeps only their hashes, as it may hold a corpus.
type Sources struct{ hashes vocab.KeySet }

// ReadSources reads the first column of each line.
func ReadSources(in *stream.Reader) (*Sources, error) {
	sources := new(Sources)
	return sources, in.Each(func(line []byte) error {
		source, _ := sides(line)
		sources.hashes.Add(vocab.Hash(source))
		return nil
	})
}

// Has reports whether the source of a line of pairs is in the set.
func (s *Sources) Has(line []byte) bool {
	source, _ := sides(line)
	_, ok := s.hashes.Find(vocab.Hash(source))
	return ok
}
