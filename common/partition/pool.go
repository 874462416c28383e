package partition

import (
	"sync"

	"phrasepipe/common/spill"
)

// Pool is the memory that some Stores share, handed out in equal chunks.
type Pool struct {
	// Threads is how many workers the memory allows, up to those asked for.
	Threads int
	// PieceSize is the usual limit on the bytes of a Piece. A worker may use
	// about 16 times as much for its own work.
	PieceSize int

	dir       spill.Dir
	chunkSize int
	// Stores may hold storeLimit chunks. Splitting may go on to splitLimit, so
	// that what has just been read from disk need not go back there.
	storeLimit, splitLimit int

	mutex sync.Mutex
	free  [][]byte
	used  int
}

// NewPool plans for memory bytes in all: 60% for records, the rest for the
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
		storeLimit: chunks * 50 / 100, splitLimit: chunks * 60 / 100,
	}
}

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
	return make([]byte, 0, p.chunkSize)
}

func (p *Pool) release(chunk []byte) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	p.used--
	p.free = append(p.free, chunk[:0])
}
