package scoring

import (
	"encoding/binary"
	"math/bits"

	"phrasepipe/common/format/rule"
	"phrasepipe/common/sys/vocab"
)

// parseQuickly reads a line in one sweep if it is spelt exactly as extract-rules
// spells it. It leaves any other line, and every error, to parse.
func (r *reader) parseQuickly(text []byte) bool {
	line := &r.line
	source, ok := r.sourceWords.scanSide(&line.source, text, 0)
	if !ok || source.order != inOrder&(1<<(4*source.gaps)-1) {
		return false
	}
	target, ok := r.targetWords.scanSide(&line.target, text, source.end)
	if !ok || target.gaps != source.gaps || target.numbers != source.numbers {
		return false
	}
	line.pairing, line.gaps = target.order, target.gaps
	end, ok := scanLinks(&line.links, text, target.end, source.words, target.words)
	return ok && r.parseTail(text[end:]) == nil
}

// scannedSide describes a side of at most 64 symbols.
type scannedSide struct {
	end     int    // where the next column starts
	words   uint64 // a bit for each position that holds a word
	numbers uint   // a bit for each gap's number
	gaps    int
	order   pairing
}

func (e *encoder) scanSide(codes *[]byte, text []byte, at int) (s scannedSide, ok bool) {
	dst := (*codes)[:0]
	for position := range 64 {
		key, length := keyOf(text[at:])
		token := &e.slots[(key.low+key.high*31)*0x9e3779b97f4a7c15>>(64-cacheBits)]
		if length == 0 || length == 16 {
			token = &e.uncached
		}
		if token == &e.uncached || token.key != key {
			if dst, length = e.encode(token, key, dst, text[at:]); length == 0 {
				break
			}
		}
		dst = binary.LittleEndian.AppendUint64(dst, token.code)[:len(dst)+int(token.codeLength)]
		if token.gap == 0 {
			s.words |= 1 << position
		} else {
			if s.gaps == rule.MaxGaps {
				break
			}
			s.numbers, s.order = s.numbers|1<<token.gap, s.order.with(s.gaps, int(token.gap))
			s.gaps++
		}
		if at += int(length) + 1; text[at-1] != ' ' {
			dst = append(dst, codeEnd)
			*codes, s.end = dst, at
			return s, text[at-1] == '\t'
		}
	}
	return s, false
}

// scanLinks reads ascending links between the given word positions, up to a tab.
func scanLinks(found *links, text []byte, at int, sourceWords, targetWords uint64) (end int, ok bool) {
	dst, previous := (*found)[:0], -1
	for {
		source, dash := scanPosition(text, at)
		target, after := scanPosition(text, dash+1)
		if sourceWords>>source&(targetWords>>target)&1 == 0 || text[dash] != '-' || int(source<<8|target) <= previous {
			return 0, false
		}
		dst, previous, at = append(dst, byte(source), byte(target)), int(source<<8|target), after+1
		if text[after] != ' ' {
			*found = dst
			return at, text[after] == '\t'
		}
	}
}

// scanPosition reads one or two digits with something after them, and otherwise
// gives a position that no side has.
func scanPosition(text []byte, at int) (position uint, end int) {
	if at+2 >= len(text) || text[at]-'0' > 9 {
		return 64, at
	}
	if second := text[at+1] - '0'; second <= 9 {
		return uint(text[at]-'0')*10 + uint(second), at + 2
	}
	return uint(text[at] - '0'), at + 1
}

// encoder remembers the codes of recent tokens of up to 15 bytes. Rules come a
// sentence at a time, so nearly every token is found, with no loop over bytes.
type encoder struct {
	words    *vocab.Vocab
	slots    [1 << cacheBits]encodedToken
	uncached encodedToken
}

const cacheBits = 10

// tokenKey is a token's bytes, followed by zeros.
type tokenKey struct{ low, high uint64 }

type encodedToken struct {
	key             tokenKey
	code            uint64 // the bytes of its varint
	codeLength, gap uint8
}

// keyOf measures the token that text starts with. The length is 16 if the token
// is too long for a key, or the text too short.
func keyOf(text []byte) (key tokenKey, length uint) {
	if len(text) < 16 {
		return key, 16
	}
	low, high := binary.LittleEndian.Uint64(text), binary.LittleEndian.Uint64(text[8:])
	if n := bytesBeforeSpace(low); n < 8 {
		return tokenKey{low: low & (1<<(8*n) - 1)}, n
	}
	n := bytesBeforeSpace(high)
	return tokenKey{low, high & (1<<(8*n) - 1)}, 8 + n
}

// bytesBeforeSpace counts the bytes of word, lowest first, before a space or a
// control character.
func bytesBeforeSpace(word uint64) uint {
	const ones = 0x0101010101010101
	return uint(bits.TrailingZeros64((word-ones*(' '+1))&^word&(ones*0x80))) / 8
}

// encode fills slot with the token that text starts with, and measures it; the
// length is 0 if it is not a usual one. A word outside the lexicon goes straight
// to dst, and leaves the slot empty.
func (e *encoder) encode(slot *encodedToken, key tokenKey, dst, text []byte) (_ []byte, length uint) {
	for length < uint(len(text)) && text[length] > ' ' {
		length++
	}
	label, gap := rule.ParseGap(text[:length])
	if length == 0 || length == uint(len(text)) || gap > rule.MaxGaps || gap > 0 && string(label) != "X" {
		return dst, 0
	}
	word, code := rule.Unescape(text[:length]), [8]byte{codeGap}
	codeLength := 1
	if gap == 0 {
		id, known := e.words.Find(word)
		if !known {
			*slot = encodedToken{}
			return appendWordCode(dst, e.words, word), length
		}
		codeLength = binary.PutUvarint(code[:], codeFirstID+uint64(id))
	}
	*slot = encodedToken{key, binary.LittleEndian.Uint64(code[:]), uint8(codeLength), uint8(gap)}
	return dst, length
}
