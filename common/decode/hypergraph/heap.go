package hypergraph

import (
	"math"
	"slices"
)

// Ranked packs a score and an index into one integer that sorts as the score
// does; of equal scores, the lower index ranks higher.
type Ranked uint64

// Rank packs a score and an index.
func Rank(score float32, index int32) Ranked {
	bits := math.Float32bits(score)
	bits ^= uint32(int32(bits)>>31) | 1<<31
	return Ranked(bits)<<32 | Ranked(^uint32(index))
}

// Index is the index that was packed.
func (r Ranked) Index() int32 { return int32(^uint32(r)) }

// Score is the score that was packed.
func (r Ranked) Score() float32 {
	bits := uint32(r >> 32)
	return math.Float32frombits(bits ^ (uint32(int32(^bits)>>31) | 1<<31))
}

// Heap is a priority queue with the best first.
type Heap []Ranked

// Push adds an item.
func (h *Heap) Push(item Ranked) {
	*h = append(*h, item)
	h.raise(len(*h)-1, item)
}

func (h Heap) raise(i int, item Ranked) {
	for i > 0 && h[(i-1)/2] < item {
		h[i] = h[(i-1)/2]
		i = (i - 1) / 2
	}
	h[i] = item
}

// Pop removes the best item.
func (h *Heap) Pop() Ranked {
	items, last := *h, len(*h)-1
	*h = items[:last]
	if last == 0 {
		return items[0]
	}
	return h.Replace(items[last])
}

// Replace is Pop and then Push. The hole sinks to a leaf without a branch on the
// scores, which cannot be predicted, and the item rises from there.
func (h *Heap) Replace(item Ranked) Ranked {
	items := *h
	top, hole := items[0], 0
	for child := 1; child+1 < len(items); child = 2*hole + 1 {
		left, right := items[child], items[child+1]
		step := 0
		if right > left {
			step = 1
		}
		items[hole], hole = max(left, right), child+step
	}
	if only := 2*hole + 1; only < len(items) {
		items[hole], hole = items[only], only
	}
	items.raise(hole, item)
	return top
}

// SortBestFirst sorts items by falling score.
func SortBestFirst(items []Ranked) {
	slices.Sort(items)
	slices.Reverse(items)
}

// SelectBest reorders items so that the k best come first, the k-th best last
// among them (Hoare's selection, with a branch-free partition).
func SelectBest(items []Ranked, k int) {
	for len(items) > 1 {
		last := len(items) - 1
		a, b, c := items[0], items[last/2], items[last]
		pivot := max(min(a, b), min(max(a, b), c))
		switch pivot {
		case a:
			items[0], items[last] = c, a
		case b:
			items[last/2], items[last] = c, b
		}
		better := 0
		for i, item := range items[:last] {
			items[i], items[better] = items[better], item
			step := 0
			if item > pivot {
				step = 1
			}
			better += step
		}
		items[last], items[better] = items[better], pivot
		switch {
		case k == better+1:
			return
		case k <= better:
			items = items[:better]
		default:
			items, k = items[better+1:], k-better-1
		}
	}
}
