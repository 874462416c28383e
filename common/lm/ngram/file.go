package ngram

import (
	"fmt"
	"io"

	"phrasepipe/common/lm/arpa"
	"phrasepipe/common/sys/modelfile"
	"phrasepipe/common/sys/stream"
	"phrasepipe/common/sys/vocab"
)

var format = modelfile.Format{Kind: "language-model", Version: 1}

// Open loads an ARPA file, or maps a compiled model.
func Open(path string, threads int) (*Model, error) {
	in, err := stream.Open(path)
	if err != nil {
		return nil, err
	}
	defer in.Close()
	return Load(in, threads)
}

// Load is Open for an input that is open already.
func Load(in *stream.Reader, threads int) (*Model, error) {
	if modelfile.Is(in) {
		return loadCompiled(in)
	}
	return loadARPA(in, max(1, threads))
}

// Write stores the compiled form.
func (m *Model) Write(w io.Writer) error {
	sections := m.words.Sections("words")
	for order := 1; order <= m.order; order++ {
		t := &m.tables[order]
		sections = append(sections,
			modelfile.Array(sectionName(order, "nodes"), t.nodes),
			modelfile.Array(sectionName(order, "backoffs"), t.backoffs),
			modelfile.Array(sectionName(order, "buckets"), t.buckets))
	}
	return format.Write(w, sections...)
}

func sectionName(order int, part string) string { return fmt.Sprintf("%d-grams.%s", order, part) }

// loadCompiled checks the arrays' sizes. The checksum vouches for their contents.
func loadCompiled(in *stream.Reader) (*Model, error) {
	file, err := format.Load(in)
	if err != nil {
		return nil, err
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
		file.Check(m.assignIDs() == nil && m.findMarkers(), "no <unk>")
	}
	if err := file.Err(); err != nil {
		return nil, err
	}
	return m, nil
}
