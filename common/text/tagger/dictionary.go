package tagger

import (
	"bytes"
	"errors"
	"io"
	"slices"

	"phrasepipe/common/format/corpus"
	"phrasepipe/common/sys/parallel"
	"phrasepipe/common/sys/stream"
	"phrasepipe/common/sys/vocab"
)

// Dictionary gives each word all the tags that it can have, whatever its
// context. A line of its file is
//
//	word⇥TAG TAG …
//
// Any number of goroutines may read it.
type Dictionary struct {
	Words, Tags vocab.Vocab
	tags        [][]Tag // by word
}

// Lookup gives the word's tags, the most frequent first, or none if it is not
// listed. The word must be spelt as in the file. The result must not be changed.
func (d *Dictionary) Lookup(word []byte) []Tag {
	if id, ok := d.Words.Find(word); ok {
		return d.tags[id]
	}
	return nil
}

// OpenDictionary reads the dictionary at path.
func OpenDictionary(path string) (*Dictionary, error) {
	in, err := stream.Open(path)
	if err != nil {
		return nil, err
	}
	defer in.Close()
	return ReadDictionary(in)
}

// ReadDictionary reads what Write wrote. A word on several lines has the tags of
// them all, so cat joins a part-of-speech and a named-entity dictionary.
func ReadDictionary(in *stream.Reader) (*Dictionary, error) {
	d := new(Dictionary)
	listed := make(map[[2]vocab.ID]bool)
	err := in.Each(func(line []byte) error {
		if corpus.CountTokens(line) == 0 {
			return nil
		}
		word, tags, _ := bytes.Cut(line, []byte("\t"))
		if corpus.CountTokens(word) != 1 || corpus.CountTokens(tags) == 0 {
			return errors.New(`not a dictionary entry; expected "word<TAB>TAG TAG", as tag-words dictionary writes`)
		}
		id := d.addWord(bytes.Trim(word, " "))
		for _, tag := range corpus.Intern(nil, &d.Tags, tags) {
			if pair := [2]vocab.ID{id, tag}; !listed[pair] {
				listed[pair], d.tags[id] = true, append(d.tags[id], tag)
			}
		}
		return nil
	})
	return d, err
}

func (d *Dictionary) addWord(word []byte) vocab.ID {
	id := d.Words.Add(word)
	if int(id) == len(d.tags) {
		d.tags = append(d.tags, nil)
	}
	return id
}

// Write writes a line for each word, in bytewise order.
func (d *Dictionary) Write(w io.Writer) error {
	order := make([]vocab.ID, d.Words.Len())
	for i := range order {
		order[i] = vocab.ID(i)
	}
	slices.SortFunc(order, func(a, b vocab.ID) int { return bytes.Compare(d.Words.Bytes(a), d.Words.Bytes(b)) })
	var line []byte
	for _, id := range order {
		line = append(append(line[:0], d.Words.Bytes(id)...), '\t')
		for _, tag := range d.tags[id] {
			line = append(append(line, d.Tags.Bytes(tag)...), ' ')
		}
		line[len(line)-1] = '\n'
		if _, err := w.Write(line); err != nil {
			return err
		}
	}
	return nil
}

// BuildDictionary tags a text and collects the tags of each word. Beside the
// word's most frequent tag, it keeps those with at least minShare of its tokens.
func (m *Model) BuildDictionary(in *stream.Reader, minShare float64, threads int) (*Dictionary, error) {
	d := new(Dictionary)
	var counts []tagCounts // by word
	err := m.tagAll(in, threads, func(word []byte, tag Tag) {
		id := d.addWord(word)
		if int(id) == len(counts) {
			counts = append(counts, nil)
		}
		counts[id] = counts[id].add(tag)
	})
	for id, c := range counts {
		for _, entry := range c.common(minShare) {
			d.tags[id] = append(d.tags[id], d.Tags.Add(m.Tags.Bytes(entry.tag)))
		}
	}
	return d, err
}

// tagAll tags batches of lines on all cores, and visits the tokens in order.
func (m *Model) tagAll(in *stream.Reader, threads int, visit func(word []byte, tag Tag)) error {
	const batchSize = 4096
	taggers := make([]*Tagger, max(1, threads))
	lines, tags := make([][]byte, 0, batchSize), make([][]Tag, batchSize)
	for {
		for lines = lines[:0]; len(lines) < batchSize && in.Next(); {
			lines = append(lines, in.Line())
		}
		if len(lines) == 0 {
			return in.Err()
		}
		err := parallel.For(threads, len(lines), func(worker, n int) error {
			if taggers[worker] == nil {
				taggers[worker] = m.NewTagger()
			}
			_, found := taggers[worker].tagText(lines[n])
			tags[n] = append(tags[n][:0], found...)
			return nil
		})
		if err != nil {
			return err
		}
		for n, rest := range lines {
			for _, tag := range tags[n] {
				var word []byte
				word, rest = corpus.NextToken(rest)
				visit(word, tag)
			}
		}
	}
}
