package lengthguard

// Slope measures how much of the gain of hypotheses their length alone explains,
// by regression within lists.
//
// A document that is a little short rewards every added word, and one a little
// long punishes it. A learner that sees one list at a time would follow that
// without end, so it is given the gains less this part, and length is set afterwards.
type Slope struct{ covariance, variance float64 }

// AddList counts a list of the given size.
func (s *Slope) AddList(size int, hypothesis func(i int) (words, gain float64)) {
	var lengths, gains, products, squares float64
	firstWords, firstGain := hypothesis(0)
	for i := range size {
		words, gain := hypothesis(i)
		words, gain = words-firstWords, gain-firstGain
		lengths, gains, products, squares = lengths+words, gains+gain, products+words*gain, squares+words*words
	}
	s.covariance += products - lengths*gains/float64(size)
	s.variance += squares - lengths*lengths/float64(size)
}

// GainPerWord is 0 if no list's lengths differ.
func (s *Slope) GainPerWord() float64 {
	if s.variance <= 0 {
		return 0
	}
	return s.covariance / s.variance
}
