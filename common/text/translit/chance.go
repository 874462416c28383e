package translit

import "math"

// chance spells targets without regard to their sources, but for their length.
type chance struct {
	ratio           float64 // target letters for each source letter
	bigrams         map[[2]rune]float64
	unigrams, heads map[rune]float64
	total           float64
}

func newChance(pairs []Pair) *chance {
	c := &chance{bigrams: map[[2]rune]float64{}, unigrams: map[rune]float64{}, heads: map[rune]float64{}}
	sourceLetters := 0
	for _, pair := range pairs {
		sourceLetters += len([]rune(pair.Source))
		previous := rune(0)
		for _, letter := range pair.Target {
			c.bigrams[[2]rune{previous, letter}]++
			c.heads[previous]++
			c.unigrams[letter]++
			c.total, previous = c.total+1, letter
		}
	}
	c.ratio = c.total / float64(sourceLetters)
	return c
}

// letters is the probability of each letter of a target, after the one before.
func (c *chance) letters(target []rune) (probabilities []float64) {
	const prior = 10
	previous := rune(0)
	for _, letter := range target {
		probabilities = append(probabilities, (c.bigrams[[2]rune{previous, letter}]+prior*c.unigrams[letter]/c.total)/(c.heads[previous]+prior))
		previous = letter
	}
	return probabilities
}

// of is the probability that so many source letters become these, whose number is Poisson.
func (c *chance) of(sourceLetters int, letters []float64) float64 {
	mean := c.ratio * float64(sourceLetters)
	p := math.Exp(-mean)
	for i, letter := range letters {
		p *= letter * mean / float64(i+1)
	}
	return p
}
