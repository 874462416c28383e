package kenlm

import (
	"math"
	"slices"
)

// quantizer chooses a few values to stand for many, with little squared error. It works
// on a fine histogram, whose end cells also take whatever lies beyond them.
type quantizer struct {
	counts, sums []float64 // by cell
	codes        []uint8
}

const (
	cellsPerUnit = 2048
	cellRange    = 16 // to each side of 0
	cells        = 2 * cellRange * cellsPerUnit
)

func cellOf(value float32) int {
	return min(int((min(max(value, -cellRange), cellRange)+cellRange)*cellsPerUnit), cells-1)
}

func (q *quantizer) add(value float32) {
	if q.counts == nil {
		q.counts, q.sums = make([]float64, cells), make([]float64, cells)
	}
	q.counts[cellOf(value)]++
	q.sums[cellOf(value)] += float64(value)
}

// bin is some neighbouring cells.
type bin struct {
	cells      []int
	count, sum float64
	// cut is the best place to divide it, and gain the fall in error that this gives.
	cut  int
	gain float64
}

// choose returns so many values, in ascending order. It starts with one bin, and keeps
// dividing the one that gains most.
func (q *quantizer) choose(count int) []float32 {
	var used []int
	for cell, n := range q.counts {
		if n > 0 {
			used = append(used, cell)
		}
	}
	if len(used) == 0 {
		return make([]float32, count)
	}
	bins := []bin{q.newBin(used)}
	for len(bins) < min(count, len(used)) {
		best := 0
		for i := range bins {
			if bins[i].gain > bins[best].gain {
				best = i
			}
		}
		b := bins[best]
		bins = slices.Replace(bins, best, best+1, q.newBin(b.cells[:b.cut]), q.newBin(b.cells[b.cut:]))
	}
	values := make([]float32, count)
	q.codes = make([]uint8, cells)
	for code := range values {
		b := bins[min(code, len(bins)-1)]
		values[code] = float32(b.sum / b.count)
		for i := 0; code < len(bins) && i < len(b.cells); i++ {
			q.codes[b.cells[i]] = uint8(code)
		}
	}
	return values
}

func (q *quantizer) newBin(cells []int) bin {
	b := bin{cells: cells, gain: math.Inf(-1)}
	for _, cell := range cells {
		b.count, b.sum = b.count+q.counts[cell], b.sum+q.sums[cell]
	}
	var count, sum float64
	for i, cell := range cells[:len(cells)-1] {
		count, sum = count+q.counts[cell], sum+q.sums[cell]
		apart := sum/count - (b.sum-sum)/(b.count-count)
		if gain := apart * apart * count * (b.count - count) / b.count; gain > b.gain {
			b.cut, b.gain = i+1, gain
		}
	}
	return b
}

// code is the index of the chosen value for one that was added.
func (q *quantizer) code(value float32) uint8 { return q.codes[cellOf(value)] }
