// Package kenlm reads the binary models that KenLM's build_binary writes, in
// version 5 of its format, and searches them where they are mapped. It also lays
// out a quantized trie (pack.go), which is the body of our compact models.
//
// All numbers are little-endian. A file has four parts:
//
//	a header: the magic line, test values, the layout and the count of each order
//	the hashes of the words
//	the n-grams, in hash tables (probing.go) or in a trie (trie.go)
//	the spellings of the words, each ended by a zero byte; these are optional
//
// There is no checksum. A damaged file may score wrongly, but no search leaves the
// file or fails to end, and every score is finite.
package kenlm

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"

	"github.com/edsrzf/mmap-go"

	"phrasepipe/common/lm/arpa"
	"phrasepipe/common/lm/store"
	"phrasepipe/common/sys/stream"
)

const (
	magic          = "mmap lm "
	unfinishedLine = magic + "http://kheafield.com/code incomplete\n"
	versionLine    = magic + "http://kheafield.com/code format version %d\n"
	version        = 5
	// testValues are 0, 1 and -0.5 as floats; 1, the largest word and 0 in 32 bits; and 1 in 64.
	testValues = "\x00\x00\x00\x00" + "\x00\x00\x80\x3f" + "\x00\x00\x00\xbf" +
		"\x01\x00\x00\x00" + "\xff\xff\xff\xff" + "\x00\x00\x00\x00" + "\x01\x00\x00\x00\x00\x00\x00\x00"
)

// The layouts, as the header numbers them.
const (
	probingLayout = iota
	restProbingLayout
	trieLayout
	quantizedTrieLayout
	arrayTrieLayout
	quantizedArrayTrieLayout
)

// lanes is how many searches ExtendAll has under way.
const lanes = 128

var le = binary.LittleEndian

// Is reports whether in holds a KenLM binary model of any version.
func Is(in *stream.Reader) bool { return in.HasPrefix(magic) }

// Load maps in, or reads it if it is compressed or a pipe.
func Load(in *stream.Reader) (store.Store, error) {
	data, err := contents(in)
	if err != nil {
		return nil, stream.At(in.Name(), 0, err)
	}
	model, err := Parse(data)
	return model, stream.At(in.Name(), 0, err)
}

func contents(in *stream.Reader) ([]byte, error) {
	if plain := in.PlainFile(); plain != nil {
		if data, err := mmap.Map(plain, mmap.RDONLY, 0); err == nil {
			return data, nil
		}
	}
	return io.ReadAll(in.Raw())
}

// file is what the layouts have in common.
type file struct {
	data       []byte
	layout     uint32
	counts     []uint64 // by order; counts[0] is unused
	multiplier float32  // slots for each n-gram, in a hash table
	words      uint64   // with <unk>
	spelled    bool
	spellings  []byte
}

func (f *file) Order() int { return len(f.counts) - 1 }

func (f *file) WriteTo(w io.Writer) (int64, error) { return bytes.NewReader(f.data).WriteTo(w) }

// Parse views the bytes of a file.
func Parse(data []byte) (store.Store, error) {
	f, parts := &file{data: data}, &cutter{data: data}
	if f.readHeader(parts); parts.err != nil {
		return nil, parts.err
	}
	var model store.Store
	if f.layout < trieLayout {
		model = readProbing(f, parts)
	} else {
		model = readTrie(f, parts)
	}
	if f.readSpellings(parts); parts.err != nil {
		return nil, parts.err
	}
	return model, nil
}

func (f *file) readHeader(parts *cutter) {
	if bytes.HasPrefix(f.data, []byte(unfinishedLine)) {
		parts.fail(errors.New("build_binary did not finish writing this KenLM model; build it again"))
	}
	var found uint32
	_, err := fmt.Sscanf(string(f.data[:min(len(f.data), 56)]), versionLine, &found)
	if err == nil {
		parts.checkVersion("format", found, version)
	}
	header := parts.take(108)
	if !parts.check(err == nil, "no format version") {
		return
	}
	if string(header[56:88]) != testValues {
		parts.fail(errors.New("this KenLM model is damaged, or was built on a big-endian or an old 32-bit machine; build it again, or give the ARPA file"))
	}
	order := int(header[88])
	f.multiplier, f.layout, f.spelled = float(header[92:]), le.Uint32(header[96:]), header[100] != 0
	switch {
	case f.layout > quantizedArrayTrieLayout:
		parts.fail(fmt.Errorf("this KenLM model has the layout %d, which is neither probing nor a trie; give the ARPA file", f.layout))
	case order > arpa.MaxOrder:
		parts.fail(fmt.Errorf("the order is above the limit of %d; train a shorter model", arpa.MaxOrder))
	case f.layout < trieLayout:
		parts.checkVersion("probing", le.Uint32(header[104:]), 0)
	default:
		parts.checkVersion("trie", le.Uint32(header[104:]), 1)
	}
	counts := parts.take(8*uint64(order) + 4) // and padding to 8 bytes
	if !parts.check(order >= 2, "an order below 2") {
		return
	}
	f.counts = make([]uint64, order+1)
	for i := range order {
		// The limit keeps every size that is worked out from a count within 64 bits.
		f.counts[i+1] = le.Uint64(counts[8*i:])
		parts.check(f.counts[i+1] < 1<<44, "an impossible count")
	}
	parts.check(f.counts[1] > 0 && f.counts[1] < math.MaxUint32, "an impossible number of words")
}

func (f *file) readSpellings(parts *cutter) {
	if !f.spelled || parts.err != nil {
		return
	}
	f.spellings = f.data[parts.offset:]
	if parts.check(uint64(bytes.Count(f.spellings, []byte{0})) >= f.words, "it ends within the list of words") {
		parts.check(bytes.HasPrefix(f.spellings, []byte(arpa.Unknown+"\x00")), "the list of words is misplaced")
	}
}

// cutter hands out the parts of a file in turn. Its first error sticks.
type cutter struct {
	data   []byte
	offset uint64
	err    error
}

// take returns nil after an error.
func (c *cutter) take(size uint64) []byte {
	if !c.check(size <= uint64(len(c.data))-c.offset, "it ends early") {
		return nil
	}
	c.offset += size
	return c.data[c.offset-size : c.offset]
}

func (c *cutter) fail(err error) {
	if c.err == nil {
		c.err = err
	}
}

// check returns whether the file is still sound.
func (c *cutter) check(ok bool, fault string) bool {
	if !ok {
		c.fail(fmt.Errorf("this KenLM model is truncated or damaged (%s); copy or build it again", fault))
	}
	return c.err == nil
}

func (c *cutter) checkVersion(part string, found, known uint32) {
	if found != known {
		c.fail(fmt.Errorf("this KenLM model has %s version %d, and only version %d can be read; give the ARPA file, or build the model again", part, found, known))
	}
}

const signBit = 1 << 31

func float(data []byte) float32 { return math.Float32frombits(le.Uint32(data)) }

// logarithm reads a float. Like the ARPA reader, it makes an infinity finite.
func logarithm(bits uint32) float32 {
	const huge = 0x7149f2ca // 1e30
	if bits&^signBit >= huge {
		return arpa.Impossible
	}
	return math.Float32frombits(bits)
}

// isState reads a backoff, which is -0 if the n-gram plays no part in what follows.
func isState(backoff uint32) bool { return backoff != signBit }

// hashWord is MurmurHash64A (Appleby 2008) with the seed 0.
func hashWord(word []byte) uint64 {
	const factor = 0xc6a4a7935bd1e995
	fold := func(x uint64) uint64 { return x ^ x>>47 }
	hash := uint64(len(word)) * factor
	for ; len(word) >= 8; word = word[8:] {
		hash = (hash ^ fold(le.Uint64(word)*factor)*factor) * factor
	}
	if len(word) > 0 {
		for i, c := range word {
			hash ^= uint64(c) << (8 * i & 63)
		}
		hash *= factor
	}
	return fold(fold(hash) * factor)
}
