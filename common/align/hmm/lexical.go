package hmm

// The lexical model. With c the expected links in a view and α its strength,
//
//	t(e|f) = (c(f,e) + α t'(e|f)) / (c(f) + α)
//
// where t' is the next coarser view's. Under the suffixes lies the unigram
// distribution p(e); similar spellings add to the prior of the short prefixes.
// All is computed as the lift t(e|f)/p(e), which is comparable across views and
// gives the same posteriors, as p(e) is the same for every f.

var strength = [views]float32{wordStrength, longPrefixStrength, shortPrefixStrength, suffixStrength}

// leastLift keeps later products clear of denormal numbers, which are slow.
const leastLift = 1e-6

// pair is a source and a target sentence, neither empty.
type pair [2][]word

// link is the expected count of one link in a training pair.
type link struct {
	source, target uint16
	count          float32
}

// term is a token's part in the lexical model.
type term struct {
	word
	bigrams int            // the size of its spelling
	first   [views]int32   // the first position with the same view, if links are left out
	rarity  [views]float32 // 1 / p
	scale   [views]float32 // 1 / (c + α)
}

// lexical computes the lifts of one pair after another.
type lexical struct {
	// lift is, for each predicted side, a row for each of its words with a column
	// for each given word.
	lift [2][]float32

	terms    [2][]term
	ownTotal [2][][views]float32 // the links left out, by first position
	own      [][views]float32    // the same by first source and first target position
}

// fill computes the lifts as if the model had not counted the links in leftOut.
// Leaving a pair's own links out keeps rare words from collecting whatever stands
// near them, as a collapsed Gibbs sampler does.
func (x *lexical) fill(m *Model, p pair, leftOut []link) {
	x.prepare(m, p, leftOut)
	sources, targets := len(p[source]), len(p[target])
	x.lift[source], x.lift[target] = resized(x.lift[source], sources*targets), resized(x.lift[target], sources*targets)
	for i := range x.terms[source] {
		f := &x.terms[source][i]
		var rows [views]row
		for v := range rows {
			rows[v] = m.tables[v].row(f.id[v])
		}
		for j := range x.terms[target] {
			e := &x.terms[target][j]
			forward, reverse := float32(1), float32(1)
			for v, seen := suffix, true; v >= wholeWord; v-- {
				if v == shortPrefix {
					alike := f.likeness(e)
					forward, reverse, seen = forward+alike, reverse+alike, true
				}
				// Words whose prefixes were never linked were not linked themselves.
				count := float32(0)
				if seen && len(rows[v]) > 0 {
					count = rows[v].find(e.id[v]).count
				}
				if seen = count > 0; seen {
					if len(leftOut) > 0 {
						count = max(count-x.own[int(f.first[v])*targets+int(e.first[v])][v], 0)
					}
					count *= count / (count + sparsity)
				}
				forward = (count*e.rarity[v] + strength[v]*forward) * f.scale[v]
				reverse = (count*f.rarity[v] + strength[v]*reverse) * e.scale[v]
			}
			x.lift[target][j*sources+i], x.lift[source][i*targets+j] = forward+leastLift, reverse+leastLift
		}
	}
}

// likeness is the lift that spelling alone gives two words. The same spelling is
// worth as much as having been linked every time.
func (f *term) likeness(e *term) float32 {
	shared, all := float32(2*f.spelling.Shared(e.spelling)), float32(f.bigrams+e.bigrams)
	if shared <= chanceLikeness*all {
		return 0
	}
	excess := (shared/all - chanceLikeness) / (1 - chanceLikeness)
	return excess * excess * min(f.rarity[longPrefix], e.rarity[longPrefix])
}

func (x *lexical) prepare(m *Model, p pair, leftOut []link) {
	for side, words := range p {
		x.terms[side], x.ownTotal[side] = x.terms[side][:0], zeroed(x.ownTotal[side], len(words))
		for _, w := range words {
			x.terms[side] = append(x.terms[side], term{word: w, bigrams: w.spelling.Size()})
		}
	}
	if len(leftOut) > 0 {
		x.sumLeftOut(p, leftOut)
	}
	for side, terms := range x.terms {
		for i := range terms {
			t := &terms[i]
			for v := range views {
				stats := m.sides[side].statsOf(v, &t.word)
				links := max(stats.links-x.ownTotal[side][t.first[v]][v], 0)
				t.rarity[v], t.scale[v] = stats.rarity, 1/(links+strength[v])
			}
		}
	}
}

func (x *lexical) sumLeftOut(p pair, leftOut []link) {
	for side, words := range p {
		for i := range words {
			for v, id := range words[i].id {
				first := 0
				for words[first].id[v] != id {
					first++
				}
				x.terms[side][i].first[v] = int32(first)
			}
		}
	}
	x.own = zeroed(x.own, len(p[source])*len(p[target]))
	for _, l := range leftOut {
		f, e := &x.terms[source][l.source], &x.terms[target][l.target]
		for v := range views {
			i, j := int(f.first[v]), int(e.first[v])
			x.own[i*len(p[target])+j][v] += l.count
			x.ownTotal[source][i][v] += l.count
			x.ownTotal[target][j][v] += l.count
		}
	}
}
