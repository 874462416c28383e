package tune

// Constraint asks that an oracle translation outscore another by at least the
// loss of preferring that other one.
type Constraint struct {
	// Difference is the oracle's features less the other's. It may repeat indices.
	Difference Vector
	// Loss is the margin wanted, less whatever the fixed weights already give.
	Loss float64
}

// Learner is the large-margin update of MIRA, with the average of the weights
// over all updates (Watanabe et al. 2007, algorithm 1 and equation 3). The
// weights grow as new indices appear.
type Learner struct {
	// Weights are the current weights. Only Update may change them.
	Weights []float64

	updates int
	lagging []float64 // each change times the updates before it, for Average
	sum     accumulator
	merged  vectors
	norms   []float64
	alphas  []float64
}

// NewLearner starts from a copy of the given weights.
func NewLearner(start []float64) *Learner {
	return &Learner{Weights: append([]float64(nil), start...), lagging: make([]float64, len(start))}
}

// Update moves the weights as little as possible to meet the constraints, a unit
// of violation costing c:
//
//	argmin ½‖w − w₀‖² + c Σ ξ   subject to   w·Difference + ξ ≥ Loss,  ξ ≥ 0
//
// It ascends the dual one coordinate at a time (Hildreth 1957), which for a
// single constraint is the closed form. A call without constraints still counts
// towards the average.
func (l *Learner) Update(constraints []Constraint, c float64) {
	const passes, tolerance = 100, 1e-6
	l.prepare(constraints)
	for range passes {
		moved := false
		for i, constraint := range constraints {
			if l.norms[i] == 0 {
				continue
			}
			difference := l.merged.at(i)
			violation := constraint.Loss - difference.Dot(l.Weights)
			change := min(c, max(0, l.alphas[i]+violation/l.norms[i])) - l.alphas[i]
			if max(change, -change)*l.norms[i] > tolerance {
				difference.AddTo(l.Weights, change)
				l.alphas[i], moved = l.alphas[i]+change, true
			}
		}
		if !moved || len(constraints) == 1 {
			break
		}
	}
	for i, alpha := range l.alphas {
		l.merged.at(i).AddTo(l.lagging, alpha*float64(l.updates))
	}
	l.updates++
}

// prepare merges repeated indices, so that the norms are right.
func (l *Learner) prepare(constraints []Constraint) {
	l.merged = vectors{l.merged.entries[:0], l.merged.ends[:0]}
	l.norms, l.alphas = l.norms[:0], l.alphas[:0]
	for i, constraint := range constraints {
		l.sum.addVector(constraint.Difference, 1)
		l.merged.entries = l.sum.drain(l.merged.entries)
		l.merged.end()
		norm := 0.0
		for _, e := range l.merged.at(i) {
			norm += float64(e.Value) * float64(e.Value)
		}
		l.norms, l.alphas = append(l.norms, norm), append(l.alphas, 0)
	}
	if missing := len(l.sum.values) - len(l.Weights); missing > 0 {
		l.Weights = append(l.Weights, make([]float64, missing)...)
		l.lagging = append(l.lagging, make([]float64, missing)...)
	}
}

// Average is the mean of the weights after each Update so far.
func (l *Learner) Average() []float64 {
	average := append([]float64(nil), l.Weights...)
	if l.updates > 0 {
		addScaled(average, -1/float64(l.updates), l.lagging)
	}
	return average
}
