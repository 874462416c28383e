package groupby

import (
	"runtime"
	"sync"

	"github.com/edsrzf/mmap-go"

	"phrasepipe/common/sys/hugepages"
	"phrasepipe/common/sys/spill"
)

// Pool is the memory that some Stores share, handed out in equal chunks.
type Pool struct {
	// Threads is how many workers the memory allows, up to those asked for.
	Threads int
	// PieceSize is the usual limit on the bytes of a Piece. A worker may use
	// about 16 times as much for its own work.
	PieceSize int

	dir                 spill.Dir
	chunkSize, slabSize int
	// Stores may hold storeLimit chunks. Splitting may go on to splitLimit, so
	// that what has just been read from disk need not go back there.
	storeLimit, splitLimit int

	mutex sync.Mutex
	free  [][]byte
	used  int
	slab  []byte // what remains of the latest allocation
}

// NewPool plans for memory bytes in all: 60% for its chunks, the rest for the
// workers and for garbage.
func NewPool(memory int64, threads int, dir spill.Dir) *Pool {
	const leastPerWorker = 8 << 20
	threads = int(max(1, min(int64(threads), memory/leastPerWorker)))
	perWorker := memory / int64(threads)
	// A piece and the tables built from it should stay in the processor's cache.
	pieceSize := max(16<<10, min(perWorker/128, 1<<20))
	chunkSize := max(512, min(perWorker/(16*maxBins), 32<<10))
	chunks := int(memory / chunkSize)
	return &Pool{
		Threads: threads, PieceSize: int(pieceSize), dir: dir, chunkSize: int(chunkSize),
		slabSize: int(max(1<<20, min(memory/32, 32<<20))), storeLimit: chunks * 50 / 100, splitLimit: chunks * 60 / 100,
	}
}

// Size is the memory that the chunks may take. It lies outside the Go heap, where
// it does not make the collector let garbage grow in proportion.
func (p *Pool) Size() int64 { return int64(p.splitLimit*p.chunkSize + p.slabSize) }

// take returns an empty chunk, or nil if limit chunks are in use.
func (p *Pool) take(limit int) []byte {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if p.used >= limit {
		return nil
	}
	p.used++
	if last := len(p.free) - 1; last >= 0 {
		chunk := p.free[last]
		p.free = p.free[:last]
		return chunk
	}
	if len(p.slab) < p.chunkSize {
		p.slab = p.newSlab()
	}
	chunk := p.slab[:0:p.chunkSize]
	p.slab = p.slab[p.chunkSize:]
	return chunk
}

func (p *Pool) newSlab() []byte {
	slab, err := mmap.MapRegion(nil, p.slabSize, mmap.COPY, mmap.ANON, 0)
	if err != nil {
		return make([]byte, p.slabSize)
	}
	hugepages.AdviseHuge(slab)
	runtime.AddCleanup(p, func(slab mmap.MMap) { _ = slab.Unmap() }, slab)
	return slab
}

func (p *Pool) release(chunk []byte) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	p.used--
	p.free = append(p.free, chunk[:0])
}
