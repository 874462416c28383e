package spill

import (
	"encoding/binary"
	"errors"
	"os"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/pierrec/lz4/v4"

	"phrasepipe/common/sys/stream"
)

// Blocks is one temporary file for many Chains, which any number of goroutines
// may add to and read. The file is made at the first Add.
type Blocks struct {
	dir  Dir
	open sync.Once
	file *os.File
	err  error
	end  atomic.Int64
}

// Chain is a list of blocks. Each block on disk points to the one before it, so
// a chain of any length takes the same memory. The zero value is empty.
type Chain struct {
	mutex sync.Mutex
	last  place
}

type place struct {
	offset int64
	length int // 0 ends the chain
}

// A block starts with the previous block's offset and length, and its own size
// before compression.
const headerSize = 8 + 4 + 4

type buffers struct{ packed, plain []byte }

var bufferPool = sync.Pool{New: func() any { return new(buffers) }}

// Blocks starts an empty file of chains.
func (d Dir) Blocks() *Blocks {
	if d == "" {
		d = Dir(os.TempDir())
	}
	return &Blocks{dir: d}
}

// Add puts a copy of a block, which must not be empty, on a chain.
func (b *Blocks) Add(chain *Chain, block []byte) error {
	if b.open.Do(b.create); b.err != nil {
		return b.dir.explain(b.err)
	}
	buffer := bufferPool.Get().(*buffers)
	defer bufferPool.Put(buffer)
	packed := resize(&buffer.packed, headerSize+lz4.CompressBlockBound(len(block)))
	n, err := lz4.CompressBlock(block, packed[headerSize:], nil)
	if err != nil {
		return err
	}
	packed = packed[:headerSize+n]
	here := place{b.end.Add(int64(len(packed))) - int64(len(packed)), len(packed)}

	chain.mutex.Lock()
	previous := chain.last
	chain.last = here
	chain.mutex.Unlock()

	binary.LittleEndian.PutUint64(packed, uint64(previous.offset))
	binary.LittleEndian.PutUint32(packed[8:], uint32(previous.length))
	binary.LittleEndian.PutUint32(packed[12:], uint32(len(block)))
	_, err = b.file.WriteAt(packed, here.offset)
	return b.dir.explain(err)
}

func (b *Blocks) create() {
	b.file, b.err = stream.CreateNameless(string(b.dir))
}

// Each visits the blocks of a chain that is no longer added to, the last first.
func (b *Blocks) Each(chain *Chain, visit func(block []byte) error) error {
	buffer := bufferPool.Get().(*buffers)
	defer bufferPool.Put(buffer)
	for at := chain.last; at.length > 0; {
		packed := resize(&buffer.packed, at.length)
		if _, err := b.file.ReadAt(packed, at.offset); err != nil {
			return b.dir.explain(err)
		}
		at = place{int64(binary.LittleEndian.Uint64(packed)), int(binary.LittleEndian.Uint32(packed[8:]))}
		block := resize(&buffer.plain, int(binary.LittleEndian.Uint32(packed[12:])))
		if n, err := lz4.UncompressBlock(packed[headerSize:], block); err != nil || n != len(block) {
			return b.dir.explain(errors.New("a temporary file was damaged"))
		}
		if err := visit(block); err != nil {
			return err
		}
	}
	return nil
}

// Close frees the file's disk space. Later calls of Add fail.
func (b *Blocks) Close() {
	if b.open.Do(func() { b.err = os.ErrClosed }); b.file != nil {
		_ = b.file.Close()
	}
}

func resize(buffer *[]byte, size int) []byte {
	*buffer = slices.Grow((*buffer)[:0], size)[:size]
	return *buffer
}
