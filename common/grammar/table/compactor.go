package table

import (
	"bytes"
	"encoding/binary"
	"errors"
	"io"
	"math/bits"
	"slices"

	"phrasepipe/common/sys/huffman"
	"phrasepipe/common/sys/modelfile"
	"phrasepipe/common/sys/spill"
	"phrasepipe/common/sys/stream"
)

// Compact is Compile for the compact form, which is about a ninth of the size. It rounds
// each score's logarithm to a multiple of ScoreStep. Only the words and the codes stay
// in memory.
func Compact(in *stream.Reader, out io.Writer, threads int, dir spill.Dir) (skipped int, err error) {
	const maxHeld = 128 << 20
	return compactHolding(in, out, threads, dir, maxHeld)
}

func compactHolding(in *stream.Reader, out io.Writer, threads int, dir spill.Dir, maxHeld int) (int, error) {
	if modelfile.Is(in) {
		t, err := Load(in, threads)
		if err != nil {
			return 0, err
		}
		text, listed := io.Pipe()
		defer func() { _ = text.Close() }() // which ends the listing after an error
		go func() { listed.CloseWithError(t.List(listed)) }()
		in = stream.Replay(in.Name(), text)
	}
	b := newBuilder(in.Name())
	b.compactor = &compactor{sorter: dir.Sorter(maxHeld)}
	defer b.compactor.sorter.Close()
	if err := b.read(in, threads); err != nil {
		return 0, err
	}
	nodes := dir.Buffer(maxHeld / 4)
	defer nodes.Close()
	w := &nodeWriter{out: nodes}
	book, root, err := b.compactor.finish(w)
	if err == nil {
		err = nodes.Finish()
	}
	if err != nil {
		return 0, err
	}
	b.compact = &compact{root: root, book: book}
	return b.Skipped, b.writeCompact(out, modelfile.Section{Name: "nodes", Earlier: nodes.Reader(), EarlierSize: int(w.written)})
}

// compactor counts the symbols of the rules, which wait in order of their sources until
// their codes are known.
type compactor struct {
	counter huffman.Counter
	sorter  *spill.Sorter
	// key is the latest source, as labels of four bytes. Its rules are varints: for each
	// event 1 more than its number, and then 0.
	key, rules, nextKey []byte
}

func (c *compactor) add(source []uint32, entry Entry) error {
	if len(entry.Sparse) > 0 {
		return errors.New("a compact table cannot hold sparse features; compile it without --compact")
	}
	c.nextKey = c.nextKey[:0]
	for _, symbol := range source {
		c.nextKey = binary.BigEndian.AppendUint32(c.nextKey, label(symbol))
	}
	if !bytes.Equal(c.nextKey, c.key) {
		if err := c.flush(); err != nil {
			return err
		}
		c.key, c.nextKey = c.nextKey, c.key
	}
	contexts := newContexts(source, len(entry.Scores))
	contexts.encode(entry, func(context, symbol uint32) {
		c.rules = binary.AppendUvarint(c.rules, 1+uint64(c.counter.Count(context, symbol)))
	})
	c.rules = append(c.rules, 0)
	return nil
}

func (c *compactor) flush() (err error) {
	if len(c.rules) > 0 {
		err = c.sorter.Add(c.key, c.rules)
	}
	c.rules = c.rules[:0]
	return err
}

func (c *compactor) finish(w *nodeWriter) (book huffman.Book, root Node, err error) {
	if err := c.flush(); err != nil {
		return book, 0, err
	}
	codes, book := c.counter.Codes()
	c.counter, w.path = huffman.Counter{}, make([]openNode, 1, MaxSymbols+1)
	if err := w.write([]byte{0}); err != nil { // so that no node's place is Root
		return book, 0, err
	}
	err = c.sorter.Each(func(key, rules []byte) error {
		node, err := w.reach(key)
		for event := 0; len(rules) > 0; {
			if event, rules = cutNumber(rules); event == 0 {
				node.rules++
			} else {
				node.codes.Put(codes[event-1])
			}
		}
		return err
	})
	if err == nil {
		_, err = w.reach(nil)
	}
	if root = w.written; err == nil {
		err = w.write(append(w.path[0].appendTo(nil, root), make([]byte, huffman.Padding)...))
	}
	return book, root, err
}

// nodeWriter writes a trie whose sources come in order, each node once it is complete.
type nodeWriter struct {
	out     io.Writer
	written Node
	path    []openNode // from the root
	scratch []byte
}

type openNode struct {
	label  uint32
	rules  int
	codes  huffman.Writer
	labels []uint32 // of its children
	places []Node
}

func (w *nodeWriter) write(data []byte) error {
	w.written += Node(len(data))
	_, err := w.out.Write(data)
	return err
}

// reach writes the open nodes that are not on the way to a source, and opens those that are.
func (w *nodeWriter) reach(key []byte) (_ *openNode, err error) {
	shared := 1
	for ; len(key) > 0 && shared < len(w.path) && w.path[shared].label == binary.BigEndian.Uint32(key); key = key[4:] {
		shared++
	}
	for last := len(w.path) - 1; last >= shared && err == nil; last-- {
		node, parent := &w.path[last], &w.path[last-1]
		parent.labels, parent.places = append(parent.labels, node.label), append(parent.places, w.written)
		w.scratch = node.appendTo(w.scratch[:0], w.written)
		err = w.write(w.scratch)
	}
	w.path = w.path[:shared]
	for symbol := range slices.Chunk(key, 4) {
		w.path = w.path[:len(w.path)+1]
		node := &w.path[len(w.path)-1]
		node.codes.Reset()
		*node = openNode{label: binary.BigEndian.Uint32(symbol), codes: node.codes, labels: node.labels[:0], places: node.places[:0]}
	}
	return &w.path[len(w.path)-1], err
}

func (n *openNode) appendTo(dst []byte, place Node) []byte {
	widthOf := func(largest uint64) int { return (bits.Len64(largest|1) + 7) / 8 }
	labelWidth, distanceWidth := 1, 0
	if len(n.labels) > 0 {
		labelWidth, distanceWidth = widthOf(uint64(n.labels[len(n.labels)-1])), widthOf(place-n.places[0])
	}
	if dst = append(dst, byte(min(n.rules, manyRules)|(labelWidth-1)<<3|distanceWidth<<5)); n.rules >= manyRules {
		dst = binary.AppendUvarint(dst, uint64(n.rules))
	}
	if len(n.labels) > 0 {
		dst = binary.AppendUvarint(dst, uint64(len(n.labels)))
	}
	for _, label := range n.labels {
		dst = binary.LittleEndian.AppendUint32(dst, label)[:len(dst)+labelWidth]
	}
	for _, child := range n.places {
		dst = binary.LittleEndian.AppendUint64(dst, place-child)[:len(dst)+distanceWidth]
	}
	return append(dst, n.codes.Bytes...)
}
