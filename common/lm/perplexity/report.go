package perplexity

import (
	"fmt"
	"io"
	"slices"
	"strconv"

	"phrasepipe/common/lm/ngram"
	"phrasepipe/common/sys/number"
	"phrasepipe/common/sys/stream"
)

// Field is one column of the answer to a line.
type Field string

// The fields.
const (
	Total      Field = "total"
	Mean       Field = "mean"
	Perplexity Field = "perplexity"
	Tokens     Field = "tokens"
	OOV        Field = "oov"
	OOVRate    Field = "oov-rate"
	Words      Field = "words"
	Text       Field = "text"
)

// Report says what to score and what to write.
type Report struct {
	Model   *ngram.Model
	Markers Markers
	Column  stream.Columns // the one to score, or none for the whole line
	Fields  []Field        // none for no answer to each line
	Summary bool           // of all the lines, at the end
	KenLM   bool           // the layout of KenLM's query, which has Words and Total only
}

// digits is as many as a model's numbers have.
const digits = 7

// Write scores the lines of in.
func (r Report) Write(in *stream.Reader, out io.Writer, threads int) error {
	var summary Summary
	r.Column.Spare(in)
	next := func() (batch, bool, error) { return r.readBatch(in) }
	err := stream.MapRecords(next, out, threads, func() stream.RecordFunc[batch] {
		scorer := Scorer{Model: r.Model, Markers: r.Markers}
		return func(dst []byte, b batch) ([]byte, error) {
			sentences := scorer.Score(b.texts)
			for i := range sentences {
				if r.Summary {
					summary.Add(&sentences[i])
				}
				if r.KenLM {
					dst = r.appendKenLM(dst, &sentences[i])
				} else {
					dst = r.appendFields(dst, &sentences[i], b.lines[i])
				}
			}
			return dst, b.err
		}
	})
	if err != nil || !r.Summary {
		return err
	}
	if r.KenLM {
		_, err = out.Write(summary.appendKenLM(nil))
	} else {
		_, err = out.Write(summary.appendTable(nil))
	}
	return err
}

// batch is some lines, the part of each to score, and the error that follows them.
type batch struct {
	lines, texts [][]byte
	err          error
}

// readBatch takes the lines that have arrived, waiting only for the first.
func (r Report) readBatch(in *stream.Reader) (b batch, ok bool, err error) {
	for (len(b.lines) == 0 || in.Buffered()) && in.Next() {
		text, err := r.column(in.Line())
		if b.err = in.Wrap(err); err != nil {
			return b, true, nil
		}
		b.lines, b.texts = append(b.lines, in.Line()), append(b.texts, text)
	}
	if len(b.lines) == 0 {
		return b, false, in.Err()
	}
	return b, true, nil
}

// column is the part of a line to score.
func (r Report) column(line []byte) ([]byte, error) {
	if len(r.Column) == 0 {
		return line, nil
	}
	return r.Column.Pick(nil, line)
}

func (r Report) appendFields(dst []byte, s *Sentence, line []byte) []byte {
	for i, field := range r.Fields {
		switch field {
		case Total:
			dst = number.Append(dst, s.Log10, digits+1) // long lines keep their decimals
		case Mean:
			dst = number.Append(dst, perToken(s.Log10, len(s.Tokens)), digits)
		case Perplexity:
			dst = number.Append(dst, perplexity(s.Log10, len(s.Tokens)), digits)
		case Tokens:
			dst = strconv.AppendInt(dst, int64(len(s.Tokens)), 10)
		case OOV:
			dst = strconv.AppendInt(dst, int64(s.Unknown), 10)
		case OOVRate:
			dst = number.Append(dst, perToken(float64(s.Unknown), len(s.Tokens)), digits)
		case Words:
			dst = r.appendWords(dst, s)
		case Text:
			dst = append(dst, line...)
		}
		if i == len(r.Fields)-1 {
			return append(dst, '\n')
		}
		dst = append(dst, '\t')
	}
	return dst
}

// appendWords writes "word length log10" for each token; an unknown word's
// length is 0.
func (r Report) appendWords(dst []byte, s *Sentence) []byte {
	for i, t := range s.Tokens {
		if i > 0 {
			dst = append(dst, ' ')
		}
		if t.Word == r.Model.Unknown() {
			t.Length = 0
		}
		dst = strconv.AppendInt(append(append(dst, s.Spellings[i]...), ' '), int64(t.Length), 10)
		dst = number.Append(append(dst, ' '), float64(t.Log10), digits)
	}
	return dst
}

func (s *Summary) appendTable(dst []byte) []byte {
	row := func(name string, value float64, digits int) {
		dst = append(number.Append(append(dst, name+"\t"...), value, digits), '\n')
	}
	tokens, unknown := s.tokens.Load(), s.unknown.Load()
	row("perplexity", s.Perplexity(), digits)
	row("perplexity-known", s.KnownPerplexity(), digits)
	row("total", s.Log10(), digits+1)
	dst = fmt.Appendf(dst, "sentences\t%d\ntokens\t%d\noov\t%d\n", s.sentences.Load(), tokens, unknown)
	row("oov-rate", perToken(float64(unknown), int(tokens)), digits)
	return dst
}

func (r Report) appendKenLM(dst []byte, s *Sentence) []byte {
	if slices.Contains(r.Fields, Words) {
		for i, t := range s.Tokens {
			dst = strconv.AppendUint(append(append(dst, s.Spellings[i]...), '='), uint64(r.kenLMIndex(t.Word)), 10)
			dst = strconv.AppendInt(append(dst, ' '), int64(t.Length), 10)
			dst = append(strconv.AppendFloat(append(dst, ' '), float64(t.Log10), 'f', -1, 32), '\t')
		}
	}
	if slices.Contains(r.Fields, Total) {
		dst = strconv.AppendFloat(append(dst, "Total: "...), s.Log10, 'f', -1, 32)
		dst = append(strconv.AppendInt(append(dst, " OOV: "...), int64(s.Unknown), 10), '\n')
	}
	return dst
}

// kenLMIndex numbers <unk> 0, and the other words from 1 in the file's order.
func (r Report) kenLMIndex(word ngram.Word) ngram.Word {
	switch unknown := r.Model.Unknown(); {
	case word == unknown:
		return 0
	case word < unknown:
		return word + 1
	}
	return word
}

func (s *Summary) appendKenLM(dst []byte) []byte {
	return fmt.Appendf(dst, "Perplexity including OOVs:\t%v\nPerplexity excluding OOVs:\t%v\nOOVs:\t%d\nTokens:\t%d\n",
		decimal(s.Perplexity()), decimal(s.KnownPerplexity()), s.unknown.Load(), s.tokens.Load())
}

func decimal(value float64) string { return strconv.FormatFloat(value, 'f', -1, 64) }
