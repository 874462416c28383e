package arpa

import (
	"bytes"
	"errors"
	"fmt"
	"math"

	"phrasepipe/common/format/corpus"
	"phrasepipe/common/sys/number"
	"phrasepipe/common/sys/stream"
)

// Reader cuts a file into its sections, one for each order, and checks them
// against the header. Parsing the entries is left to Entry.Parse, so that it can
// run on all cores.
type Reader struct {
	in     *stream.Reader
	counts []int
	order  int // of the current section
	seen   int // entries in it so far
}

// foreignFormats are the first bytes of other toolkits' own model files.
var foreignFormats = [...]struct{ magic, name string }{
	{"blmt", "an IRSTLM binary"},
	{"Qblmt", "an IRSTLM binary"},
	{"iARPA", "an IRSTLM intermediate"},
	{"qARPA", "an IRSTLM quantized"},
	{"SRILM_BINARY_NGRAM", "an SRILM binary"},
}

// Is reports whether in starts as the toolkits start an ARPA file. It reads no line,
// which would make the reader apply its rules for text to the model's first words.
func Is(in *stream.Reader) bool {
	for _, before := range []string{"", "\n", "\n\n", "\r\n", "\ufeff"} {
		if in.HasPrefix(before+"\\data\\\n") || in.HasPrefix(before+"\\data\\\r\n") {
			return true
		}
	}
	return in.HasPrefix("# Input file: /") // lmplz --verbose_header
}

// NewReader reads the header. Text before it is a comment.
func NewReader(in *stream.Reader) (*Reader, error) {
	for _, format := range foreignFormats {
		if in.HasPrefix(format.magic) {
			return nil, stream.At(in.Name(), 0, fmt.Errorf("this is %s model, which only its own toolkit reads; give the ARPA file instead", format.name))
		}
	}
	in.Keep = stream.KeepOddBytes // as in KenLM, a word is any bytes but spaces and tabs
	r := &Reader{in: in}
	for string(bytes.TrimSpace(in.Line())) != `\data\` {
		if !in.Next() {
			return nil, r.failure(stream.At(in.Name(), 0, errors.New(`no \data\ line, so this is not a language model; give an ARPA file, such as train-lm writes`)))
		}
	}
	for line, ok := r.peek(); ok && line[0] != '\\'; line, ok = r.peek() {
		in.Next()
		if err := r.parseCount(line); err != nil {
			return nil, in.Wrap(err)
		}
	}
	if len(r.counts) == 0 {
		return nil, r.failure(in.Errorf(`no "ngram 1=COUNT" line follows \data\; write the model again`))
	}
	return r, nil
}

// failure prefers the stream's own error, which is the cause of what follows.
func (r *Reader) failure(err error) error {
	if cause := r.in.Err(); cause != nil {
		return cause
	}
	return err
}

// peek skips blank lines and shows the next, trimmed.
func (r *Reader) peek() ([]byte, bool) {
	for {
		line, ok := r.in.Peek()
		if line = bytes.Trim(line, " \t"); !ok || len(line) > 0 {
			return line, ok
		}
		r.in.Next()
	}
}

func (r *Reader) parseCount(line []byte) error {
	order := len(r.counts) + 1
	digits, found := bytes.CutPrefix(bytes.Join(bytes.Fields(line), nil), fmt.Appendf(nil, "ngram%d=", order))
	count, ok := number.Index(digits)
	if !found || !ok {
		return fmt.Errorf(`found %s; expected "ngram %d=COUNT", with a count below a billion`, stream.Quote(line), order)
	}
	if order > MaxOrder {
		return fmt.Errorf("the order is above the limit of %d; train a shorter model", MaxOrder)
	}
	r.counts = append(r.counts, count)
	return nil
}

// Order is the length of the model's longest n-grams.
func (r *Reader) Order() int { return len(r.counts) }

// NextSection starts the next order. The previous one must have been read.
func (r *Reader) NextSection() error {
	r.order, r.seen = r.order+1, 0
	return r.expect(fmt.Sprintf(`\%d-grams:`, r.order))
}

// End checks that the file ends after the last section.
func (r *Reader) End() error {
	if err := r.expect(`\end\`); err != nil {
		return err
	}
	_, err := r.in.Drain() // a compressed file's checksum comes last
	return err
}

func (r *Reader) expect(title string) error {
	line, ok := r.peek()
	if !ok {
		return r.failure(r.in.Errorf("the file ends before %s; it is truncated, so copy or write it again", title))
	}
	if r.in.Next(); string(line) != title {
		return r.in.Errorf("found %s; expected %s", stream.Quote(line), title)
	}
	return nil
}

// Batch is a run of adjacent entries.
type Batch struct {
	Lines [][]byte
	file  string
	first int // the number of Lines[0]
}

// Wrap places err at the batch's line i.
func (b Batch) Wrap(i int, err error) error { return stream.At(b.file, b.first+i, err) }

// NextBatch returns more entries of the current section, or false at its end.
func (r *Reader) NextBatch() (Batch, bool, error) {
	const size = 1024
	if line, ok := r.peek(); !ok || line[0] == '\\' {
		if want := r.counts[r.order-1]; r.seen != want {
			return Batch{}, false, r.failure(r.in.Errorf("the header promises %d %d-grams but there are %d; the file is truncated or was edited, so write it again", want, r.order, r.seen))
		}
		return Batch{}, false, nil
	}
	r.in.Next()
	batch := Batch{Lines: append(make([][]byte, 0, size), r.in.Line()), file: r.in.Name(), first: r.in.Number()}
	for len(batch.Lines) < size {
		if line, _ := r.in.Peek(); len(line) == 0 || line[0] == '\\' || corpus.IsSpace(line[0]) {
			break
		}
		r.in.Next()
		batch.Lines = append(batch.Lines, r.in.Line())
	}
	r.seen += len(batch.Lines)
	return batch, true, nil
}

// Entry is one line of a section. Both numbers are log10.
type Entry struct {
	Prob, Backoff float32
	Words         [][]byte
	// ZeroPositive reads a positive probability as 0. IRSTLM's rounding gives some.
	ZeroPositive bool
}

// Parse reads an n-gram of the given order, reusing e.Words.
func (e *Entry) Parse(line []byte, order int) (err error) {
	prob, rest := corpus.NextToken(line)
	e.Words, e.Backoff = corpus.AppendTokens(e.Words[:0], rest), 0
	if len(e.Words) != order && len(e.Words) != order+1 {
		return fmt.Errorf("%s is not a %d-gram; expected a log10 probability, the words and perhaps a backoff", stream.Quote(line), order)
	}
	if e.Prob, err = parseLog(prob); err != nil {
		return err
	}
	if e.Prob > 0 {
		if e.Prob = 0; !e.ZeroPositive {
			return fmt.Errorf("the log10 probability %s is positive; to read it as 0, give --zero-positive to score-lm or compile-model (-i to build_binary)", stream.Quote(prob))
		}
	}
	if len(e.Words) > order {
		e.Backoff, err = parseLog(e.Words[order])
		e.Words = e.Words[:order]
	}
	return err
}

func parseLog(text []byte) (float32, error) {
	const limit = 1e30 // sums stay finite in 32 bits
	value, err := number.Float(text)
	if err == nil && math.Abs(value) < limit {
		return float32(value), nil
	}
	if bytes.EqualFold(text, []byte("-inf")) {
		return Impossible, nil
	}
	return 0, fmt.Errorf("found %s; expected a log10 probability or backoff", stream.Quote(text))
}
