package links

// visit is the moment at which a sweep's cursor is on a point.
type visit struct{ sweep, point int }

func (v visit) before(w visit) bool {
	return v.sweep < w.sweep || v.sweep == w.sweep && v.point < w.point
}

// agenda is a binary heap of visits; container/heap would allocate for each.
type agenda []visit

func (a *agenda) push(v visit) {
	*a = append(*a, v)
	heap := *a
	for i := len(heap) - 1; i > 0 && heap[i].before(heap[(i-1)/2]); i = (i - 1) / 2 {
		heap[i], heap[(i-1)/2] = heap[(i-1)/2], heap[i]
	}
}

func (a *agenda) pop() visit {
	heap := *a
	first, last := heap[0], len(heap)-1
	heap[0], *a = heap[last], heap[:last]
	for parent, child := 0, 1; child < last; parent, child = child, 2*child+1 {
		if child+1 < last && heap[child+1].before(heap[child]) {
			child++
		}
		if !heap[child].before(heap[parent]) {
			break
		}
		heap[parent], heap[child] = heap[child], heap[parent]
	}
	return first
}
