package arpa

import (
	"fmt"
	"io"
	"math"

	"phrasepipe/common/sys/number"
	"phrasepipe/common/sys/stream"
	"phrasepipe/common/sys/vocab"
)

// Block is some n-grams of one order. Its numbers are not logarithms.
type Block struct {
	Words    []vocab.ID // of each n-gram in turn
	Probs    []float32
	Backoffs []float32 // not used at the top order
}

// BlockSize is a good number of n-grams for a Block.
const BlockSize = 2048

// Section appends the next n-grams of one order to an empty block. It leaves the
// block empty at the end.
type Section func(block *Block) error

// Write writes a model with counts[n-1] n-grams, formatting them on all cores. It
// calls section once for each order, from 1.
func Write(w io.Writer, words *vocab.Vocab, counts []int, threads int, section func(order int) Section) error {
	header := []byte("\\data\\\n")
	for i, count := range counts {
		header = fmt.Appendf(header, "ngram %d=%d\n", i+1, count)
	}
	for order := 1; order <= len(counts); order++ {
		if _, err := fmt.Fprintf(w, "%s\n\\%d-grams:\n", header, order); err != nil {
			return err
		}
		header = nil
		if err := writeSection(w, formatter{words: words, order: order, top: order == len(counts)}, threads, section(order)); err != nil {
			return err
		}
	}
	_, err := io.WriteString(w, "\n\\end\\\n")
	return err
}

func writeSection(w io.Writer, f formatter, threads int, fill Section) error {
	spare := make(chan *Block, 16*threads)
	next := func() (*Block, bool, error) {
		block := &Block{}
		select {
		case used := <-spare:
			*block = Block{used.Words[:0], used.Probs[:0], used.Backoffs[:0]}
		default:
		}
		err := fill(block)
		return block, len(block.Probs) > 0, err
	}
	return stream.MapRecords(next, w, threads, func() stream.RecordFunc[*Block] {
		own := f
		return func(dst []byte, block *Block) ([]byte, error) {
			dst = own.appendBlock(dst, block)
			select {
			case spare <- block:
			default:
			}
			return dst, nil
		}
	})
}

// formatter writes the lines of one section.
type formatter struct {
	words *vocab.Vocab
	order int
	top   bool
	// backoffs remembers the spellings of recent values, since few are distinct.
	backoffs [256]struct {
		value float32
		text  []byte
	}
}

func (f *formatter) appendBlock(dst []byte, block *Block) []byte {
	for i, prob := range block.Probs {
		dst = appendLog(dst, min(prob, 1))
		separator := byte('\t')
		for _, word := range block.Words[i*f.order : (i+1)*f.order] {
			dst = append(append(dst, separator), f.words.Bytes(word)...)
			separator = ' '
		}
		if !f.top {
			dst = f.appendBackoff(append(dst, '\t'), block.Backoffs[i])
		}
		dst = append(dst, '\n')
	}
	return dst
}

func (f *formatter) appendBackoff(dst []byte, backoff float32) []byte {
	known := &f.backoffs[math.Float32bits(backoff)*0x9e3779b1>>24]
	if known.value != backoff || known.text == nil {
		known.value, known.text = backoff, appendLog(known.text[:0], backoff)
	}
	return append(dst, known.text...)
}

func appendLog(dst []byte, value float32) []byte {
	const digits = 7 // all that 32 bits hold
	return number.Append(dst, max(math.Log(float64(value))*math.Log10E, Impossible), digits)
}
