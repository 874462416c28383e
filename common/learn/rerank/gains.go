package rerank

import (
	"phrasepipe/common/eval/metric"
	"phrasepipe/common/learn/lengthguard"
)

// setGains gives each hypothesis its approximated BLEU (2007, sections 2.4 and
// 3.2): the change in a document's score when it replaces the decoder's choice.
// The dev set and the corpus are separate documents, and each one's gains are in
// units of their own spread.
// Whatever length alone explains is taken out: the length bonus sets it afterwards.
func (d *data) setGains() error {
	documents := [2]document{}
	of := func(sentence int) *document { return &documents[min(1, sentence/max(1, d.devSize))] }
	plain := d.guarded.Metric
	for i := range documents {
		documents[i].bed = metric.NewBed(plain, len(d.firstStats))
	}
	for sentence, stats := range d.firstStats {
		of(sentence).bed.Set(sentence, d.guarded.Plain(stats))
	}
	stats := make(metric.Stats, d.Metric.Size())
	err := d.examples.rewrite(func(e *example) {
		bed := of(e.sentence).bed
		base := metric.Gain(plain, bed.Total())
		for hyp := 1; hyp < e.size(); hyp++ {
			e.gains[hyp] = float32(bed.Gain(e.sentence, d.guarded.Plain(e.statsInto(stats, hyp))) - base)
		}
		of(e.sentence).lengths.AddList(e.size(), func(hyp int) (words, gain float64) {
			return e.value(hyp, wordsFeature), float64(e.gains[hyp])
		})
	})
	if err != nil {
		return err
	}
	err = d.examples.rewrite(func(e *example) {
		doc := of(e.sentence)
		for hyp := range e.gains {
			e.gains[hyp] -= float32(doc.lengths.GainPerWord() * e.value(hyp, wordsFeature))
		}
		if spread := deviation(e.gains, 1); spread > 0 {
			doc.spreads = append(doc.spreads, spread)
		}
	})
	if err != nil {
		return err
	}
	for i := range documents {
		documents[i].unit = median(documents[i].spreads)
	}
	d.gainUnit = documents[0].unit
	return d.examples.rewrite(func(e *example) { divide(e.gains, 1, of(e.sentence).unit) })
}

// document is what the lists of the dev set, or of the corpus, show of their gains.
type document struct {
	bed     *metric.Bed
	lengths lengthguard.Slope
	spreads []float64
	unit    float64
}
