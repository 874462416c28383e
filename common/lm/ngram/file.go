package ngram

import (
	"errors"
	"fmt"
	"io"

	"phrasepipe/common/lm/arpa"
	"phrasepipe/common/lm/kenlm"
	"phrasepipe/common/sys/modelfile"
	"phrasepipe/common/sys/stream"
	"phrasepipe/common/sys/vocab"
)

// Version 1 holds the tables as they are in memory, and version 2 is the compact form.
var (
	plainFormat = modelfile.Format{Kind: "language-model", Version: 1}
	format      = modelfile.Format{Kind: plainFormat.Kind, Version: 2}
)

// Repairs are the faults to put up with in an ARPA file. The tags make them flags.
type Repairs struct {
	ZeroPositive   bool     `help:"Read a positive log probability in an ARPA file as 0, as KenLM's build_binary -i does."`
	AllowNoMarkers bool     `help:"Accept an ARPA file without <s> or </s>, as build_binary -s does; </s> is then an unknown word."`
	UnknownLog10   *float32 `name:"unknown-log10" placeholder:"X" help:"The log10 probability of unknown words, if the ARPA file has no <unk> (default -100)."`
}

// Open loads an ARPA file, or maps a compiled model or one of KenLM's.
func Open(path string, threads int) (*Model, error) { return Repairs{}.Open(path, threads) }

// Load is Open for an input that is open already.
func Load(in *stream.Reader, threads int) (*Model, error) { return Repairs{}.Load(in, threads) }

// Open is the function Open, with these repairs.
func (r Repairs) Open(path string, threads int) (*Model, error) {
	return stream.ReadFile(path, func(in *stream.Reader) (*Model, error) { return r.Load(in, threads) })
}

// Load is the function Load, with these repairs.
func (r Repairs) Load(in *stream.Reader, threads int) (*Model, error) {
	if r.UnknownLog10 != nil && !(*r.UnknownLog10 <= 0 && *r.UnknownLog10 > -1e30) {
		return nil, stream.At(stream.CommandLine, 0, errors.New("--unknown-log10 must be a number, 0 or less"))
	}
	switch {
	case modelfile.Is(in):
		return loadCompiled(in)
	case kenlm.Is(in):
		stored, err := kenlm.Load(in)
		if err != nil {
			return nil, err
		}
		m, err := fromStore(stored)
		return m, stream.At(in.Name(), 0, err)
	}
	return loadARPA(in, r, max(1, threads))
}

// Write stores the compiled form. A model that came in another mapped layout keeps it.
func (m *Model) Write(w io.Writer) error {
	if m.packed != nil {
		return writePacked(w, m.packed)
	}
	if m.store != nil {
		_, err := m.store.WriteTo(w)
		return err
	}
	sections := m.words.Sections("words")
	for order := 1; order <= m.order; order++ {
		t := &m.tables[order]
		sections = append(sections,
			modelfile.Array(sectionName(order, "nodes"), t.nodes),
			modelfile.Array(sectionName(order, "backoffs"), t.backoffs),
			modelfile.Array(sectionName(order, "buckets"), t.buckets))
	}
	return plainFormat.Write(w, sections...)
}

func sectionName(order int, part string) string { return fmt.Sprintf("%d-grams.%s", order, part) }

// loadCompiled checks the arrays' sizes. The checksum vouches for their contents.
func loadCompiled(in *stream.Reader) (*Model, error) {
	file, err := format.Load(in)
	if err != nil {
		return nil, err
	}
	if file.Version >= 2 {
		m, err := loadCompact(file)
		return m, stream.At(in.Name(), 0, err)
	}
	m := &Model{words: vocab.Load(file, "words")}
	for m.order < arpa.MaxOrder && file.Has(sectionName(m.order+1, "nodes")) {
		m.order++
	}
	for order := 1; order <= m.order; order++ {
		t := &m.tables[order]
		t.nodes = modelfile.Get[node](file, sectionName(order, "nodes"))
		t.backoffs = modelfile.Get[float32](file, sectionName(order, "backoffs"))
		t.buckets = modelfile.Get[bucket](file, sectionName(order, "buckets"))
		file.Check(order == m.order || len(t.backoffs) == len(t.nodes), "backoffs do not match n-grams")
		file.Check(order == 1 || len(t.buckets) > 1 && int(t.buckets[len(t.buckets)-1].first) == len(t.nodes), "buckets do not match n-grams")
	}
	if file.Check(len(m.tables[1].nodes) == m.words.Len(), "unigrams do not match words") {
		file.Check(m.assignIDs(m.Size) == nil && m.findMarkers(), "no <unk>")
	}
	if err := file.Err(); err != nil {
		return nil, err
	}
	return m, nil
}
