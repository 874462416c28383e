// Package wordclass groups words into the classes that make a class bigram model
// fit a text best, by the exchange algorithm (Kneser and Ney 1993; Martin,
// Liermann and Ney 1998): each word in turn moves to the class where the
// likelihood gains most. The criterion is that of mkcls (Och 1999).
package wordclass

import (
	"io"
	"math"
	"strconv"

	"phrasepipe/common/sys/parallel"
	"phrasepipe/common/sys/vocab"
)

// MaxClasses bounds the tables of class pairs, at about 256 MiB.
const MaxClasses = 4096

// Options says how to search.
type Options struct {
	Classes, Iterations, Threads int
	Seed                         uint64
}

// Early passes add noise to the gains, which shakes words out of poor local
// optima. It fades to nothing over a share of the passes.
const (
	firstTemperature = 5
	noisyShare       = 0.75
)

// search improves a partition.
type search struct {
	profiles    []*profile // by worker
	proposals   [maxBatch]int
	temperature float64
	salt        uint64 // of this pass's noise
}

// Cluster returns each word's class, from 1.
func (b *Bigrams) Cluster(options Options) ([]Class, error) {
	words := b.byFrequency()
	classes := max(1, min(options.Classes, len(words)))
	classOf := make([]Class, b.words.Len())
	for rank, word := range words { // the commonest alone, and all the rest together
		classOf[word] = Class(min(rank+1, classes))
	}
	s, shared := &search{}, newPartition(b, classOf, classes)
	for range options.Threads {
		s.profiles = append(s.profiles, shared.newProfile())
	}
	for pass := range options.Iterations {
		s.temperature = firstTemperature * max(0, 1-float64(pass+1)/(noisyShare*float64(options.Iterations)))
		s.salt = vocab.Mix(options.Seed, uint64(pass))
		moves, err := s.sweep(words)
		if err != nil {
			return nil, err
		}
		if moves == 0 && s.temperature == 0 {
			break
		}
	}
	return classOf, nil
}

const maxBatch = 2048

// sweep takes the words in batches, whose bounds do not depend on the threads. All
// workers propose moves against the same counts; then the moves that still gain
// are made, in order. Common words change the counts most, so come in small batches.
func (s *search) sweep(words []vocab.ID) (moves int, err error) {
	const step = 16
	for done := 0; done < len(words) && err == nil; {
		batch := words[done:min(len(words), done+min(max(done/4, 4), maxBatch))]
		err = parallel.For(len(s.profiles), (len(batch)+step-1)/step, func(worker, part int) error {
			for i := part * step; i < min(len(batch), (part+1)*step); i++ {
				s.proposals[i] = s.propose(s.profiles[worker], batch[i])
			}
			return nil
		})
		for i, word := range batch {
			if err == nil && s.tryMove(s.profiles[0], word, s.proposals[i]) {
				moves++
			}
		}
		done += len(batch)
	}
	return moves, err
}

func (s *search) propose(p *profile, word vocab.ID) int {
	p.load(word)
	gains, amplitude := p.allGains(), s.amplitude(p)
	best, bestGain := p.home, gains[p.home]+amplitude*s.noise(word, p.home)
	for class := 1; class < len(gains); class++ {
		if gains[class]+amplitude > bestGain {
			if gain := gains[class] + amplitude*s.noise(word, class); gain > bestGain {
				best, bestGain = class, gain
			}
		}
	}
	return best
}

func (s *search) tryMove(p *profile, word vocab.ID, class int) bool {
	const rounding = 1e-6 // or ties would move back and forth
	if home := p.classOf[word]; class == int(home) || p.sizes[home] == p.counts[word] {
		return false // no class is left empty
	}
	p.load(word)
	if p.gain(class)-p.gain(p.home)+s.amplitude(p)*(s.noise(word, class)-s.noise(word, p.home)) <= rounding {
		return false
	}
	p.move(class)
	return true
}

// amplitude grows as count^¾: a little more slowly than the gains do, so that
// common words settle first.
func (s *search) amplitude(p *profile) float64 {
	count := float64(p.counts[p.word])
	return s.temperature * math.Sqrt(count*math.Sqrt(count))
}

// noise is uniform in [0, 1).
func (s *search) noise(word vocab.ID, class int) float64 {
	return float64(vocab.Mix(s.salt+uint64(word), uint64(class))>>11) / (1 << 53)
}

// Write lists the words in byte order, as mkcls does: word, tab, class.
func (b *Bigrams) Write(out io.Writer, classOf []Class) error {
	var line []byte
	for _, word := range b.bySpelling() {
		line = strconv.AppendInt(append(append(line[:0], b.words.Bytes(word)...), '\t'), int64(classOf[word]), 10)
		if _, err := out.Write(append(line, '\n')); err != nil {
			return err
		}
	}
	return nil
}
