package metric

import "slices"

// Bed is a document of one translation per sentence, in which a hypothesis is
// scored by taking the place of its sentence's translation. With BLEU this is
// the "approximated BLEU" of Watanabe et al. (2006, section 3.3; 2007, section
// 2.4). Any number of goroutines may read a Bed while none calls Set.
type Bed struct {
	metric    Metric
	sentences []Stats
	total     Stats
}

// NewBed makes a bed of sentences whose statistics are zero until they are Set.
func NewBed(m Metric, sentences int) *Bed {
	return &Bed{m, NewTable(m, sentences), make(Stats, m.Size())}
}

// Set makes a translation, given by its statistics, part of the bed.
func (b *Bed) Set(sentence int, stats Stats) {
	b.total.Subtract(b.sentences[sentence])
	b.total.Add(stats)
	copy(b.sentences[sentence], stats)
}

// Total is the statistics of the whole bed. It must not be changed.
func (b *Bed) Total() Stats { return b.total }

// Gain is that of the bed with one sentence replaced. Differences between gains
// shrink as the bed grows; times the number of sentences, they do not.
func (b *Bed) Gain(sentence int, stats Stats) float64 {
	total := slices.Clone(b.total)
	total.Subtract(b.sentences[sentence])
	total.Add(stats)
	return Gain(b.metric, total)
}

// NewTable makes zero statistics for a number of hypotheses, in one block.
func NewTable(m Metric, rows int) []Stats {
	size := m.Size()
	values, table := make(Stats, rows*size), make([]Stats, rows)
	for i := range table {
		table[i] = values[i*size : (i+1)*size : (i+1)*size]
	}
	return table
}

// Sum adds up a table.
func Sum(m Metric, table []Stats) Stats {
	total := make(Stats, m.Size())
	for _, stats := range table {
		total.Add(stats)
	}
	return total
}
