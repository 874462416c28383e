package sentence

import (
	"cmp"
	"slices"

	"phrasepipe/common/sys/vocab"
)

// entry is what is known of a source and a target stem of a window.
type entry struct {
	stems [2]stem
	clue  clue
	links float64 // the expected number, in the pairs learnt from
}

// lexicon says which stems of a window translate each other.
type lexicon struct {
	texts   [2]*text
	keys    vocab.KeySet // numbers the entries
	entries []entry
	seen    [2][]float64 // how often each stem occurs in the pairs learnt from
}

func newLexicon(texts [2]*text) *lexicon {
	l := &lexicon{texts: texts}
	for side, t := range texts {
		l.seen[side] = make([]float64, t.stems.Len())
	}
	eachCognate(texts, l.addClue)
	return l
}

func (l *lexicon) find(f, e stem) int32 {
	number, isNew := l.keys.Add(vocab.Mix(0, uint64(f)<<32|uint64(e)))
	if isNew {
		l.entries = append(l.entries, entry{stems: [2]stem{f, e}, clue: noClue})
	}
	return int32(number)
}

func (l *lexicon) addClue(f, e stem, why clue) {
	number := l.find(f, e)
	l.entries[number].clue = min(l.entries[number].clue, why)
}

// count adds a lesson to the lexicon, or with a sign of -1 takes it away.
func (l *lexicon) count(lesson *lesson, sign float64) {
	for _, link := range lesson.links {
		l.entries[link.entry].links += sign * float64(link.count)
	}
	for side, t := range l.texts {
		for _, tok := range t.span(lesson.start[side], lesson.shape[side]) {
			l.seen[side][tok.stem] += sign
		}
	}
}

// opening is the most that a clue can promise for a stem of one side: a word that
// occurs ten times cannot always be translated by one that occurs once.
func (l *lexicon) opening(e *entry, side int) float64 {
	own, other := l.texts[side].occurrences[e.stems[side]], l.texts[1-side].occurrences[e.stems[1-side]]
	return min(float64(len(other))/float64(len(own)), 1)
}

// trust estimates how often each clue holds in this document. Each stem has about
// one vote, since it is the rare ones that depend on clues.
func (l *lexicon) trust() (trust [noClue]float64) {
	const strength = 5
	var held, tried [noClue]float64
	for i := range l.entries {
		if e := &l.entries[i]; e.clue != noClue {
			for side := range l.seen {
				seen := l.seen[side][e.stems[side]]
				held[e.clue] += e.links / (seen + 1)
				tried[e.clue] += l.opening(e, side) * seen / (seen + 1)
			}
		}
	}
	for why := range trust {
		trust[why] = min((held[why]+strength*usualTrust[why])/(tried[why]+strength), 0.95)
	}
	return trust
}

// guess is a stem that a token leads us to expect on the other side.
type guess struct {
	stem stem
	lift float32 // its chance as the token's translation, over its chance as any word
}

// outlook is what a token says about the other side.
type outlook struct {
	from, to int32   // its guesses
	miss     float32 // the chance that none of them comes true
}

// forecast is the outlook of each token of one side.
type forecast struct {
	outlooks []outlook
	guesses  []guess
}

// candidate is an entry as one of its stems sees it.
type candidate struct {
	*entry
	prior, rarity float64
}

// candidates lists the likeliest entries of each stem of a side.
func (l *lexicon) candidates(side int, trust *[noClue]float64) [][]candidate {
	const most = 8
	const unseenTokens = 200 // in a very short text, no word would count as rare
	other, lists := l.texts[1-side], make([][]candidate, len(l.seen[side]))
	for i := range l.entries {
		e := &l.entries[i]
		c := candidate{entry: e, rarity: float64(len(other.tokens)+unseenTokens) / float64(len(other.occurrences[e.stems[1-side]]))}
		if e.clue != noClue {
			c.prior = trust[e.clue] * l.opening(e, side)
		}
		lists[e.stems[side]] = append(lists[e.stems[side]], c)
	}
	for s, list := range lists {
		slices.SortStableFunc(list, func(a, b candidate) int { return cmp.Compare(b.links+b.prior, a.links+a.prior) })
		lists[s] = list[:min(len(list), most)]
		total, best := 0.0, 0.0
		for _, c := range lists[s] {
			total, best = total+c.prior, max(best, c.prior)
		}
		// Rival clues share what the best would have alone, and a little more.
		for i := range lists[s] {
			if limit := (1 + 3*best) / 4; total > limit {
				lists[s][i].prior *= limit / total
			}
		}
	}
	return lists
}

// forecast guesses each token's translation f, given its stem e, by
//
//	t(f|e) = (links(e, f) + α prior(f|e)) / (seen(e) + α)
//
// The lessons near a token are left out, or an alignment would vouch for itself.
func (l *lexicon) forecast(side int, lessons []lesson, trust *[noClue]float64) *forecast {
	const near = 3
	// One lesson more or less hardly changes a stem that has been seen this often.
	const settled = 200
	t, lists := l.texts[side], l.candidates(side, trust)
	result := &forecast{outlooks: make([]outlook, 0, len(t.tokens))}
	known := make([]outlook, len(lists))
	returned, taken := 0, 0
	for i := range t.sentences {
		for ; taken < len(lessons) && lessons[taken].start[side] <= i+near; taken++ {
			l.count(&lessons[taken], -1)
		}
		for ; returned < taken && lessons[returned].start.plus(lessons[returned].shape)[side] <= i-near; returned++ {
			l.count(&lessons[returned], 1)
		}
		for _, tok := range t.span(i, 1) {
			if seen := l.seen[side][tok.stem]; known[tok.stem].miss == 0 || len(lessons) > 0 && seen < settled {
				known[tok.stem] = result.guess(lists[tok.stem], side, seen)
			}
			result.outlooks = append(result.outlooks, known[tok.stem])
		}
	}
	for ; returned < taken; returned++ {
		l.count(&lessons[returned], 1)
	}
	return result
}

func (f *forecast) guess(candidates []candidate, side int, seen float64) outlook {
	const (
		alpha     = 1.5
		sparsity  = 0.5 // a count c is shrunk to c²/(c+sparsity), which starves stray links
		leastMiss = 0.05
	)
	// A guess that is hardly better than chance costs time and tells nothing.
	const leastChance, leastLift = 0.03, 3
	from, miss := len(f.guesses), 1.0
	for _, c := range candidates {
		links := max(c.links, 0)
		chance := min((links*links/(links+sparsity)+alpha*c.prior)/(seen+alpha), miss-leastMiss)
		if chance > leastChance && chance*c.rarity > leastLift {
			miss -= chance
			f.guesses = append(f.guesses, guess{c.stems[1-side], float32(chance * c.rarity)})
		}
	}
	return outlook{int32(from), int32(len(f.guesses)), float32(miss)}
}
