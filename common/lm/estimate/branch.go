package estimate

// branch is the contexts whose nearest word lies in some range. Branches meet only
// at the root, so each is adjusted and interpolated by its own thread. Their
// tapes, end to end, are the same however many there are.
type branch struct {
	piles    []runPile
	contexts [MaxOrder]*tape // by length; the root belongs to the first branch
	orders   [MaxOrder + 1]orderStats
	top      *tape // the probabilities of the highest order
}

// divide makes branches of about equal size, as many as threads and memory allow.
func (t *trainer) divide(piles []runPile) {
	tables := int64(t.words.Len()*t.Order) * bytesPerWord
	count := min(t.Threads, 1+int(t.Memory/branchShare/tables))
	total := 1
	for _, pile := range piles {
		total += pile.size()
	}
	before, last := 0, -1
	for _, pile := range piles {
		if share := count * (before + pile.size()/2) / total; share > last {
			t.branches, last = append(t.branches, &branch{}), share
		}
		b := t.branches[len(t.branches)-1]
		b.piles, before = append(b.piles, pile), before+pile.size()
	}
}
