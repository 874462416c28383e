package hmm

// A jump of d positions, up to reach either way, has the index reach+1+d. All
// longer ones share the two ends.
const (
	reach     = 7
	farBack   = 0
	farAhead  = 2*reach + 2
	jumpKinds = farAhead + 1
)

type jumps [jumpKinds]float32

// moves is where one direction's HMM goes next. A jump's probability is
// proportional to from × after.
type moves struct {
	from  [classes]jumps // by the class of the given word that the jump leaves
	after [classes]jumps // by the class of the word predicted last
	// null is the weight of giving a word of each class to the empty word, as a
	// lift like the lexical ones.
	null [classes]float32
}

// fixed is an expected count in fixed point. Its sums are exact, so they do not
// depend on which thread took which pair.
type fixed int64

const fixedOne = 1 << 20

func toFixed(x float32) fixed  { return fixed(x * fixedOne) }
func (f fixed) float() float32 { return float32(f) / fixedOne }

type jumpCounts [jumpKinds]fixed

func (c *jumpCounts) add(other *jumpCounts) {
	for d := range c {
		c[d] += other[d]
	}
}

// smoothed is the distribution of the counts under a Dirichlet prior.
func (c *jumpCounts) smoothed(prior *jumps) (p jumps) {
	const least = 1e-5
	total := float32(classStrength)
	for _, count := range c {
		total += count.float()
	}
	for d, count := range c {
		p[d] = max((count.float()+classStrength*prior[d])/total, least)
	}
	return p
}

// moveCounts are the expected counts from which moves are estimated.
type moveCounts struct {
	from, after  [classes]jumpCounts
	nulls, words [classes]fixed
}

func (c *moveCounts) add(other *moveCounts) {
	for class := range classes {
		c.from[class].add(&other.from[class])
		c.after[class].add(&other.after[class])
		c.nulls[class] += other.nulls[class]
		c.words[class] += other.words[class]
	}
}

// firstJumps favors a step to the next word.
func firstJumps() (p jumps) {
	total := float32(0)
	for d := range p {
		p[d] = 1 / float32(1+max(d-reach-2, reach+2-d))
		if d == farBack || d == farAhead {
			p[d] *= 4
		}
		total += p[d]
	}
	for d := range p {
		p[d] /= total
	}
	return p
}

// estimate is the M step.
func (m *moves) estimate(c *moveCounts) {
	var all jumpCounts
	var nulls, words fixed
	for class := range classes {
		all.add(&c.from[class])
		nulls, words = nulls+c.nulls[class], words+c.words[class]
	}
	prior := firstJumps()
	overall := all.smoothed(&prior)
	overallRate := (nulls.float() + 1) / (words.float() + 1/nullProbability)
	for class := range classes {
		m.from[class], m.after[class] = c.from[class].smoothed(&overall), c.after[class].smoothed(&overall)
		for d := range overall {
			m.after[class][d] /= overall[d]
		}
		rate := (c.nulls[class].float() + classStrength*overallRate) / (c.words[class].float() + classStrength)
		m.null[class] = nullProbability * rate / overallRate
	}
}
