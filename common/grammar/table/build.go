package table

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"

	"phrasepipe/common/sys/hugepages"
	"phrasepipe/common/sys/modelfile"
	"phrasepipe/common/sys/spill"
	"phrasepipe/common/sys/stream"
	"phrasepipe/common/sys/vocab"
)

// builder takes digests in the order of the text.
type builder struct {
	*Table
	name       string
	firstLine  uint32
	source     []byte   // of the latest rule
	symbols    []uint32 // the same, as the table numbers them
	node       Node     // of the latest rule
	hasGlue    [glueRules]bool
	stragglers map[Node][]uint32 // rules that came apart from others with their source side
	// lastNarrow is the last start that an extent can hold. Tests lower it.
	lastNarrow int

	// Unless maxHeld is 0, records beyond so many go to a run in spillDir.
	maxHeld  int
	spillDir spill.Dir
	run      *spill.Run
	spilled  int

	// compactor, if not nil, takes the rules in place of the trie and the records.
	compactor *compactor
}

func newBuilder(name string) *builder {
	return &builder{
		Table:      &Table{Source: &vocab.Vocab{}, Target: &vocab.Vocab{}, SparseNames: &vocab.Vocab{}, arcs: make([]arc, 4), extents: make([]extent, 1)},
		name:       name,
		lastNarrow: math.MaxUint32,
		stragglers: map[Node][]uint32{},
	}
}

func (b *builder) read(in *stream.Reader, threads int) error {
	if err := stream.Expand(in, b, stream.Workers{Threads: threads}, newDigester); err != nil {
		return err
	}
	if b.glue != nil && b.hasGlue != [glueRules]bool{true, true, true} {
		return stream.At(b.name, 0, errors.New("the glue grammar lacks one of its three rules: S → <s>, S → S </s>, S → S X"))
	}
	if b.run != nil {
		if err := b.run.Finish(); err != nil {
			return err
		}
	}
	return b.gatherStragglers()
}

func (b *builder) spillRecords() (err error) {
	if b.run == nil {
		if b.run, err = b.spillDir.Create(); err != nil {
			return err
		}
	}
	_, err = b.run.Write(modelfile.Array("", b.records).Data)
	b.spilled, b.records = b.spilled+len(b.records), b.records[:0]
	return err
}

// Write takes whole digests.
func (b *builder) Write(digests []byte) (int, error) {
	for rest := digests; len(rest) > 0; {
		h := getHeader(rest)
		targetAt := headerSize + h.sourceBytes
		numbersAt := targetAt + h.targetBytes
		end := numbersAt + 4*(h.scores+(h.links+1)/2) + h.sparseBytes
		if err := b.add(h, rest[headerSize:targetAt], rest[targetAt:numbersAt], rest[numbersAt:end]); err != nil {
			return 0, stream.At(b.name, int(h.line), err)
		}
		rest = rest[end:]
	}
	if b.maxHeld > 0 && len(b.records) > b.maxHeld {
		return len(digests), b.spillRecords()
	}
	return len(digests), nil
}

func (b *builder) add(h header, source, target, numbers []byte) error {
	if h.glue == skipped {
		b.Skipped++
		return nil
	}
	if b.firstLine == 0 {
		b.firstLine, b.Scores = h.line, int32(h.scores)
	}
	if int32(h.scores) != b.Scores {
		return fmt.Errorf("the rule has %d scores but line %d has %d; every rule needs the same number", h.scores, b.firstLine, b.Scores)
	}
	if h.glue != notGlue {
		b.addGlue(int(h.glue), numbers)
		return nil
	}
	b.noteShape(h)
	isNew := !bytes.Equal(source, b.source)
	if isNew {
		b.setSource(source)
	}
	if b.compactor != nil {
		b.records = b.appendRecord(b.records[:0], h, target, numbers)
		entry, _ := b.cutRecord(b.records)
		return b.compactor.add(b.symbols, entry)
	}
	if isNew {
		if len(b.extents) > math.MaxUint32-MaxSymbols {
			return errors.New("the table has over four billion source phrases; compile it with --compact")
		}
		b.node = b.insert(b.symbols)
	}
	held := len(b.records)
	b.records = b.appendRecord(b.records, h, target, numbers)
	start, size := b.spilled+held, len(b.records)-held
	switch length := int(b.extents[b.node].length); {
	case length == 0:
		return b.place(b.node, start, size)
	case b.start(b.node)+length == start:
		return b.place(b.node, b.start(b.node), length+size)
	}
	b.stragglers[b.node] = append(b.stragglers[b.node], b.records[held:]...)
	b.records = b.records[:held]
	return nil
}

// place records where a node's rules lie.
func (b *builder) place(node Node, start, length int) error {
	if length > math.MaxUint32 {
		return errors.New("one source side has over 16 GiB of rules; prune them with filter-rules")
	}
	if start > b.lastNarrow && b.wideStarts == nil {
		b.wideStarts = make([]uint64, len(b.extents), cap(b.extents))
		for i, e := range b.extents {
			b.wideStarts[i], b.extents[i].start = uint64(e.start), 0
		}
	}
	if b.wideStarts != nil {
		b.wideStarts[node], start = uint64(start), 0
	}
	b.extents[node] = extent{uint32(start), uint32(length)}
	return nil
}

func (b *builder) addGlue(which int, numbers []byte) {
	if b.glue == nil {
		b.glue = make([]float32, glueRules*b.Scores)
	}
	b.hasGlue[which] = true
	for i := range b.Glue(which) {
		b.Glue(which)[i] = math.Float32frombits(binary.LittleEndian.Uint32(numbers[4*i:]))
	}
}

func (b *builder) noteShape(h header) {
	b.MaxGaps = max(b.MaxGaps, int32(h.gaps))
	if h.gaps > 0 {
		b.FirstGapLine = cmp.Or(b.FirstGapLine, h.line)
	}
	if h.gaps > 2 {
		b.FirstCrowdedLine = cmp.Or(b.FirstCrowdedLine, h.line)
	}
	if !h.normalized {
		b.FirstUnnormalizedLine = cmp.Or(b.FirstUnnormalizedLine, h.line)
	}
}

func (b *builder) appendRecord(dst []uint32, h header, target, numbers []byte) []uint32 {
	start := len(dst)
	numbers, sparse := numbers[:len(numbers)-int(h.sparseBytes)], numbers[len(numbers)-int(h.sparseBytes):]
	dst = appendWords(append(dst, uint32(h.targetLength)|h.links<<8), numbers[:4*h.scores])
	for len(target) > 0 {
		word, gap, rest := nextSymbol(target)
		symbol := ^uint32(gap - 1)
		if gap == 0 {
			symbol = b.Target.Add(word)
		}
		dst, target = append(dst, symbol), rest
	}
	if dst = appendWords(dst, numbers[4*h.scores:]); len(sparse) == 0 {
		return dst
	}
	dst[start] |= hasSparse
	countAt := len(dst)
	for dst = append(dst, 0); len(sparse) > 0; dst[countAt]++ {
		name, _, rest := nextSymbol(sparse)
		dst, sparse = append(dst, b.SparseNames.Add(name), binary.LittleEndian.Uint32(rest)), rest[4:]
	}
	return dst
}

func appendWords(dst []uint32, src []byte) []uint32 {
	for ; len(src) > 0; src = src[4:] {
		dst = append(dst, binary.LittleEndian.Uint32(src))
	}
	return dst
}

func (b *builder) setSource(source []byte) {
	b.source, b.symbols = append(b.source[:0], source...), b.symbols[:0]
	for len(source) > 0 {
		word, gap, rest := nextSymbol(source)
		symbol := Gap
		if gap == 0 {
			symbol = b.Source.Add(word)
		}
		b.symbols, source = append(b.symbols, symbol), rest
	}
}

func (b *builder) insert(source []uint32) Node {
	node := Root
	for _, symbol := range source {
		if 4*len(b.extents) >= 3*len(b.arcs) {
			b.growArcs()
		}
		slot := b.slot(node, symbol)
		if slot.child == 0 {
			*slot = arc{uint32(node), symbol, uint32(len(b.extents))}
			if b.extents = append(b.extents, extent{}); b.wideStarts != nil {
				b.wideStarts = append(b.wideStarts, 0)
			}
		}
		node = Node(slot.child)
	}
	return node
}

func (b *builder) growArcs() {
	old := b.arcs
	b.arcs = hugepages.Make[arc](2 * len(old))
	// Room for all the nodes until the next growth saves copying them many times.
	b.extents = append(make([]extent, 0, 3*len(b.arcs)/4+1), b.extents...)
	for _, a := range old {
		if a.child != 0 {
			*b.slot(Node(a.parent), a.symbol) = a
		}
	}
}

// gatherStragglers makes each node's rules contiguous, for a table that was not
// grouped by source side. That needs all of them in memory.
func (b *builder) gatherStragglers() error {
	if len(b.stragglers) == 0 {
		return nil
	}
	if b.spilled > 0 {
		all := make([]uint32, b.spilled, b.spilled+len(b.records))
		if _, err := io.ReadFull(b.run.Reader(), modelfile.Array("", all).Data); err != nil {
			return err
		}
		b.records, b.spilled = append(all, b.records...), 0
	}
	gathered := make([]uint32, 0, len(b.records))
	for node, place := range b.extents {
		start := len(gathered)
		gathered = append(append(gathered, b.records[b.start(Node(node)):][:place.length]...), b.stragglers[Node(node)]...)
		if err := b.place(Node(node), start, len(gathered)-start); err != nil {
			return stream.At(b.name, 0, err)
		}
	}
	b.records = gathered
	return nil
}
