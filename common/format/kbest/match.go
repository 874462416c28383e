package kbest

import (
	"fmt"
	"io"
)

// Matcher finds the sentence that each list belongs to, among the lines of a file
// such as the references. The ids decide how:
//
//	0 1 2 3      in order
//	3 1 0 2      in another order: each list goes where its id says
//	1 3          some of the lists, as jq chooses them: likewise
//	0 1 0 1      pieces that were decoded apart and joined: by position
//	10 11 15 16  cut from a larger set, as the other file was: by position
//
// Anything else is an error. So is 0 1, since a decoder that died leaves the same.
type Matcher struct {
	// Passes lets the whole set come several times over, as from rounds of tuning.
	Passes bool

	reader    *Reader
	sentences int
	other     string

	pass
	passes     int      // that are complete
	ready      []Record // matched, but not handed out
	disordered bool
	skipped    int
	done       bool
}

// pass is what is known of one run through the sentences.
type pass struct {
	order  order
	count  int
	lastID int
	// held are lists with rising ids that are not their positions. Only a later id, or
	// the end, shows whether the other file is whole or was cut to fit them.
	held []Record
	seen []bool // in the order byID
}

type order int

const (
	rising order = iota // so far, and within the other file
	byID
	pieces
	cut
)

// NewMatcher matches the lists of reader to a number of sentences. other names their
// file in messages.
func NewMatcher(reader *Reader, sentences int, other string) *Matcher {
	return &Matcher{reader: reader, sentences: sentences, other: other, pass: pass{lastID: -1}}
}

// NextRecord is the Reader's, with Sentence set. Lists come in the order of the input,
// and no sentence comes twice in a pass. At the end it checks the number of lists.
func (m *Matcher) NextRecord() (Record, bool, error) {
	for len(m.ready) == 0 {
		if m.done {
			return Record{}, false, nil
		}
		record, ok, err := m.reader.NextRecord()
		if ok {
			err = m.add(record)
		} else if m.done = true; err == nil {
			err = m.finish()
		}
		if err != nil {
			return Record{}, false, err
		}
	}
	record := m.ready[0]
	m.ready[0], m.ready = Record{}, m.ready[1:]
	return record, true, nil
}

// Map is the Reader's, but answer gets each list's sentence in place of its position.
func (m *Matcher) Map(out io.Writer, threads int, newFunc func() ListFunc) error {
	return mapLists(m.NextRecord, out, threads, newFunc)
}

// Warning says, after the last list, what the user should know of the match, or is "".
func (m *Matcher) Warning() string {
	name := m.reader.Name()
	switch {
	case m.count < m.sentences:
		return fmt.Sprintf("%s has lists for %d of the %d sentences of %s; they were matched by id, and the other sentences left out", name, m.count, m.sentences, m.other)
	case m.disordered:
		return fmt.Sprintf("the lists of %s are out of order; each was matched by its id to a line of %s", name, m.other)
	case m.skipped > 0:
		return fmt.Sprintf("%s skips %d ids; those sentences count as having an empty translation", name, m.skipped)
	}
	return ""
}

func (m *Matcher) add(record Record) error {
	// An empty line has only its position to go by.
	if record.isBlank() && (m.count == m.sentences || m.order == byID || len(m.held) > 0) {
		return nil
	}
	if record.moses != nil && 0 < record.id && record.id <= m.lastID {
		return record.Wrap(fmt.Errorf("id %d comes after id %d; put the lines in order with sort -s -n -k 1,1", record.id, m.lastID))
	}
	if m.count == m.sentences {
		if goesOn := !record.named || record.id >= m.sentences && record.id > m.lastID; goesOn || !m.Passes || m.sentences == 0 {
			return m.unequal("")
		}
		m.pass, m.passes = pass{lastID: -1}, m.passes+1
	}
	if record.skipped {
		m.skipped++
	}
	id := m.lastID + 1
	if record.named {
		id = record.id
	}
	if m.order == rising {
		m.choose(id)
	}
	if err := m.check(id); err != nil {
		return record.Wrap(err)
	}
	if record.Sentence = id; m.order == rising && id != m.count {
		m.held = append(m.held, record)
	} else {
		m.release(record, m.count)
	}
	m.count, m.lastID = m.count+1, id
	return nil
}

// choose settles the order at the first id that rules out the others.
func (m *Matcher) choose(id int) {
	switch {
	case id >= m.sentences:
		m.settle(cut)
	case id > m.lastID:
	case id == 0 && len(m.held) == 0:
		m.settle(pieces)
	default:
		m.disordered = true
		m.settle(byID)
	}
}

func (m *Matcher) settle(o order) {
	first := m.count - len(m.held)
	if m.order = o; o == byID {
		m.seen = make([]bool, m.sentences)
		for sentence := range first {
			m.seen[sentence] = true
		}
	}
	for i, record := range m.held {
		m.release(record, first+i)
	}
	m.held = nil
}

// release hands out a record whose Sentence is still its id.
func (m *Matcher) release(record Record, position int) {
	if m.order == byID {
		m.seen[record.Sentence] = true
	} else {
		record.Sentence = position
	}
	m.ready = append(m.ready, record)
}

func (m *Matcher) check(id int) error {
	switch {
	case m.order == byID && id >= m.sentences:
		return fmt.Errorf("id %d is beyond the %d sentences of %s, and the lists are out of order; give the whole file that the ids count in", id, m.sentences, m.other)
	case m.order == byID && m.seen[id]:
		return fmt.Errorf("id %d comes twice, so the lists cannot be matched to %s; number joined pieces through before you reorder them or choose among them", id, m.other)
	case m.order == pieces && id != 0 && id != m.lastID+1, m.order == cut && id <= m.lastID:
		return fmt.Errorf("id %d comes after id %d, so the lists cannot be matched to %s; give each the number of its line there, from 0", id, m.lastID, m.other)
	}
	return nil
}

func (m *Matcher) finish() error {
	switch {
	case m.count == m.sentences:
		return nil
	case m.passes > 0 || m.count == 0 || m.order == pieces || m.order == cut:
		return m.unequal("")
	case m.order == rising && len(m.held) == 0:
		return m.unequal(fmt.Sprintf(" (if you chose the first lists on purpose, cut the other file with head -n %d)", m.count))
	case m.order == rising:
		m.settle(byID)
	}
	return nil
}

func (m *Matcher) unequal(advice string) error {
	count, err := m.reader.Drain()
	if err != nil {
		return err
	}
	return fmt.Errorf("%s has %d lists but %s has %d lines; they must match line by line%s", m.reader.Name(), count, m.other, m.sentences, advice)
}
