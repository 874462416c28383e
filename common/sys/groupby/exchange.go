package groupby

import (
	"bufio"
	"encoding/binary"
	"errors"
	"io"
)

// MaxShards is the most parts that a store can be exported in.
const MaxShards = maxBins

// maxRecord bounds what Import allocates for a damaged length.
const maxRecord = 1 << 24

// Export writes and frees the records in one of so many equal ranges of hashes,
// once all writing is over.
func (s *Store) Export(shard, shards int, out io.Writer) error {
	s.seal()
	for bin := shard * len(s.bins) / shards; bin < (shard+1)*len(s.bins)/shards; bin++ {
		err := s.bins[bin].consumeChunks(func(chunk []byte) error {
			_, err := out.Write(chunk)
			return err
		})
		if err != nil {
			return err
		}
	}
	return nil
}

// Import adds the records that Export wrote.
func (w *Writer) Import(in *bufio.Reader) error {
	var record []byte
	for {
		length, err := binary.ReadUvarint(in)
		if errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
		keyLength, err := binary.ReadUvarint(in)
		if err != nil {
			return err
		}
		if length > maxRecord || keyLength > length {
			return errors.New("a record is damaged")
		}
		record = append(record[:0], make([]byte, length)...)
		if _, err := io.ReadFull(in, record); err != nil {
			return err
		}
		if err := w.Add(record, int(keyLength)); err != nil {
			return err
		}
	}
}
