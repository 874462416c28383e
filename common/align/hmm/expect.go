package hmm

import (
	"bytes"
	"math"
	"slices"
	"sync"

	"phrasepipe/common/align/bitext"
	"phrasepipe/common/format/corpus"
	"phrasepipe/common/sys/parallel"
	"phrasepipe/common/sys/vocab"
)

// batch is consecutive visits, as a unit of parallel work.
type batch struct {
	visits [32]visit
	size   int
}

func (b *batch) fill(from *tape, stride int) (ok bool, err error) {
	const enough = 8 << 10
	b.size = 0
	for length := 0; b.size < len(b.visits) && length < enough; b.size++ {
		if ok, err = from.read(&b.visits[b.size], stride); !ok || err != nil {
			break
		}
		length += len(b.visits[b.size].line)
	}
	return b.size > 0, err
}

type worker struct {
	inference
	counts [2]moveCounts
	links  []link
}

// expect is the E step. It gives take the new links of each pair that the pass visits, in
// order, and returns the expected moves.
func (l *learner) expect(p pass, from *tape, take func(pair int, links []seenLink) error) (*[2]moveCounts, error) {
	l.model.effort = p.effort
	// Faint links matter only while words are rare, and they cost memory.
	least := float32(min(max(0.02*math.Sqrt(float64(l.cells/p.stride)/1e6), 0.02), 0.2))
	var workers []*worker
	var mutex sync.Mutex
	err := parallel.Stages[batch]{
		Read: func(b *batch) (bool, error) { return b.fill(from, p.stride) },
		NewWorker: func() func(*batch) error {
			w := new(worker)
			mutex.Lock()
			defer mutex.Unlock()
			workers = append(workers, w)
			return func(b *batch) error {
				for i := range b.size {
					l.relink(w, &b.visits[i], p, least)
				}
				return nil
			}
		},
		Finish: func(b *batch) (err error) {
			for i := 0; i < b.size && err == nil; i++ {
				err = take(b.visits[i].pair, b.visits[i].links)
			}
			return err
		},
	}.Run(l.budget.Threads)
	if err != nil {
		return nil, err
	}
	total := new([2]moveCounts)
	for _, w := range workers {
		addMoves(total, &w.counts)
	}
	return total, nil
}

func addMoves(total, more *[2]moveCounts) {
	for side := range total {
		total[side].add(&more[side])
	}
}

// relink replaces a pair's links, which it leaves out of the model meanwhile.
func (l *learner) relink(w *worker, v *visit, p pass, least float32) {
	l.load(&w.pair, v.line)
	w.links = w.links[:0]
	for _, old := range v.links {
		w.links = append(w.links, old.link)
	}
	if p.model1 {
		w.runModel1(l.model, w.links)
	} else {
		w.runHMMs(l.model, w.links, &w.counts)
	}
	w.links, v.links = w.appendAgreed(w.links[:0], least), v.links[:0]
	for _, found := range w.links {
		words := [2]vocab.ID{w.pair[source][found.source].id[wholeWord], w.pair[target][found.target].id[wholeWord]}
		if !slices.Contains(words[:], bitext.Unknown) { // as a word is that the census forgot
			v.links = append(v.links, seenLink{found, words})
		}
	}
}

func (l *learner) load(p *pair, line []byte) {
	for side := range p {
		var text []byte
		text, line, _ = bytes.Cut(line, []byte("\t"))
		p[side] = p[side][:0]
		for token, rest := corpus.NextToken(text); len(token) > 0; token, rest = corpus.NextToken(rest) {
			if id, ok := l.model.sides[side].words[wholeWord].Find(token); ok {
				p[side] = append(p[side], l.words[side][id])
			} else {
				p[side] = append(p[side], l.model.sides[side].describe(token))
			}
		}
	}
}
