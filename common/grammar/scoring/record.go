package scoring

import (
	"encoding/binary"

	"phrasepipe/common/align/bitext"
	"phrasepipe/common/sys/vocab"
)

// count is a number of occurrences in billionths. Integers give the same sum in
// any order, which floating-point numbers do not.
type count uint64

const (
	once     count = 1e9
	maxCount count = 9e9 * once
)

func (c count) float() float64 { return float64(c) / float64(once) }

// rounded is the count rounded up. Shares written to six digits may add up to a
// little more than a whole number, which is overlooked.
func (c count) rounded() int { return max(1, int((c+once-once/100_000)/once)) }

// In a record, a side of a rule is a varint for each symbol. Its gaps are not
// numbered, because a side's count is shared by all ways of pairing them.
const (
	codeEnd      = iota
	codeGap      // any gap
	codeSpeltOut // a word that the lexicon lacks, followed by its length and bytes
	codeFirstID  // the ID of a word in the lexicon is added to this
)

func appendWordCode(dst []byte, words *vocab.Vocab, word []byte) []byte {
	if id, ok := words.Find(word); ok {
		return binary.AppendUvarint(dst, codeFirstID+uint64(id))
	}
	return appendBytes(append(dst, codeSpeltOut), word)
}

// pairing lists the numbers of the target's gaps, four bits each, the first lowest.
type pairing uint64

func (p pairing) with(position, gap int) pairing { return p | pairing(gap)<<(4*position) }
func (p pairing) at(position int) int            { return int(p >> (4 * position) & 15) }

// inOrder pairs the first gap with the first, and so on.
const inOrder pairing = 0x987654321

// links are pairs of bytes, a source and then a target position, in ascending order.
type links []byte

func appendBytes(dst, field []byte) []byte {
	return append(binary.AppendUvarint(dst, uint64(len(field))), field...)
}

// appendCount keeps whole numbers short.
func appendCount(dst []byte, c count) []byte {
	if c%once == 0 {
		return binary.AppendUvarint(dst, uint64(c/once)<<1)
	}
	return binary.AppendUvarint(dst, uint64(c)<<1|1)
}

// fields reads a record from left to right.
type fields struct {
	record []byte
	at     int
}

func (f *fields) uvarint() (value uint64) {
	for shift := 0; ; shift += 7 {
		b := f.record[f.at]
		f.at++
		if value |= uint64(b&0x7f) << (shift & 63); b < 0x80 {
			return value
		}
	}
}

func (f *fields) bytes() []byte {
	length := int(f.uvarint())
	f.at += length
	return f.record[f.at-length : f.at]
}

func (f *fields) count() count {
	value := count(f.uvarint())
	if value&1 == 0 {
		return value >> 1 * once
	}
	return value >> 1
}

// gapID is the ID of a gap in a side.
const gapID = bitext.Unknown - 1

// side is a decoded side of a rule.
type side struct {
	ids      []vocab.ID
	speltOut [][]byte // the words whose ID is Unknown
}

func (s *side) decode(f *fields) {
	s.ids, s.speltOut = s.ids[:0], s.speltOut[:0]
	for {
		switch code := f.uvarint(); code {
		case codeEnd:
			return
		case codeGap:
			s.ids = append(s.ids, gapID)
		case codeSpeltOut:
			s.ids, s.speltOut = append(s.ids, bitext.Unknown), append(s.speltOut, f.bytes())
		default:
			s.ids = append(s.ids, vocab.ID(code-codeFirstID))
		}
	}
}
