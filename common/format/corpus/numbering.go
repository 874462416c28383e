package corpus

import (
	"bytes"

	"phrasepipe/common/sys/parallel"
	"phrasepipe/common/sys/stream"
	"phrasepipe/common/sys/vocab"
)

// Dropped is the number of a token that is to be left out.
const Dropped = ^vocab.ID(0)

// NumberLines visits each line of in as the numbers of its tokens. It calls number
// and visit in the order of the text, never at the same time, and number only for
// tokens that it does not remember.
//
// Each thread looks tokens up in a vocabulary of its own, so that all that must be
// done in order is to translate those IDs.
func NumberLines(in *stream.Reader, threads int, number func(token []byte) vocab.ID, visit func(sentence []vocab.ID) error) error {
	var sentence []vocab.ID
	return parallel.Stages[numberedBlock]{
		Read: func(b *numberedBlock) (ok bool, err error) {
			b.lines, ok, err = in.NextBlock()
			return ok, err
		},
		NewWorker: func() func(*numberedBlock) error { return new(numberer).fill },
		Finish: func(b *numberedBlock) error {
			numbers, start := *b.numbers, 0
			defer func() { *b.numbers = numbers }()
			novel := b.novel
			for _, end := range b.ends {
				sentence = sentence[:0]
				for _, id := range b.ids[start:end] {
					if int(id) == len(numbers) {
						numbers, novel = append(numbers, number(novel[0])), novel[1:]
					}
					if numbers[id] != Dropped {
						sentence = append(sentence, numbers[id])
					}
				}
				if err := visit(sentence); err != nil {
					return err
				}
				start = end
			}
			return nil
		},
	}.Run(threads)
}

type numberedBlock struct {
	lines   []byte
	ids     []vocab.ID // in the thread's vocabulary
	ends    []int      // of each line in ids
	novel   [][]byte   // the tokens that the block added to that vocabulary
	numbers *[]vocab.ID
}

type numberer struct {
	words   vocab.Vocab
	numbers *[]vocab.ID // by ID in words; only Finish may use what it points to
}

func (n *numberer) fill(b *numberedBlock) error {
	const mostWords = 1 << 15 // so as to stay in the cache
	if n.numbers == nil || n.words.Len() > mostWords {
		n.words.Reset()
		n.numbers = new([]vocab.ID)
	}
	b.ids, b.ends, b.novel, b.numbers = b.ids[:0], b.ends[:0], b.novel[:0], n.numbers
	for line := range bytes.Lines(b.lines) {
		for token, rest := NextToken(line[:len(line)-1]); len(token) > 0; token, rest = NextToken(rest) {
			known := n.words.Len()
			if b.ids = append(b.ids, n.words.Add(token)); n.words.Len() > known {
				b.novel = append(b.novel, token)
			}
		}
		b.ends = append(b.ends, len(b.ids))
	}
	return nil
}
