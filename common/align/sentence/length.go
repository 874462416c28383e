package sentence

import "math"

// lengthModel is Gale and Church's (1993): the lengths of a text and its translation
// differ by a noise whose variance grows in step with them. Here the noise has heavy
// tails, and a group is scored against its lines being unrelated, as in Moore (2002).
type lengthModel struct {
	scale    [2]float64 // brings each side's lengths to a common unit
	variance float64    // of the difference, for each unit of length
	// Unrelated sentences have lengths from a gamma distribution, so n of them
	// together have one of n times the shape.
	shape, rate float64

	constant [longestGroup + 1][longestGroup + 1]float64
}

// freedom is the degrees of freedom of the noise, which is Student's t.
const freedom = 5

// usualVariance is about that of European languages, in letters.
const usualVariance = 2.5

// guessLengthModels gives the models worth trying before any lines are paired. The
// ratio of the two languages' lengths is that of their mean sentences if text is
// missing, but that of their totals if one side is cut into shorter sentences.
func guessLengthModels(lengths [2][]uint16) (models []*lengthModel) {
	var mean, spread [2]float64
	for side, list := range lengths {
		var total, logs float64
		for _, length := range list {
			total, logs = total+float64(length), logs+math.Log(float64(length))
		}
		mean[side] = total / float64(len(list))
		spread[side] = math.Log(mean[side]) - logs/float64(len(list))
	}
	// Minka's (2002) estimate of the shape, leaning on a usual spread in a short text.
	const usualSpread, strength, narrowest = 0.2, 10, 50
	count := float64(len(lengths[source]) + len(lengths[target]))
	s := ((spread[source]+spread[target])/2*count + usualSpread*strength) / (count + strength)
	shape := min((3-s+math.Sqrt((s-3)*(s-3)+24*s))/(12*s), narrowest)

	lines := float64(len(lengths[target])) / float64(len(lengths[source]))
	corrections := []float64{math.Sqrt(lines)}
	if skew := max(lines, 1/lines); skew > longestGroup {
		corrections = []float64{1}
	} else if skew > 1.2 {
		corrections = []float64{1, lines}
	}
	for _, correction := range corrections {
		m := &lengthModel{shape: shape, rate: shape / math.Sqrt(mean[source]*mean[target])}
		// Where sentences vary little, translations must vary less still.
		m.set(mean[target]/mean[source]*correction, min(usualVariance, 0.5/m.rate))
		models = append(models, m)
	}
	return models
}

func (m *lengthModel) set(ratio, variance float64) {
	m.scale, m.variance = [2]float64{math.Sqrt(ratio), 1 / math.Sqrt(ratio)}, variance
	logGamma := func(x float64) float64 { y, _ := math.Lgamma(x); return y }
	gamma := func(lines float64) float64 { return lines*m.shape*math.Log(m.rate) - logGamma(lines*m.shape) }
	student := logGamma((freedom+1)/2.0) - logGamma(freedom/2.0) - math.Log(freedom*math.Pi*variance)/2
	for _, s := range shapes[:pairedShapes] {
		a, b := float64(s[source]), float64(s[target])
		m.constant[s[source]][s[target]] = student + gamma((a+b)/2) - gamma(a) - gamma(b)
	}
}

// extent is the length of some lines in the common unit, with its logarithm.
type extent struct{ length, log float64 }

func (m *lengthModel) extent(side, length int) extent {
	scaled := float64(length) * m.scale[side]
	return extent{scaled, math.Log(scaled)}
}

// score is ln of how much likelier the lengths are in a group of that shape than
// in unrelated lines. A group's mean length is that of its mean number of lines,
// and it is divided among them as unrelated lines would divide it.
func (m *lengthModel) score(s shape, f, e extent) float64 {
	a, b, mean := float64(s[source])*m.shape, float64(s[target])*m.shape, (f.length+e.length)/2
	return m.constant[s[source]][s[target]] + ((a+b)/2-1.5)*math.Log(mean) - (a-1)*f.log - (b-1)*e.log +
		m.rate*mean - (freedom+1)/2.0*math.Log(1+m.deviation(f, e)/freedom)
}

// deviation is the squared difference of two lengths, in standard deviations.
func (m *lengthModel) deviation(f, e extent) float64 {
	return (f.length - e.length) * (f.length - e.length) / (m.variance * (f.length + e.length) / 2)
}

// lengthCounts are the statistics of a step of EM for Student's t.
type lengthCounts struct {
	groups, deviations float64
	totals             [2]float64
}

func (c *lengthCounts) add(m *lengthModel, f, e extent, count float64) {
	deviation := m.deviation(f, e)
	weight := count * (freedom + 1) / (freedom + deviation)
	c.groups, c.deviations = c.groups+count, c.deviations+weight*deviation
	c.totals[source], c.totals[target] = c.totals[source]+weight*f.length, c.totals[target]+weight*e.length
}

// estimate moves the model toward the counts, the further the more there are.
func (m *lengthModel) estimate(c *lengthCounts) {
	const strength, leastVariance = 5, 0.1
	usual := strength * m.shape / m.rate
	ratio := m.scale[source] / m.scale[target] * (c.totals[target] + usual) / (c.totals[source] + usual)
	m.set(ratio, max(m.variance*(c.deviations+strength)/(c.groups+strength), leastVariance))
}
