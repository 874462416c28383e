package ngram

import "math"

// Query is one word of a sentence, and what ScoreAll finds for it.
type Query struct {
	Word   Word
	Log10  float32
	Length int32 // of the n-gram used
}

// lane is a sentence under way.
type lane struct {
	rest  []Query
	state State
	log10 float32 // backoffs paid for rest[0] so far
	guess *node   // where the next lookup will probably end
	// fetched receives loads whose only purpose is to fill the cache.
	fetched uint32
}

// ScoreAll scores each sentence from the state start. On a model larger than the
// cache it is several times as fast as Score, whose every lookup waits for the
// one before: it takes many sentences one step at a time, and their waits overlap.
func (m *Model) ScoreAll(start State, sentences [][]Query) {
	if m.store != nil {
		m.scoreAllStored(start, sentences)
		return
	}
	lanes := make([]lane, 0, 32)
	for len(sentences) > 0 || len(lanes) > 0 {
		for ; len(lanes) < cap(lanes) && len(sentences) > 0; sentences = sentences[1:] {
			if len(sentences[0]) > 0 {
				lanes = append(lanes, lane{rest: sentences[0], state: start})
			}
		}
		m.fetch(lanes)
		for i := len(lanes) - 1; i >= 0; i-- {
			if m.step(&lanes[i]); len(lanes[i].rest) == 0 {
				lanes[i] = lanes[len(lanes)-1]
				lanes = lanes[:len(lanes)-1]
			}
		}
	}
}

// fetch touches the memory that each lane's next step needs. No loop here
// branches on what it loads, so the processor does not wait for it.
func (m *Model) fetch(lanes []lane) {
	for i := range lanes {
		l := &lanes[i]
		order := m.orderOf(uint32(l.state))
		if longer := &m.tables[order+1]; l.state != 0 && len(longer.nodes) > 0 {
			l.guess = &longer.nodes[longer.guess(uint32(l.state)-m.tables[order].base, l.rest[0].Word)]
		} else {
			l.guess = &m.tables[1].nodes[l.rest[0].Word]
		}
	}
	for i := range lanes {
		lanes[i].fetched = lanes[i].guess.label
	}
	for i := range lanes {
		if l := &lanes[i]; l.state != 0 && l.fetched&wordMask != l.rest[0].Word { // it will probably back off
			context := &m.tables[m.orderOf(uint32(l.state))]
			index := uint32(l.state) - context.base
			l.fetched = context.nodes[index].suffix ^ math.Float32bits(context.backoffs[index])
		}
	}
}

// step is one turn of the loop in Score.
func (m *Model) step(l *lane) {
	q := &l.rest[0]
	n, id, order := &m.tables[1].nodes[q.Word], unigramID(q.Word), 0
	if l.state != 0 {
		order = m.orderOf(uint32(l.state))
		context, longer := &m.tables[order], &m.tables[order+1]
		index := uint32(l.state) - context.base
		if n, id = longer.find(index, q.Word); n == nil {
			l.log10 += context.backoffs[index]
			l.state = State(context.nodes[index].suffix)
			return
		}
		id += longer.base
	}
	q.Log10, q.Length = l.log10+n.prob, int32(order+1)
	l.rest, l.state, l.log10 = l.rest[1:], n.state(id), 0
}
