package sentence

import (
	"phrasepipe/common/align/hmm"
	"phrasepipe/common/align/spelling"
	"phrasepipe/common/format/corpus"
	"phrasepipe/common/format/pairfile"
	"phrasepipe/common/sys/stream"
)

// Dictionary is translations that are known beforehand. The zero value is empty.
type Dictionary struct {
	pairs     stemPairs
	sentences [][2][]uint64 // the stems of the entries that finish must align
	trainer   *hmm.Trainer
	// fits counts the pairs that occur in the documents: as given, and turned round.
	fits [2]int
}

// longestTerm is the most words, on both sides together, of an entry in which each
// word is taken to translate every other.
const longestTerm = 5

// Read adds the entries of any file of pairs. The notes say what was left out.
func (d *Dictionary) Read(in *stream.Reader, options pairfile.Options) (notes []string, err error) {
	return pairfile.Read(in, options, func(sourceText, targetText string) error {
		return d.Add([]byte(sourceText), []byte(targetText))
	})
}

// Add takes a term and its translation, or two whole sentences, as raw text.
func (d *Dictionary) Add(sourceText, targetText []byte) error {
	var stems [2][]uint64
	var line []byte
	for side, text := range [2][]byte{sourceText, targetText} {
		eachWord(text, func(word []byte, kind kind, _ float32) {
			stems[side] = append(stems[side], stemKey(spelling.AppendFolded(nil, word), kind))
			line = append(append(line, word...), ' ')
		})
		line = append(line, '\t')
	}
	if m, n := len(stems[source]), len(stems[target]); m+n > longestTerm && min(m, n) > 1 {
		if d.trainer == nil {
			d.trainer = hmm.NewTrainer(hmm.Options{Fast: true})
		}
		d.sentences = append(d.sentences, stems)
		return d.trainer.Add(line)
	}
	for _, f := range stems[source] {
		for _, e := range stems[target] {
			d.pairs.add(f, e)
		}
	}
	return nil
}

// finish turns the long entries into pairs of words.
func (d *Dictionary) finish() error {
	if d.trainer == nil {
		return nil
	}
	defer func() { d.trainer, d.sentences = nil, nil }()
	return d.trainer.TrainLinks(func(n int, link corpus.Link, count float32) {
		if count > 0.5 {
			d.pairs.add(d.sentences[n][source][link.Source], d.sentences[n][target][link.Target])
		}
	})
}

func (d *Dictionary) advise(l *lexicon) {
	d.pairs.each(l.texts, func(_ int, f, e stem) {
		l.addClue(f, e, inDictionary)
		d.fits[0]++
	})
	d.pairs.each([2]*text{l.texts[target], l.texts[source]}, func(int, stem, stem) { d.fits[1]++ })
}

// Fit says, after Align, whether any entry occurred in the documents, and whether far
// more would have with the two columns swapped.
func (d *Dictionary) Fit() (used, reversed bool) { return d.fits[0] > 0, d.fits[1] > 2*d.fits[0] }
