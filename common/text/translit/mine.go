package translit

import (
	"slices"

	"phrasepipe/common/sys/vocab"
)

// Pair is a word and its translation, which may or may not be a transliteration.
type Pair struct{ Source, Target string }

const (
	rounds = 10
	// In the first rounds every pair counts in both accounts, so that the letters
	// that do go together can stand out before they must beat chance.
	trustingRounds = 3
	// sure is the posterior from which a pair becomes an example.
	sure = 0.8
	// smoothing is how many observations of a letter chance is worth.
	smoothing = 2
	// longestUnit is the most letters that one becomes, as a Chinese character may.
	longestUnit = 6
)

// The two accounts of a pair cut its target into a piece for each source letter. In one the
// piece depends on the letter. The other is its equal in all else, so only that can tell them apart.
const (
	transliterated = iota
	unrelated
	accounts
)

// arc turns one source letter into a piece of the target. It leads from one cell of a
// pair's grid, which stands for how much of each word has been read, to a later one.
type arc struct {
	from, to int32
	chance   float32 // of the piece, letter by letter
	choices  [accounts]choice
}

type choice struct {
	given, outcome vocab.ID
	count          float32 // its share in the last round
}

type lattice struct {
	arcs      []arc // in the order of their source letters
	cells     int
	chance    float64 // of the whole target
	posterior float64 // that the pair is a transliteration
}

type miner struct {
	keys     [accounts]struct{ givens, outcomes vocab.Vocab }
	counts   [accounts]struct{ givens, outcomes []float64 }
	forward  [accounts][]float64
	backward []float64
	lattices []lattice
}

// Mine finds the transliterations among some pairs, and makes a model of them. It is EM on
// a mixture of the two accounts (Sajjad et al. 2012). A pair's own counts are left out when
// it is judged, or a rare character would explain any word.
func Mine(pairs []Pair) *Model {
	m := new(miner)
	chance := newChance(pairs)
	for _, pair := range pairs {
		m.addLattice([]rune(pair.Source), []rune(pair.Target), chance)
	}
	for account := range accounts {
		keys, counts := &m.keys[account], &m.counts[account]
		counts.givens, counts.outcomes = zeros(nil, keys.givens.Len()), zeros(nil, keys.outcomes.Len())
	}
	prior := 0.5
	for round := range rounds {
		sum := 0.0
		for i := range m.lattices {
			m.update(&m.lattices[i], prior, round < trustingRounds)
			sum += m.lattices[i].posterior
		}
		if round >= trustingRounds {
			prior = (sum + 1) / float64(len(m.lattices)+2)
		}
	}
	units, examples := new(vocab.Vocab), []vocab.ID{}
	units.AddString("") // the boundary
	for i := range m.lattices {
		if l := &m.lattices[i]; l.posterior > sure {
			for _, unit := range l.likeliestPath() {
				examples = append(examples, units.Add(m.keys[transliterated].outcomes.Bytes(unit)))
			}
			examples = append(examples, boundary)
		}
	}
	return newModel(units, examples)
}

// addLattice passes over a pair whose target is too long for its source.
func (m *miner) addLattice(source, target []rune, c *chance) {
	longest, width, letters := min(longestUnit, int(2*c.ratio)+2), len(target)+1, c.letters(target)
	if len(target) > longest*len(source) {
		return
	}
	l := lattice{cells: (len(source) + 1) * width, chance: c.of(len(source), letters)}
	for i, letter := range source {
		// Only the ends from which the rest of the source can still make the rest of the target.
		for end := max(0, len(target)-longest*(len(source)-i-1)); end <= min(len(target), longest*(i+1)); end++ {
			for start := max(0, end-longest); start <= min(end, longest*i); start++ {
				a := arc{from: int32(i*width + start), to: int32((i+1)*width + end), chance: float32(c.of(1, letters[start:end]))}
				for account, given := range [accounts]string{transliterated: string(letter)} {
					keys := &m.keys[account]
					a.choices[account] = choice{given: keys.givens.AddString(given), outcome: keys.outcomes.AddString(given + string(target[start:end]))}
				}
				l.arcs = append(l.arcs, a)
			}
		}
	}
	m.lattices = append(m.lattices, l)
}

// update replaces a pair's counts by those that the other pairs lead it to expect.
func (m *miner) update(l *lattice, prior float64, trusting bool) {
	m.tally(l, -1)
	var totals [accounts]float64
	for account := range accounts {
		forward := zeros(m.forward[account], l.cells)
		forward[0] = 1
		for i := range l.arcs {
			a := &l.arcs[i]
			forward[a.to] += forward[a.from] * m.probability(a, account)
		}
		m.forward[account], totals[account] = forward, forward[l.cells-1]
	}
	l.posterior = prior * totals[transliterated] / (prior*totals[transliterated] + (1-prior)*max(totals[unrelated], l.chance))
	for account, weight := range [accounts]float64{transliterated: l.posterior, unrelated: 1 - l.posterior} {
		if trusting {
			weight = 1
		}
		m.backward = zeros(m.backward, l.cells)
		m.backward[l.cells-1] = 1
		for i := len(l.arcs) - 1; i >= 0; i-- {
			a := &l.arcs[i]
			onward := m.probability(a, account) * m.backward[a.to]
			m.backward[a.from] += onward
			a.choices[account].count = float32(weight * m.forward[account][a.from] * onward / totals[account])
		}
	}
	m.tally(l, 1)
}

func (m *miner) probability(a *arc, account int) float64 {
	counts, c := &m.counts[account], &a.choices[account]
	return (max(0, counts.outcomes[c.outcome]) + smoothing*float64(a.chance)) / (counts.givens[c.given] + smoothing)
}

func (m *miner) tally(l *lattice, sign float64) {
	for i := range l.arcs {
		for account, c := range l.arcs[i].choices {
			m.counts[account].outcomes[c.outcome] += sign * float64(c.count)
			m.counts[account].givens[c.given] += sign * float64(c.count)
		}
	}
}

func zeros(old []float64, n int) []float64 { return append(old[:0], make([]float64, n)...) }

// likeliestPath has the greatest sum of its arcs' counts.
func (l *lattice) likeliestPath() (units []vocab.ID) {
	sums, last := make([]float32, l.cells), make([]*arc, l.cells)
	for i := range l.arcs {
		a := &l.arcs[i]
		if sum := sums[a.from] + a.choices[transliterated].count; (a.from == 0 || last[a.from] != nil) && (last[a.to] == nil || sum > sums[a.to]) {
			sums[a.to], last[a.to] = sum, a
		}
	}
	for a := last[l.cells-1]; a != nil; a = last[a.from] {
		units = append(units, a.choices[transliterated].outcome)
	}
	slices.Reverse(units)
	return units
}
