package groupby

import (
	"context"
	"encoding/binary"
	"math/bits"
	"sync"
	"sync/atomic"

	"golang.org/x/sync/errgroup"

	"phrasepipe/common/sys/parallel"
	"phrasepipe/common/sys/spill"
)

// Piece is all the records whose hashes start with the same bits.
type Piece struct {
	store  *Store
	size   atomic.Int64
	mutex  sync.Mutex
	chunks [][]byte
	chain  spill.Chain

	turn, done chan struct{} // closed when the piece before, and this one, are done
	cancelled  context.Context
}

func (p *Piece) keep(chunk []byte) {
	p.size.Add(int64(len(chunk)))
	p.mutex.Lock()
	defer p.mutex.Unlock()
	p.chunks = append(p.chunks, chunk)
}

func (p *Piece) spill(chunk []byte) error {
	p.size.Add(int64(len(chunk)))
	return p.store.disk.Add(&p.chain, chunk)
}

// Size is a bound on the bytes of the records.
func (p *Piece) Size() int { return int(p.size.Load()) }

// SharedBits is how many leading bits the hashes have in common.
func (p *Piece) SharedBits() int { return p.store.skip + p.store.bits }

// Consume visits each record, which is valid only during the call, and frees it.
func (p *Piece) Consume(visit func(record []byte, keyLength int) error) error {
	return p.consumeChunks(func(chunk []byte) error {
		for len(chunk) > 0 {
			length, n := binary.Uvarint(chunk)
			keyLength, m := binary.Uvarint(chunk[n:])
			chunk = chunk[n+m:]
			if err := visit(chunk[:length], int(keyLength)); err != nil {
				return err
			}
			chunk = chunk[length:]
		}
		return nil
	})
}

func (p *Piece) consumeChunks(visitChunk func([]byte) error) error {
	for _, chunk := range p.chunks {
		if err := visitChunk(chunk); err != nil {
			return err
		}
		p.store.pool.release(chunk)
	}
	p.chunks = nil
	return p.store.disk.Each(&p.chain, visitChunk)
}

// AwaitTurn returns when all earlier pieces are done, so that output can be
// written in order. That holds only if every piece's worker calls it.
func (p *Piece) AwaitTurn() error {
	select {
	case <-p.turn:
		return nil
	case <-p.cancelled.Done():
		return p.cancelled.Err()
	}
}

// piecesAhead lets the splitting of one bin overlap the work on the one before.
const piecesAhead = 32

// Drain gives the pieces to workers, each made by newWorker, once all writing is
// over.
func (s *Store) Drain(newWorker func() func(*Piece) error) error {
	group, cancelled := errgroup.WithContext(context.Background())
	pieces, turn := make(chan *Piece, piecesAhead), make(chan struct{})
	close(turn)
	send := func(p *Piece) error {
		p.turn, p.done, p.cancelled = turn, make(chan struct{}), cancelled
		turn = p.done
		select {
		case pieces <- p:
			return nil
		case <-cancelled.Done():
			return cancelled.Err()
		}
	}
	group.Go(func() error {
		defer close(pieces)
		return parallel.Guard(func() error { return s.eachPiece(0, send) })
	})
	for range s.pool.Threads {
		work := newWorker()
		group.Go(func() error {
			for p := range pieces {
				if err := parallel.Guard(func() error { return work(p) }); err != nil {
					return err
				}
				close(p.done)
			}
			return nil
		})
	}
	return group.Wait()
}

// eachPiece visits the bins in order, splitting those that are too large. One
// that kept nearly all of its parent's bytes is one frequent key, which no
// splitting would divide.
func (s *Store) eachPiece(parentSize int, visit func(*Piece) error) error {
	s.seal()
	for i := range s.bins {
		var err error
		switch p := &s.bins[i]; {
		case p.Size() == 0:
		case p.Size() <= s.pool.PieceSize*3/2, parentSize > 0 && p.Size() > parentSize-parentSize/8, p.SharedBits() > 64-maxBits:
			err = visit(p)
		default:
			err = p.split(visit)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (p *Piece) split(visit func(*Piece) error) error {
	pool := p.store.pool
	parts := &Store{pool: pool, limit: pool.splitLimit, disk: p.store.disk, skip: p.SharedBits()}
	parts.bits = max(2, min(bits.Len(uint(p.Size()/pool.PieceSize)), maxBits))
	if err := p.Consume(parts.makeBins().NewWriter().Add); err != nil {
		return err
	}
	return parts.eachPiece(p.Size(), visit)
}
