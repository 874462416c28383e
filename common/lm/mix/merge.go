package mix

import (
	"io"
	"slices"

	"phrasepipe/common/lm/arpa"
	"phrasepipe/common/lm/ngram"
	"phrasepipe/common/sys/parallel"
	"phrasepipe/common/sys/vocab"
)

// level is the mixture's n-grams of one order: a layer of a trie, sorted by
// context and then by word. The components hold every prefix and suffix of their
// n-grams, so their union does too.
type level struct {
	first    []uint32 // by context: where its n-grams start; and then the end
	words    []vocab.ID
	probs    []float32
	backoffs []float32

	// Only the next order needs these.
	suffixes []uint32      // the index one order down of all but the first word
	states   []ngram.State // after each n-gram, in each component
	places   [][]uint32    // by component, then by its own index of the n-gram
}

func (l *level) find(context uint32, word vocab.ID) uint32 {
	i, _ := slices.BinarySearch(l.words[l.first[context]:l.first[context+1]], word)
	return l.first[context] + uint32(i)
}

// merger builds the levels from the shortest n-grams up.
type merger struct {
	*Mixture
	weights []float64
	threads int
	levels  []*level // by order; levels[0] is the empty context
}

// Write writes the mixture as ARPA. The weights must sum to 1.
func (m *Mixture) Write(out io.Writer, weights []float64, threads int) error {
	root := &level{words: []vocab.ID{0}, states: make([]ngram.State, len(m.components))}
	g := &merger{Mixture: m, weights: weights, threads: threads, levels: []*level{root}}
	var counts []int
	for order := 1; order <= m.order; order++ {
		if err := g.addLevel(order); err != nil {
			return err
		}
		counts = append(counts, len(g.levels[order].words))
	}
	g.levels[1].probs[begin] = 1 // never predicted; this is what train-lm writes
	return arpa.Write(out, &m.words, counts, threads, g.section)
}

func (g *merger) addLevel(order int) error {
	lower, l := g.levels[order-1], g.unite(order)
	g.levels = append(g.levels, l)
	l.probs, lower.backoffs = make([]float32, len(l.words)), make([]float32, len(lower.words))
	if order < g.order {
		l.suffixes, l.states = make([]uint32, len(l.words)), make([]ngram.State, len(l.words)*len(g.components))
	}
	err := g.each(len(lower.words), func(context int) { g.mixContext(order, context) })
	if err == nil && order > 1 && order < g.order {
		err = g.placeNgrams(order)
	}
	lower.suffixes, lower.states, lower.places = nil, nil, nil
	return err
}

func (g *merger) each(count int, visit func(i int)) error {
	const step = 1024
	return parallel.For(g.threads, (count+step-1)/step, func(_, part int) error {
		for i := part * step; i < min(count, (part+1)*step); i++ {
			visit(i)
		}
		return nil
	})
}

// unite lists the n-grams of an order that any component has.
func (g *merger) unite(order int) *level {
	if order == 1 {
		return g.unigrams()
	}
	contexts := len(g.levels[order-1].words)
	ends := make([]uint32, contexts+1)
	g.eachNgram(order, func(context uint32, _ vocab.ID) { ends[context+1]++ })
	for i := range contexts {
		ends[i+1] += ends[i]
	}
	words := make([]vocab.ID, ends[contexts])
	g.eachNgram(order, func(context uint32, word vocab.ID) {
		words[ends[context]] = word
		ends[context]++
	})
	l, start := &level{first: make([]uint32, contexts+1), words: words[:0]}, uint32(0)
	for context, end := range ends[:contexts] {
		slices.Sort(words[start:end])
		l.words = append(l.words, slices.Compact(words[start:end])...)
		l.first[context+1], start = uint32(len(l.words)), end
	}
	return l
}

func (g *merger) unigrams() *level {
	l := &level{first: []uint32{0, uint32(g.words.Len())}}
	for word := range vocab.ID(g.words.Len()) {
		l.words = append(l.words, word)
	}
	for _, c := range g.components {
		l.places = append(l.places, c.mixed)
	}
	return l
}

func (g *merger) eachNgram(order int, visit func(context uint32, word vocab.ID)) {
	for i, c := range g.components {
		for index := range c.Size(order) {
			context, word := c.Ngram(order, index)
			visit(g.levels[order-1].places[i][context], c.mixed[word])
		}
	}
}

// placeNgrams finds where the components' n-grams went.
func (g *merger) placeNgrams(order int) error {
	lower, l := g.levels[order-1], g.levels[order]
	for i, c := range g.components {
		places := make([]uint32, c.Size(order))
		l.places = append(l.places, places)
		err := g.each(len(places), func(index int) {
			context, word := c.Ngram(order, index)
			places[index] = l.find(lower.places[i][context], c.mixed[word])
		})
		if err != nil {
			return err
		}
	}
	return nil
}

// leastLeftover is the rounding error of a sum of a model's probabilities.
const leastLeftover = 1e-7

// mixContext sets the probabilities of a context's n-grams, and its backoff: the
// mass that they leave, over the mass that their words leave in the shorter one.
func (g *merger) mixContext(order, context int) {
	lower, l, width := g.levels[order-1], g.levels[order], len(g.components)
	leftover, shorterLeftover := 1.0, 1.0
	for index := l.first[context]; index < l.first[context+1]; index++ {
		word, mixed := l.words[index], 0.0
		for i := range g.components {
			prob, next := g.components[i].predict(lower.states[context*width+i], word)
			if mixed += g.weights[i] * prob; l.states != nil {
				l.states[int(index)*width+i] = next
			}
		}
		l.probs[index] = float32(mixed)
		if order == 1 {
			continue
		}
		suffix := lower.find(lower.suffixes[context], word)
		if l.suffixes != nil {
			l.suffixes[index] = suffix
		}
		if word != begin {
			leftover -= float64(l.probs[index])
			shorterLeftover -= float64(lower.probs[suffix])
		}
	}
	lower.backoffs[context] = float32(max(leftover, leastLeftover) / max(shorterLeftover, leastLeftover))
}

// section walks the trie in order, keeping the path to the current n-gram.
func (g *merger) section(order int) arpa.Section {
	l, path := g.levels[order], make([]uint32, order+1)
	return func(block *arpa.Block) error {
		for ; int(path[order]) < len(l.words) && len(block.Probs) < arpa.BlockSize; path[order]++ {
			for k := order; k > 1; k-- {
				for g.levels[k].first[path[k-1]+1] <= path[k] {
					path[k-1]++
				}
			}
			for k := 1; k <= order; k++ {
				block.Words = append(block.Words, g.levels[k].words[path[k]])
			}
			if block.Probs = append(block.Probs, l.probs[path[order]]); order < g.order {
				block.Backoffs = append(block.Backoffs, l.backoffs[path[order]])
			}
		}
		return nil
	}
}
