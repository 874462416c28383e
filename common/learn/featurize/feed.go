package featurize

import (
	"bytes"
	"cmp"

	"phrasepipe/common/format/corpus"
	"phrasepipe/common/format/kbest"
	"phrasepipe/common/learn/sparse"
	"phrasepipe/common/sys/stream"
	"phrasepipe/common/sys/vocab"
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

	dialogue, previousSource, previousTarget string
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
			f.addContext(it.parsed, dialogue)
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

// addContext gives a list the words of the previous sentence and of all its
// hypotheses (2008, section 3.3.4), but never those of another dialogue.
func (f *feed) addContext(list *kbest.List, dialogue string) {
	if dialogue != f.dialogue {
		f.dialogue, f.previousSource, f.previousTarget = dialogue, "", ""
	}
	list.Extra.SetString(sparse.DialogueField, dialogue)
	list.Extra.SetString(sparse.SourceContextField, f.previousSource)
	list.Extra.SetString(sparse.TargetContextField, f.previousTarget)
	var words vocab.Vocab
	var ids []vocab.ID
	for i := range list.Hyps {
		ids = corpus.Intern(ids[:0], &words, sparse.Bytes(list.Hyps[i].Text))
	}
	bag := make([][]byte, words.Len())
	for id := range bag {
		bag[id] = words.Bytes(vocab.ID(id))
	}
	f.previousSource, f.previousTarget = list.Source, string(corpus.AppendJoined(nil, bag))
}
