package sentence

import (
	"math"

	"phrasepipe/common/align/hmm"
	"phrasepipe/common/format/corpus"
)

// lesson is a group that is taken to be right, with the links between its words.
type lesson struct {
	start point
	shape shape
	links []link
}

type link struct {
	entry  int32
	count  float32
	places [2]float32 // of its words in the group, from 0 to 1
}

// chooseLessons takes the groups that are more likely right than not, or an even
// sample of them with about so many pairs of words.
func chooseLessons(texts [2]*text, groups []arc, wordPairs int) (lessons []lesson) {
	cells := 0
	for _, g := range groups {
		l := lesson{start: g.first(), shape: g.shape()}
		m, n := len(texts[source].span(l.start[source], l.shape[source])), len(texts[target].span(l.start[target], l.shape[target]))
		if g.posterior > 0.5 && m*n > 0 && max(m, n) <= hmm.MaxLength {
			lessons, cells = append(lessons, l), cells+m*n
		}
	}
	share, kept := min(float64(wordPairs)/float64(max(cells, 1)), 1), lessons[:0]
	for i, l := range lessons {
		if float64(len(kept)) < share*float64(i+1) {
			kept = append(kept, l)
		}
	}
	return kept
}

// link aligns the words of the lessons.
func (l *lexicon) link(lessons []lesson, threads int) error {
	const leastLink = 0.1
	trainer := hmm.NewTrainer(hmm.Options{Fast: true, Threads: threads})
	var line []byte
	for _, lesson := range lessons {
		line = line[:0]
		for side, t := range l.texts {
			line = append(t.appendWords(line, t.span(lesson.start[side], lesson.shape[side])), '\t')
		}
		if err := trainer.Add(line); err != nil {
			return err
		}
	}
	return trainer.TrainLinks(func(n int, at corpus.Link, count float32) {
		if count < leastLink {
			return
		}
		lesson, found := &lessons[n], link{count: count}
		var stems [2]stem
		for side, position := range [2]int32{at.Source, at.Target} {
			t, first, lines := l.texts[side], lesson.start[side], lesson.shape[side]
			tok := t.span(first, lines)[position]
			stems[side], found.places[side] = tok.stem, (tok.place-float32(t.offsets[first]))/float32(t.length(first, lines))
		}
		found.entry = l.find(stems[source], stems[target])
		lesson.links = append(lesson.links, found)
	})
}

// wordOrder says where in a group to expect a word's translation: near the same
// place (Dyer, Chahuneau and Smith 2013), or else anywhere.
type wordOrder struct {
	near float64 // the share of the former
	// How far they stray, in letters, is this times the root of the group's length.
	stray float64
}

var usualOrder = wordOrder{near: 0.7, stray: 1.5}

// kernel is a density over the places from 0 to 1, with its peak at one of them.
type kernel struct{ floor, peak, centre, sharpness float32 }

func (o wordOrder) sharpness(length float64) float32 { return float32(math.Sqrt(length) / o.stray) }

// around gives the density k / (1 + s|x - centre|/2)³, which is nearly Laplace's and
// needs no exponential, mixed with the uniform one.
func (o wordOrder) around(centre, sharpness float32) kernel {
	left, right := 1+sharpness*centre/2, 1+sharpness*(1-centre)/2
	area := (2 - 1/(left*left) - 1/(right*right)) / sharpness
	return kernel{float32(1 - o.near), float32(o.near) / area, centre, sharpness}
}

func (k kernel) at(place float32) float32 {
	d := 1 + k.sharpness*float32(math.Abs(float64(place-k.centre)))/2
	return k.floor + k.peak/(d*d*d)
}

// fitOrder picks the order under which the links of some lessons are likeliest.
func fitOrder(texts [2]*text, lessons []lesson) wordOrder {
	const fewest, most = 20, 300
	best, bestScore := usualOrder, never
	if len(lessons) < fewest {
		return best
	}
	for _, near := range []float64{0.1, 0.3, 0.5, 0.7, 0.85} {
		for _, stray := range []float64{0.5, 0.7, 1, 1.5, 2.2, 3.3} {
			order, score := wordOrder{near, stray}, 0.0
			for n := 0; n < len(lessons); n += len(lessons)/most + 1 {
				l := &lessons[n]
				sharpness := order.sharpness(meanLength(texts, l.start, l.shape))
				for _, link := range l.links {
					score += float64(link.count) * math.Log(float64(order.around(link.places[source], sharpness).at(link.places[target])))
				}
			}
			if score > bestScore {
				best, bestScore = order, score
			}
		}
	}
	return best
}

func meanLength(texts [2]*text, start point, s shape) float64 {
	return float64(texts[source].length(start[source], s[source])+texts[target].length(start[target], s[target])) / 2
}
