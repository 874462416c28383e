package lexicon

import (
	"bytes"
	"errors"

	"phrasepipe/common/align/bitext"
	"phrasepipe/common/format/corpus"
	"phrasepipe/common/sys/number"
	"phrasepipe/common/sys/stream"
	"phrasepipe/common/sys/vocab"
)

// evidence is what a domain shows of one word's translations.
type evidence struct{ links, translations float32 }

// blend is Witten-Bell smoothing: the general probability counts for as many links as
// the word has different translations.
func (w evidence) blend(links, general float32) float32 {
	if w.links == 0 {
		return general
	}
	return (links + w.translations*general) / (w.links + w.translations)
}

// Adapt reads what score-lexicon writes for the pairs of one domain, and moves the
// probabilities toward it (Chiang, DeNeefe and Pust 2011). The result has this lexicon's
// words, IDs and pairs.
func (l *Lexicon) Adapt(domain *stream.Reader) (*Lexicon, error) {
	adapted := &Lexicon{bitext.NewTable(l.Source, l.Target)}
	links := map[[2]vocab.ID]float32{}
	sources, targets := map[vocab.ID]evidence{}, map[vocab.ID]evidence{}
	err := domain.Each(func(line []byte) error {
		if corpus.CountTokens(line) == 0 {
			return nil
		}
		fields := bytes.Split(line, []byte("\t"))
		count, ok := number.Index(bytes.TrimSpace(fields[len(fields)-1]))
		if len(fields) != 5 || !ok {
			return errors.New("not a lexicon entry with its count of links; expected the five columns that score-lexicon writes")
		}
		f, e := l.SourceID(bytes.Trim(fields[0], " ")), l.TargetID(bytes.Trim(fields[1], " "))
		links[[2]vocab.ID{f, e}] += float32(count)
		sources[f] = evidence{sources[f].links + float32(count), sources[f].translations + 1}
		targets[e] = evidence{targets[e].links + float32(count), targets[e].translations + 1}
		return nil
	})
	for f, e := range l.Pairs() {
		general, count := l.Get(f, e), links[[2]vocab.ID{f, e}]
		*adapted.Entry(f, e) = bitext.Weights{Forward: sources[f].blend(count, general.Forward), Backward: targets[e].blend(count, general.Backward)}
	}
	return adapted, err
}
