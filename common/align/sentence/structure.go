package sentence

import "math"

// shape is how many lines of each side a group has.
type shape [2]int

const longestGroup = 5

// shapes lists the groups that pair lines, and then the two of one unpaired line.
var shapes = [...]shape{
	{1, 1}, {1, 2}, {2, 1}, {2, 2}, {1, 3}, {3, 1}, {2, 3}, {3, 2}, {1, 4}, {4, 1}, {3, 3}, {2, 4}, {4, 2}, {1, 5}, {5, 1},
	{1, 0}, {0, 1},
}

const (
	commonShapes = 4 // these first ones are always looked for
	pairedShapes = len(shapes) - 2
)

// A gap is a run of unpaired lines, such as a missing page. It costs much to open
// and little to go on with. These are the logarithms of the chances.
const (
	gapOpens     = -6.5
	gapContinues = -0.01
	gapSwitches  = -4.0 // to the other side
	gapCloses    = -2.5
)

// role is the place of a line in its group.
type role int

const (
	closing role = iota
	inner
	unpaired
	roles
)

// A line's look is its ending, and whether the next line starts with a small letter.
const looks = 2 * int(endings)

func (s *sentence) look() int {
	if s.runsOn {
		return int(endings + s.ending)
	}
	return int(s.ending)
}

// structure is the model of how lines fall into groups, apart from their lengths
// and words. Each score but those of shapes is ln of a ratio to the chance of the
// same in unrelated lines.
type structure struct {
	shape     [len(shapes)]float64 // never, for a shape too rare to look for
	look      [2][roles][looks]float64
	agreement [endings][endings]float64 // of the group's last lines
}

type structureCounts struct {
	shape     [len(shapes)]float64
	look      [2][roles][looks]float64
	agreement [endings][endings]float64
}

const (
	// What is usual weighs as much as so many groups of the document.
	shapeStrength, lookStrength, endingStrength = 30, 20, 10

	sameEndingOdds = 5   // how much likelier a translation is to end as its source does
	tooRare        = -11 // ln of the chance of a shape that is not looked for
	// ln of the highest chance of an unpaired line outside a gap. If lines could be
	// skipped freely, some pairs of like length would be found in any two texts.
	oftenUnpaired = -2.8
)

// estimate fits the model to a window's sentences. Counts lean on what is usual,
// so that with none the model is ready for a first search.
func (m *structure) estimate(c *structureCounts, sentences [2][]sentence) {
	m.estimateShapes(c)
	var endingShare [2][endings]float64
	for side, list := range sentences {
		var share [looks]float64
		for i := range list {
			share[list[i].look()] += 1 / float64(len(list))
			endingShare[side][list[i].ending] += 1 / float64(len(list))
		}
		for r := range roles {
			var usual [looks]float64
			for look := range usual {
				usual[look] = share[look] * usualOdds(r, ending(look)%endings, look >= int(endings))
			}
			logRatios(m.look[side][r][:], c.look[side][r][:], usual[:], share[:], lookStrength)
		}
	}
	for f := range endings {
		usual := endingShare[target]
		usual[f] *= sameEndingOdds
		logRatios(m.agreement[f][:], c.agreement[f][:], usual[:], endingShare[target][:], endingStrength)
	}
}

// usualOdds says how a line's look speaks for a role: one that stops short of a
// sentence's end is often joined to the next.
func usualOdds(r role, e ending, runsOn bool) (odds float64) {
	if odds = 1; r == inner && runsOn {
		odds *= 3
	}
	switch {
	case r == inner && (e == colon || e == semicolon || e == comma):
		odds *= 3
	case r == inner && e == paragraphEnd:
		odds /= 5
	case r == unpaired && e == noMark:
		odds *= 3
	}
	return odds
}

// logRatios smooths counts toward usual, which need not be normalized, and compares
// the result with background.
func logRatios(dst, counts, usual, background []float64, strength float64) {
	all, allUsual := sum(counts), sum(usual)
	for i := range dst {
		if dst[i] = 0; background[i] > 0 {
			dst[i] = math.Log((counts[i] + strength*usual[i]/allUsual) / (all + strength) / background[i])
		}
	}
}

// estimateShapes leans on a model in which each further line makes a group rarer by
// the same factor, which the commonest shapes give.
func (m *structure) estimateShapes(c *structureCounts) {
	const usualFactor, usualUnpaired = 0.1, 0.02
	factor := min(((c.shape[1]+c.shape[2])/2+usualFactor*shapeStrength)/(c.shape[0]+shapeStrength), 0.5)
	var usual, one [len(shapes)]float64
	for i, s := range shapes {
		if usual[i], one[i] = usualUnpaired, 1; i < pairedShapes {
			usual[i] = math.Pow(factor, float64(s[source]+s[target]-2))
		}
	}
	logRatios(m.shape[:], c.shape[:], usual[:], one[:], shapeStrength)
	for i := pairedShapes; i < len(shapes); i++ {
		m.shape[i] = min(m.shape[i], oftenUnpaired)
	}
	for i := commonShapes; i < pairedShapes; i++ {
		if m.shape[i] < tooRare {
			m.shape[i] = never
		}
	}
}

// longest is the most lines that a side of a group may have.
func (m *structure) longest() (lines int) {
	for i, s := range shapes {
		if m.shape[i] > never {
			lines = max(lines, s[source], s[target])
		}
	}
	return lines
}

func sum(values []float64) (total float64) {
	for _, value := range values {
		total += value
	}
	return total
}
