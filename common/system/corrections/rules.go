package corrections

import (
	"bytes"
	"io"
	"math"

	"golang.org/x/sync/errgroup"

	"phrasepipe/common/align/lexicon"
	"phrasepipe/common/format/rule"
	"phrasepipe/common/grammar/extract"
	"phrasepipe/common/grammar/scoring"
	"phrasepipe/common/grammar/table"
	"phrasepipe/common/sys/number"
	"phrasepipe/common/sys/parallel"
	"phrasepipe/common/sys/stream"
	"phrasepipe/common/system/prepare"
)

// ruleMaker turns aligned pairs into rules with the scores of the known ones.
type ruleMaker struct {
	*known
	grammar  rule.Grammar
	faithful bool // rules must keep placeholders and numbers
	threads  int
}

// compile gives a compiled table.
func (m ruleMaker) compile(aligned []byte) ([]byte, error) {
	words, err := m.lexicon(aligned)
	if err != nil {
		return nil, err
	}
	options := extract.Defaults(m.grammar)
	if m.grammar == rule.Hiero {
		options.HoleSlack = 0 // as train has it
	}
	scorer := scoring.Scorer{Lexicon: words, MinGapCount: 0.1, Top: 20, Memory: 512 << 20, Threads: m.threads}
	workers := stream.Workers{Threads: m.threads}
	var compiled bytes.Buffer
	err = pipeline(bytes.NewReader(aligned), &compiled,
		func(in *stream.Reader, out io.Writer) error { return extract.Run(in, out, options, m.threads) },
		func(in *stream.Reader, out io.Writer) error { return stream.Expand(in, out, workers, m.newFilter) },
		func(in *stream.Reader, out io.Writer) error { _, err := scorer.Score(in, out); return err },
		func(in *stream.Reader, out io.Writer) error { return stream.Map(in, out, workers, m.newRescorer) },
		func(in *stream.Reader, out io.Writer) error {
			_, err := table.Compile(in, out, m.threads, "")
			return err
		},
	)
	return compiled.Bytes(), err
}

// pipeline runs stages at once, each reading what the one before writes.
func pipeline(in io.Reader, out io.Writer, stages ...func(*stream.Reader, io.Writer) error) error {
	var group errgroup.Group
	stages = append(stages, func(in *stream.Reader, _ io.Writer) error { _, err := io.Copy(out, in.Raw()); return err })
	for _, stage := range stages {
		from := in
		next, to := io.Pipe()
		in = next
		group.Go(func() error {
			err := parallel.Guard(func() error { return stage(stream.Replay("corrections", from), to) })
			if pipe, ok := from.(*io.PipeReader); ok {
				pipe.CloseWithError(err)
			}
			to.CloseWithError(err)
			return err
		})
	}
	return group.Wait()
}

// lexicon blends the links' counts with the word translations of the corpus, which are
// the lexical weights of its rules of one word.
func (m ruleMaker) lexicon(aligned []byte) (*lexicon.Lexicon, error) {
	counts, err := lexicon.Count(stream.Replay("corrections", bytes.NewReader(aligned)))
	if err != nil {
		return nil, err
	}
	entries := counts.Entries()
	for i := range entries {
		entry := &entries[i]
		source, target := []rule.Symbol{{Word: entry.Source}}, []rule.Symbol{{Word: entry.Target}}
		old, count := m.scores(source, target), float64(entry.Count)
		ofSource, ofTarget := m.strengths(source, target, old)
		if len(entry.Source) == 0 || len(entry.Target) == 0 {
			ofSource, ofTarget = emptyWordStrength, emptyWordStrength
		}
		entry.Forward = blend(count, entry.Forward, probability(old, lexicalForward), ofSource)
		entry.Backward = blend(count, entry.Backward, probability(old, lexicalBackward), ofTarget)
	}
	var text bytes.Buffer
	if err := lexicon.Write(&text, entries, lexicon.AppendTSV); err != nil {
		return nil, err
	}
	return lexicon.Read(stream.Replay("corrections", &text))
}

func (m ruleMaker) newFilter() stream.LineFunc {
	return func(dst, line []byte, _ int) ([]byte, error) {
		if columns := bytes.SplitN(line, []byte("\t"), 3); m.faithful && !prepare.IsFaithful(columns[0], columns[1]) {
			return dst, nil
		}
		return append(append(dst, line...), '\n'), nil
	}
}

// newRescorer gives a rule from the scorer the columns of the known table. What those
// after the usual ones mean is not recorded, so there a new rule gets typical values.
func (m ruleMaker) newRescorer() stream.LineFunc {
	const digits = 6
	var r rule.Rule
	return func(dst, line []byte, _ int) ([]byte, error) {
		if err := r.Parse(line); err != nil {
			return dst, err
		}
		count, err := r.JointCount()
		old := m.scores(r.Source, r.Target)
		ofSource, ofTarget := m.strengths(r.Source, r.Target, old)
		r.Scores[forward] = blend(count, r.Scores[forward], probability(old, forward), ofSource)
		r.Scores[backward] = blend(count, r.Scores[backward], probability(old, backward), ofTarget)
		if old == nil {
			old = m.typical[min(len(r.Target)-r.Gaps, longestTypical)]
		}
		columns := bytes.Split(line, []byte("\t"))
		columns[2] = nil
		for i, score := range old {
			p := math.Exp(float64(score))
			if i < usualScores {
				p = r.Scores[i]
			}
			columns[2] = append(number.Append(columns[2], p, digits), ' ')
		}
		return append(dst, bytes.Join(columns[:4], []byte("\t"))...), err
	}
}
