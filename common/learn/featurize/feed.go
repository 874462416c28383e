package featurize

import (
	"bytes"
	"cmp"

	"phrasepipe/common/format/kbest"
	"phrasepipe/common/sys/stream"
)

// item is a list on its way to a worker, with its lines of the side files.
type item struct {
	record kbest.Record
	source *string
	parsed *kbest.List // already, where the next list depends on it
}

func (it item) parse(parser *kbest.Parser) (*kbest.List, error) {
	if it.parsed != nil {
		return it.parsed, nil
	}
	list, err := parser.Parse(it.record)
	if err == nil && it.source != nil {
		list.Source, list.NoSource = *it.source, false
	}
	return list, err
}

// feed reads the lists and the side files in step.
type feed struct {
	job    Job
	name   string
	lists  *kbest.Reader
	parser kbest.Parser

	previous Context
}

func (f *feed) next() (it item, ok bool, err error) {
	it.record, ok, err = f.lists.NextRecord()
	if err != nil {
		return it, false, err
	}
	for _, side := range []*stream.Reader{f.job.Sources, f.job.Dialogues} {
		if side != nil && (side.Next() != ok || side.Err() != nil) {
			return it, false, f.notParallel(side)
		}
	}
	if ok && f.job.Sources != nil {
		it.source = new(string(f.job.Sources.Line()))
	}
	if ok && (f.job.Dialogues != nil || f.job.OneDialogue) {
		dialogue := ""
		if f.job.Dialogues != nil {
			dialogue = string(bytes.TrimSpace(f.job.Dialogues.Line()))
		}
		if it.parsed, err = it.parse(&f.parser); err == nil {
			f.previous.AddTo(it.parsed, dialogue)
			f.previous = ContextOf(it.parsed, dialogue)
		}
	}
	return it, ok && err == nil, err
}

func (f *feed) notParallel(side *stream.Reader) error {
	lines, sideErr := side.Drain()
	for {
		if _, ok, err := f.lists.NextRecord(); !ok {
			return cmp.Or(sideErr, err, stream.NotParallel(f.name, f.lists.Count(), side.Name(), lines))
		}
	}
}
