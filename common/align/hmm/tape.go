package hmm

import (
	"bufio"
	"encoding/binary"
	"errors"
	"io"
	"math"

	"phrasepipe/common/sys/stream"
	"phrasepipe/common/sys/vocab"
)

// seenLink is a link with its whole words.
type seenLink struct {
	link
	words [2]vocab.ID
}

// appendRecord writes a pair's links: their number, and then for each its positions, its
// words and the bits of its count. All are varints.
func appendRecord(dst []byte, links []seenLink) []byte {
	dst = binary.AppendUvarint(dst, uint64(len(links)))
	for _, l := range links {
		for _, value := range [...]uint32{uint32(l.source), uint32(l.target), l.words[source], l.words[target], math.Float32bits(l.count)} {
			dst = binary.AppendUvarint(dst, uint64(value))
		}
	}
	return dst
}

var errDamagedLinks = errors.New("the links of an earlier pass are damaged or cut short; start the training again")

// readRecord appends the links of the next record.
func readRecord(dst []seenLink, in *bufio.Reader) ([]seenLink, error) {
	n, err := binary.ReadUvarint(in)
	for ; n > 0 && err == nil; n-- {
		var v [5]uint64
		for i := 0; i < len(v) && err == nil; i++ {
			v[i], err = binary.ReadUvarint(in)
		}
		dst = append(dst, seenLink{link{uint16(v[0]), uint16(v[1]), math.Float32frombits(uint32(v[4]))}, [2]vocab.ID{vocab.ID(v[2]), vocab.ID(v[3])}})
	}
	if err != nil {
		return dst, errDamagedLinks
	}
	return dst, nil
}

// tape reads a stretch of the corpus together with its links from the pass before.
type tape struct {
	text      *stream.Reader
	links     *bufio.Reader
	next      int // the next pair's number in the whole corpus
	oldStride int // of the pairs that have a record, or 0 if none has
}

func newTape(text io.Reader, links *bufio.Reader, first, oldStride int) *tape {
	return &tape{stream.Replay("the aligner's copy of the pairs", text), links, first, oldStride}
}

// visit is a pair of the corpus and its links.
type visit struct {
	pair  int
	line  []byte
	links []seenLink
}

// read fills v with the next pair whose number is a multiple of stride.
func (t *tape) read(v *visit, stride int) (ok bool, err error) {
	for t.text.Next() {
		if v.pair, t.next = t.next, t.next+1; v.pair%stride != 0 {
			continue
		}
		v.line, v.links = append(v.line[:0], t.text.Line()...), v.links[:0]
		if t.oldStride > 0 && v.pair%t.oldStride == 0 {
			v.links, err = readRecord(v.links, t.links)
		}
		return true, err
	}
	return false, t.text.Err()
}
