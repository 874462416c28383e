package estimate

import (
	"container/heap"
	"slices"
)

// maxFanIn bounds the files open at once, and the buffers that they need.
const maxFanIn = 32

// runPile holds runs by the number of merges that made them.
type runPile [][]*tape

func (p *runPile) add(run *tape, order int) {
	for level := 0; ; level++ {
		if level == len(*p) {
			*p = append(*p, nil)
		}
		(*p)[level] = append((*p)[level], run)
		runs := (*p)[level]
		if len(runs) < maxFanIn {
			return
		}
		merged := run.store.newTape()
		merge(runs, order, func(e *event) {
			e.encode(&merged.numbers, order)
			merged.endItem()
		})
		merged.finish()
		run, (*p)[level] = merged, nil
	}
}

func (p *runPile) all() []*tape { return slices.Concat(*p...) }

func (p *runPile) size() (bytes int) {
	for _, run := range p.all() {
		bytes += run.size
	}
	return bytes
}

// merge visits the distinct events of the runs in order, and closes the runs.
func merge(runs []*tape, order int, visit func(*event)) {
	var heads cursors
	for _, run := range runs {
		defer run.close()
		if c := (&cursor{in: run.store.read(run)}); c.decode(c.in, order) {
			heads = append(heads, c)
		}
	}
	if len(heads) == 1 {
		for c, more := heads[0], true; more; more = c.decode(c.in, order) {
			visit(&c.event)
		}
		return
	}
	heap.Init(&heads)
	var sum event
	for len(heads) > 0 {
		c := heads[0]
		shared := 0
		for sum.count > 0 && shared < order && c.key[shared] == sum.key[shared] {
			shared++
		}
		if shared < order {
			if sum.count > 0 {
				visit(&sum)
			}
			sum = event{key: c.key, shared: shared}
		}
		sum.count += c.count
		if c.decode(c.in, order) {
			heap.Fix(&heads, 0)
		} else {
			heap.Pop(&heads)
		}
	}
	if sum.count > 0 {
		visit(&sum)
	}
}

type cursor struct {
	event
	in *tapeReader
}

// cursors is a heap, least key first.
type cursors []*cursor

func (h *cursors) Len() int           { return len(*h) }
func (h *cursors) Less(i, j int) bool { return slices.Compare((*h)[i].key[:], (*h)[j].key[:]) < 0 }
func (h *cursors) Swap(i, j int)      { (*h)[i], (*h)[j] = (*h)[j], (*h)[i] }
func (h *cursors) Push(c any)         { *h = append(*h, c.(*cursor)) }

func (h *cursors) Pop() any {
	last := (*h)[len(*h)-1]
	*h = (*h)[:len(*h)-1]
	return last
}
