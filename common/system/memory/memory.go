// Package memory keeps the known translation of each sentence of a corpus.
package memory

import (
	"bytes"
	"io"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"phrasepipe/common/format/corpus"
	"phrasepipe/common/sys/modelfile"
	"phrasepipe/common/sys/stream"
	"phrasepipe/common/sys/vocab"
)

var format = modelfile.Format{Kind: "translation-memory", Version: 1}

// Memory maps sources, in NFC and without the spaces at their edges, to targets.
type Memory struct {
	sources, targets *vocab.Vocab
	best             []vocab.ID // for each source
}

// Learn reads pairs. Of a source's translations it keeps the commonest, and of those
// the one that came last, which in a translation memory is the newest.
func Learn(in *stream.Reader) (*Memory, error) {
	m := &Memory{sources: new(vocab.Vocab), targets: new(vocab.Vocab)}
	counts := map[[2]vocab.ID]int32{}
	return m, in.Each(func(line []byte) error {
		pair, err := corpus.SplitPair(line)
		sourceText, targetText := bytes.TrimSpace(pair.Source), bytes.TrimSpace(pair.Target)
		if len(sourceText) == 0 || len(targetText) == 0 {
			return err
		}
		source, target := m.sources.Add(norm.NFC.Bytes(sourceText)), m.targets.Add(targetText)
		if int(source) == len(m.best) {
			m.best = append(m.best, target)
		}
		counts[[2]vocab.ID{source, target}]++
		if counts[[2]vocab.ID{source, target}] >= counts[[2]vocab.ID{source, m.best[source]}] {
			m.best[source] = target
		}
		return nil
	})
}

// Write stores the memory.
func (m *Memory) Write(w io.Writer) error {
	best := []modelfile.Section{modelfile.Array("best", m.best)}
	return format.Write(w, slices.Concat(best, m.sources.Sections("sources"), m.targets.Sections("targets"))...)
}

// Open loads what Write stored.
func Open(path string) (*Memory, error) {
	file, err := format.Open(path)
	if err != nil {
		return nil, err
	}
	m := &Memory{vocab.Load(file, "sources"), vocab.Load(file, "targets"), modelfile.Get[vocab.ID](file, "best")}
	file.Check(len(m.best) == m.sources.Len() && (len(m.best) == 0 || int(slices.Max(m.best)) < m.targets.Len()), "bad translations")
	return m, file.Err()
}

// Find gives the known translation of a text, with the text's own edge spaces. A nil
// memory knows none.
func (m *Memory) Find(text string) (translation string, ok bool) {
	if m == nil {
		return "", false
	}
	trimmed := strings.TrimSpace(text)
	source, ok := m.sources.FindString(norm.NFC.String(trimmed))
	if !ok {
		return "", false
	}
	before, after, _ := strings.Cut(text, trimmed)
	return before + m.targets.String(m.best[source]) + after, true
}
