package tune

// Entry is one value of a sparse vector.
type Entry struct {
	Index int32
	Value float32
}

// Vector is a sparse vector. Its entries are in no order, and those that share
// an index add up.
type Vector []Entry

// Dot multiplies by weights, which must be long enough.
func (v Vector) Dot(weights []float64) (sum float64) {
	for _, e := range v {
		sum += weights[e.Index] * float64(e.Value)
	}
	return sum
}

// AddTo adds factor × v to dst, which must be long enough.
func (v Vector) AddTo(dst []float64, factor float64) {
	for _, e := range v {
		dst[e.Index] += factor * float64(e.Value)
	}
}

// vectors stores a sequence of Vectors end to end.
type vectors struct {
	entries Vector
	ends    []int32
}

func (v *vectors) len() int { return len(v.ends) }

// end closes the vector whose entries were appended last.
func (v *vectors) end() { v.ends = append(v.ends, int32(len(v.entries))) }

func (v *vectors) at(i int) Vector {
	if i == 0 {
		return v.entries[:v.ends[0]]
	}
	return v.entries[v.ends[i-1]:v.ends[i]]
}

// accumulator sums sparse vectors in time proportional to their entries.
type accumulator struct {
	values  []float32
	touched []int32
}

func (a *accumulator) add(index int32, value float32) {
	if missing := int(index) + 1 - len(a.values); missing > 0 {
		a.values = append(a.values, make([]float32, missing)...)
	}
	if a.values[index] == 0 {
		a.touched = append(a.touched, index)
	}
	a.values[index] += value
}

func (a *accumulator) addVector(v Vector, factor float32) {
	for _, e := range v {
		a.add(e.Index, factor*e.Value)
	}
}

// drain appends the sum, without zeros or repeats, and starts a new one.
func (a *accumulator) drain(dst Vector) Vector {
	for _, index := range a.touched {
		if value := a.values[index]; value != 0 {
			dst, a.values[index] = append(dst, Entry{index, value}), 0
		}
	}
	a.touched = a.touched[:0]
	return dst
}
