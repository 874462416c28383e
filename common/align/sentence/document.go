package sentence

import (
	"bufio"
	"bytes"
	"math"

	"phrasepipe/common/sys/spill"
	"phrasepipe/common/sys/stream"
)

// Document is a text of one sentence a line. The text stays in a temporary file,
// and only the lengths in memory.
type Document struct {
	Name  string
	Lines int // with the blank ones
	// Tabbed counts the lines whose tabs became spaces, lest they shift the columns.
	Tabbed int

	lengths []uint16 // of the sentences, which are the lines that are not blank
	text    *spill.Run
}

// Read stores a document. Close it after use.
func Read(in *stream.Reader, dir spill.Dir) (*Document, error) {
	run, err := dir.Create()
	if err != nil {
		return nil, err
	}
	d := &Document{Name: in.Name(), text: run}
	if err = d.fill(in); err != nil {
		d.Close()
		return nil, err
	}
	return d, nil
}

func (d *Document) fill(in *stream.Reader) error {
	var stored []byte
	for ; in.Next(); d.Lines++ {
		line := in.Line()
		if !isBlank(line) {
			d.lengths = append(d.lengths, uint16(min(max(measure(line), 1), math.MaxUint16)))
			if bytes.IndexByte(line, '\t') >= 0 {
				d.Tabbed++
			}
		}
		stored = append(append(stored[:0], line...), '\n')
		for i, c := range stored {
			if c == '\t' {
				stored[i] = ' '
			}
		}
		if _, err := d.text.Write(stored); err != nil {
			return err
		}
	}
	if err := in.Err(); err != nil {
		return err
	}
	return d.text.Finish()
}

// Sentences is the number of lines that are not blank.
func (d *Document) Sentences() int { return len(d.lengths) }

// Close frees the disk space.
func (d *Document) Close() { d.text.Close() }

func isBlank(line []byte) bool { return len(bytes.TrimSpace(line)) == 0 }

// cursor reads a document from its start.
type cursor struct {
	in         *bufio.Reader
	read, size int // lines
}

func (d *Document) cursor() *cursor { return &cursor{in: d.text.Reader(), size: d.Lines} }

func (c *cursor) more() bool { return c.read < c.size }

func (c *cursor) next() (Line, error) {
	text, err := c.in.ReadBytes('\n')
	c.read++
	return Line{Number: c.read - 1, Text: bytes.TrimSuffix(text, []byte("\n"))}, err
}

// sentence is a line as the model sees it.
type sentence struct {
	text   []byte // the start of it, if it is very long
	length int
	ending ending
	runsOn bool // the next sentence starts with a small letter
}

// queue holds the sentences of a document that are being aligned.
type queue struct {
	document  *Document
	cursor    *cursor
	first     int // the number of sentences[0] in the document
	sentences []sentence
}

// span gives the sentences from start up to end, and forgets those before them.
func (q *queue) span(start, end int) ([]sentence, error) {
	// How a sentence ends is known once the next one has been read.
	for q.first+len(q.sentences) <= end && q.cursor.more() {
		line, err := q.cursor.next()
		if err != nil {
			return nil, err
		}
		q.add(line.Text)
	}
	q.sentences, q.first = q.sentences[start-q.first:], start
	return q.sentences[:end-start], nil
}

func (q *queue) add(text []byte) {
	last := len(q.sentences) - 1
	if isBlank(text) {
		if last >= 0 {
			q.sentences[last].ending = paragraphEnd
		}
		return
	}
	if last >= 0 {
		q.sentences[last].runsOn = startsSmall(text)
	}
	s := sentence{text: text, length: int(q.document.lengths[q.first+len(q.sentences)]), ending: endingOf(text)}
	if len(text) > longestText {
		s.text = bytes.Clone(text[:longestText])
	}
	q.sentences = append(q.sentences, s)
}
