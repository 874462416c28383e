// Package memory keeps the known translation of each sentence of a corpus.
package memory

import (
	"bytes"
	"cmp"
	"io"
	"slices"
	"strings"

	"github.com/cespare/xxhash/v2"
	"github.com/klauspost/compress/zstd"
	"golang.org/x/text/unicode/norm"

	"phrasepipe/common/format/corpus"
	"phrasepipe/common/sys/modelfile"
	"phrasepipe/common/sys/stream"
	"phrasepipe/common/sys/vocab"
)

// Version 1 spelt the sources out, and did not compress the targets.
var format = modelfile.Format{Kind: "translation-memory", Version: 2}

// Memory maps sources, in NFC and without the spaces at their edges, to targets.
type Memory struct {
	// hashes stand for the sources, in ascending order. With 64 bits, a new sentence is
	// taken for one of a million known ones once in 18 million million tries.
	hashes []uint64
	lines  []uint32 // beside them: which line of the corpus has the target
	// Block i is text[ends[i-1]:ends[i]], and holds linesPerBlock targets in zstd.
	text []byte
	ends []uint64

	find func(source string) (target string, ok bool)
}

const linesPerBlock = 256

// sighting is a line of the corpus.
type sighting struct {
	source, target uint64
	line           uint32
}

// Learn reads pairs. Of a source's translations it keeps the commonest, and of those
// the one that came last, which in a translation memory is the newest.
func Learn(in *stream.Reader) (*Memory, error) {
	packer, err := zstd.NewWriter(nil, zstd.WithEncoderConcurrency(1), zstd.WithEncoderCRC(false))
	if err != nil {
		return nil, err
	}
	m := new(Memory)
	var seen []sighting
	var block []byte
	endBlock := func() {
		m.text, block = packer.EncodeAll(block, m.text), block[:0]
		m.ends = append(m.ends, uint64(len(m.text)))
	}
	err = in.Each(func(line []byte) error {
		pair, err := corpus.SplitPair(line)
		source, target := bytes.TrimSpace(pair.Source), bytes.TrimSpace(pair.Target)
		if len(source) == 0 || len(target) == 0 {
			return err
		}
		seen = append(seen, sighting{xxhash.Sum64(norm.NFC.Bytes(source)), xxhash.Sum64(target), uint32(len(seen))})
		if block = append(append(block, target...), '\n'); len(seen)%linesPerBlock == 0 {
			endBlock()
		}
		return nil
	})
	endBlock()
	m.choose(seen)
	return m, err
}

func (m *Memory) choose(seen []sighting) {
	slices.SortFunc(seen, func(a, b sighting) int {
		return cmp.Or(cmp.Compare(a.source, b.source), cmp.Compare(a.target, b.target), cmp.Compare(a.line, b.line))
	})
	count, most := 0, 0
	for i, s := range seen {
		if i == 0 || s.source != seen[i-1].source {
			m.hashes, m.lines, count, most = append(m.hashes, s.source), append(m.lines, s.line), 0, 0
		} else if s.target != seen[i-1].target {
			count = 0
		}
		count++
		if best := &m.lines[len(m.lines)-1]; count > most || count == most && s.line > *best {
			*best, most = s.line, count
		}
	}
}

// Write stores what Learn gave.
func (m *Memory) Write(w io.Writer) error {
	return format.Write(w, modelfile.Array("hashes", m.hashes), modelfile.Array("lines", m.lines), modelfile.Array("ends", m.ends), modelfile.Array("text", m.text))
}

// Open loads what Write stored.
func Open(path string) (*Memory, error) {
	file, err := format.Open(path)
	if err != nil {
		return nil, err
	}
	if file.Version == 1 {
		m := openSpelt(file)
		return m, file.Err()
	}
	m := &Memory{
		hashes: modelfile.Get[uint64](file, "hashes"), lines: modelfile.Get[uint32](file, "lines"),
		text: modelfile.Get[byte](file, "text"), ends: modelfile.Get[uint64](file, "ends"),
	}
	file.Check(len(m.lines) == len(m.hashes) && len(m.ends) > 0 && slices.IsSorted(m.ends) && m.ends[len(m.ends)-1] == uint64(len(m.text)) &&
		(len(m.lines) == 0 || int(slices.Max(m.lines))/linesPerBlock < len(m.ends)), "bad translations")
	unpacker, err := zstd.NewReader(nil)
	m.find = func(source string) (string, bool) { return m.unpack(unpacker, source) }
	return m, cmp.Or(file.Err(), err)
}

func (m *Memory) unpack(unpacker *zstd.Decoder, source string) (target string, ok bool) {
	i, ok := slices.BinarySearch(m.hashes, xxhash.Sum64String(source))
	if !ok {
		return "", false
	}
	block, start := m.lines[i]/linesPerBlock, uint64(0)
	if block > 0 {
		start = m.ends[block-1]
	}
	text, err := unpacker.DecodeAll(m.text[start:m.ends[block]], nil)
	var line []byte
	for range m.lines[i]%linesPerBlock + 1 {
		line, text, ok = bytes.Cut(text, []byte("\n"))
	}
	return string(line), ok && err == nil // the checksum vouches for both
}

func openSpelt(file *modelfile.File) *Memory {
	sources, targets, best := vocab.Load(file, "sources"), vocab.Load(file, "targets"), modelfile.Get[vocab.ID](file, "best")
	file.Check(len(best) == sources.Len() && (len(best) == 0 || int(slices.Max(best)) < targets.Len()), "bad translations")
	return &Memory{find: func(source string) (string, bool) {
		id, ok := sources.FindString(source)
		if !ok {
			return "", false
		}
		return targets.String(best[id]), true
	}}
}

// Find gives the known translation of a text, with the text's own edge spaces. The memory
// is from Open, or nil, which knows none.
func (m *Memory) Find(text string) (translation string, ok bool) {
	if m == nil {
		return "", false
	}
	trimmed := strings.TrimSpace(text)
	target, ok := m.find(norm.NFC.String(trimmed))
	if !ok {
		return "", false
	}
	before, after, _ := strings.Cut(text, trimmed)
	return before + target + after, true
}
