package scoring

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"sync"

	"phrasepipe/common/format/corpus"
	"phrasepipe/common/format/rule"
	"phrasepipe/common/sys/groupby"
	"phrasepipe/common/sys/number"
	"phrasepipe/common/sys/stream"
	"phrasepipe/common/sys/vocab"
)

// read is the first pass. Each line becomes a record of
//
//	target, source and pairing, links, count, orientations
//
// with the target as its key.
func (j *job) read(in *stream.Reader, byTarget *groupby.Store) error {
	var mutex sync.Mutex
	var readers []*reader
	err := stream.Expand(in, io.Discard, stream.Workers{Threads: j.pool.Threads}, func() stream.LineFunc {
		r := j.newReader(byTarget.NewWriter())
		mutex.Lock()
		defer mutex.Unlock()
		readers = append(readers, r)
		return func(_, line []byte, _ int) ([]byte, error) { return nil, r.add(line) }
	})
	if err != nil {
		return err
	}
	for _, r := range readers {
		if j.grammar, j.total = max(j.grammar, r.grammar), j.total+r.total; j.total > maxCount {
			return stream.At(in.Name(), 0, errTooMany)
		}
	}
	return nil
}

var errTooMany = errors.New("the counts add up to more than the limit of 9 billion; scale them down")

type reader struct {
	job                      *job
	out                      *groupby.Writer
	sourceWords, targetWords encoder
	grammar                  rule.Grammar
	total                    count

	line      occurrence
	parsed    rule.Rule
	scratch   []byte
	record    []byte
	lastTail  []byte // consecutive lines mostly end alike
	tailKnown bool
}

func (j *job) newReader(out *groupby.Writer) *reader {
	return &reader{job: j, out: out, sourceWords: encoder{words: j.Lexicon.Source}, targetWords: encoder{words: j.Lexicon.Target}}
}

// occurrence is a line of rule counts, with its sides encoded.
type occurrence struct {
	source, target []byte
	pairing        pairing
	gaps           int
	links          links
	tail
}

// tail is the columns after the links.
type tail struct {
	count          count
	grammar        rule.Grammar
	oriented       bool
	previous, next rule.Orientation
	basis          rule.Basis
}

func (r *reader) add(text []byte) error {
	if !r.parseQuickly(text) {
		if corpus.CountTokens(text) == 0 {
			return nil
		}
		if err := r.parse(text); err != nil {
			return err
		}
	}
	line := &r.line
	if err := r.check(line); err != nil {
		return err
	}
	record := r.record[:0]
	record = append(record, line.target...)
	record = appendBytes(record, binary.AppendUvarint(line.source, uint64(line.pairing)))
	record = appendCount(appendBytes(record, line.links), line.count)
	if r.job.orientations {
		record = append(record, byte(r.job.counted[line.previous]), byte(r.job.counted[line.next]))
	}
	r.record = record
	return r.out.Add(record, len(line.target))
}

func (r *reader) check(line *occurrence) error {
	if r.grammar = max(r.grammar, line.grammar); line.gaps > 0 {
		r.grammar = max(r.grammar, rule.Hiero)
	}
	switch r.total += line.count; {
	case r.total > maxCount:
		return errTooMany
	case r.job.Corpus != nil && line.gaps > 0:
		return errors.New("the rule has gaps, but extraction probabilities are for phrase pairs; use extract-rules --grammar phrase")
	case r.job.orientations:
		return r.job.checkOrientations(&line.tail)
	}
	return nil
}

// parse reads any line of rule counts, or of Moses's extract file, by giving it
// the shape of a table's line without scores.
func (r *reader) parse(text []byte) error {
	cut, separator := cutTab, "\t"
	if bytes.IndexByte(text, '\t') < 0 {
		cut, separator = corpus.CutBars, " ||| "
	}
	source, rest, _ := cut(text)
	target, rest, found := cut(rest)
	linkText, rest, _ := cut(rest)
	if !found || bytes.IndexByte(linkText, '-') < 0 && corpus.CountTokens(linkText) > 0 {
		return errors.New(`not a rule count; expected "source<TAB>target<TAB>links<TAB>count", as extract-rules writes`)
	}
	r.scratch = r.scratch[:0]
	for _, column := range [][]byte{source, target, nil, linkText} {
		r.scratch = append(append(r.scratch, column...), separator...)
	}
	if err := r.parsed.Parse(r.scratch); err != nil {
		return err
	}
	if r.parsed.Moses {
		rest, _, _ = cut(rest) // further fields are for syntax models
	}
	if err := r.parseTail(rest); err != nil {
		return err
	}
	if r.parsed.Labelled {
		r.grammar = max(r.grammar, rule.Hiero)
	}
	return r.encode(&r.parsed)
}

func cutTab(text []byte) (before, after []byte, found bool) { return bytes.Cut(text, []byte("\t")) }

func (r *reader) encode(parsed *rule.Rule) error {
	switch {
	case len(parsed.Target) == 0:
		return errors.New("the rule has an empty target side; remove it")
	case max(len(parsed.Source), len(parsed.Target)) > rule.MaxSymbols:
		return fmt.Errorf("a side of the rule is longer than the limit of %d symbols; give the output of extract-rules", rule.MaxSymbols)
	}
	line := &r.line
	line.source, _ = appendSymbols(line.source[:0], r.job.Lexicon.Source, parsed.Source)
	line.target, line.pairing = appendSymbols(line.target[:0], r.job.Lexicon.Target, parsed.Target)
	line.gaps, line.links = parsed.Gaps, line.links[:0]
	for _, link := range corpus.SortLinks(parsed.Links) {
		line.links = append(line.links, byte(link.Source), byte(link.Target))
	}
	return nil
}

func appendSymbols(dst []byte, words *vocab.Vocab, symbols []rule.Symbol) (_ []byte, order pairing) {
	gaps := 0
	for _, symbol := range symbols {
		if symbol.Gap == 0 {
			dst = appendWordCode(dst, words, symbol.Word)
			continue
		}
		dst, order = append(dst, codeGap), order.with(gaps, symbol.Gap)
		gaps++
	}
	return append(dst, codeEnd), order
}

func (r *reader) parseTail(text []byte) (err error) {
	if !r.tailKnown || !bytes.Equal(text, r.lastTail) {
		r.line.tail, err = parseTail(text)
		r.lastTail, r.tailKnown = append(r.lastTail[:0], text...), err == nil
	}
	return err
}

// parseTail reads the count, the grammar and the orientations, each optional.
func parseTail(text []byte) (tail, error) {
	t := tail{count: once}
	token, text := corpus.NextToken(text)
	if len(token) == 0 {
		return t, nil
	}
	value, err := number.Float(token)
	if err != nil || value < count(1).float() || value > maxCount.float() {
		return t, fmt.Errorf("%s is not a count; expected a number from 1e-9 to 9e9 after the links", stream.Quote(token))
	}
	t.count = count(value*float64(once) + 0.5)

	if token, text = corpus.NextToken(text); len(token) == 0 {
		return t, nil
	}
	var ok bool
	if t.grammar, ok = rule.ParseGrammar(string(token)); !ok {
		return t, fmt.Errorf("%s is not a grammar; expected phrase, hiero or left-to-right after the count", stream.Quote(token))
	}

	token, rest := corpus.NextToken(text)
	if len(token) == 0 {
		return t, nil
	}
	t.previous, ok = rule.ParseOrientation(string(token))
	token, rest = corpus.NextToken(rest)
	basis, _ := corpus.NextToken(rest)
	t.basis, _ = rule.ParseBasis(string(basis))
	if t.next, t.oriented = rule.ParseOrientation(string(token)); !ok || !t.oriented {
		return t, fmt.Errorf("%s is not a pair of orientations; expected two of mono, swap, other, dleft and dright", stream.Quote(bytes.TrimSpace(text)))
	}
	return t, nil
}
