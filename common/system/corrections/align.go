package corrections

import (
	"bytes"
	"cmp"
	"fmt"
	"slices"
	"strings"

	"phrasepipe/common/align/hmm"
	"phrasepipe/common/format/corpus"
	"phrasepipe/common/format/rule"
	"phrasepipe/common/grammar/table"
	"phrasepipe/common/sys/parallel"
	"phrasepipe/common/sys/stream"
	"phrasepipe/common/system/prepare"
)

// longestAligned is training's limit, in tokens. A longer pair only comes out as given.
const longestAligned = 80

// tokenize gives the pairs that rules can come from, as the system sees them.
func tokenize(pairs *Pairs, text *prepare.Text, threads int) ([]Pair, error) {
	tokenized, workers := make([]Pair, len(pairs.list)), make([]*prepare.Worker, max(threads, 1))
	err := parallel.For(len(workers), len(tokenized), func(thread, i int) error {
		if workers[thread] == nil {
			workers[thread] = text.NewWorker()
		}
		source, sourceErr := workers[thread].ToTokens(prepare.Source, pairs.list[i].Source)
		target, err := workers[thread].ToTokens(prepare.Target, pairs.list[i].Target)
		if err = cmp.Or(sourceErr, err); err != nil {
			return fmt.Errorf("%s: %w", stream.Quote(pairs.list[i].Source), err)
		}
		tokenized[i] = Pair{source, target}
		return nil
	})
	return slices.DeleteFunc(tokenized, func(p Pair) bool {
		m, n := corpus.CountTokens([]byte(p.Source)), corpus.CountTokens([]byte(p.Target))
		return min(m, n) == 0 || max(m, n) > longestAligned
	}), err
}

// align gives lines of aligned pairs. A few pairs are too little to train an aligner, and
// a system keeps neither its aligner nor, always, its corpus. So the table's translations
// of the pairs' phrases stand in for the corpus. They account for the known words, which
// leaves the new words to each other.
func align(pairs []Pair, k *known, threads int) ([]byte, error) {
	var text bytes.Buffer
	trainer, seen := hmm.NewTrainer(hmm.Options{Threads: threads}), map[string]bool{}
	for _, pair := range pairs {
		text.WriteString(pair.Source + "\t" + pair.Target + "\n")
		for _, line := range k.appendEvidence([]string{pair.Source + "\t" + pair.Target}, pair, seen) {
			if err := trainer.Add([]byte(line)); err != nil {
				return nil, err
			}
		}
	}
	model, err := trainer.Train()
	if err != nil {
		return nil, err
	}
	var aligned bytes.Buffer
	err = stream.Map(stream.Replay("corrections", &text), &aligned, stream.Workers{Threads: threads}, func() stream.LineFunc {
		return model.NewAligner(hmm.Decoding{Method: hmm.Posterior, Threshold: 0.45, Attach: true}).Lines(hmm.Columns{})
	})
	return aligned.Bytes(), err
}

// appendEvidence adds the known translations of a pair's short phrases that are not yet
// seen: those that the pair uses, and the likely ones. The likelier come more often.
func (k *known) appendEvidence(lines []string, pair Pair, seen map[string]bool) []string {
	const longestPhrase, likely, repeats = 3, 0.05, 4
	words := strings.Split(pair.Source, " ")
	for start := range words {
		var phrase []rule.Symbol
		for end := start + 1; end <= min(start+longestPhrase, len(words)); end++ {
			phrase = append(phrase, rule.Symbol{Word: []byte(words[end-1])})
			for entry := range k.rules(phrase) {
				p, target := probability(entry.Scores, forward), k.spell(entry)
				if p < likely && !strings.Contains(" "+pair.Target+" ", " "+target+" ") {
					continue
				}
				line := strings.Join(words[start:end], " ") + "\t" + target
				if !seen[line] {
					seen[line] = true
					lines = append(lines, slices.Repeat([]string{line}, 1+int(repeats*min(p, 1)))...)
				}
			}
		}
	}
	return lines
}

// spell gives the target of a rule without gaps.
func (k *known) spell(entry table.Entry) string {
	words := make([]string, len(entry.Target))
	for i, id := range entry.Target {
		words[i] = k.Target.String(uint32(id))
	}
	return strings.Join(words, " ")
}
