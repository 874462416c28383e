package featurize

import (
	"strings"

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
		list.SetSource(*it.source)
	}
	return list, err
}

// feed gives each list its lines of the side files, which its id names.
type feed struct {
	job                Job
	nextRecord         func() (kbest.Record, bool, error)
	matcher            *kbest.Matcher // nil without side files
	sources, dialogues []string
	parser             kbest.Parser

	previous  Context
	following int // the sentence whose context that is
}

func newFeed(job Job, in *stream.Reader) (*feed, error) {
	reader := kbest.NewReader(in)
	f := &feed{job: job, nextRecord: reader.NextRecord}
	for _, side := range []struct {
		in    *stream.Reader
		lines *[]string
	}{{job.Sources, &f.sources}, {job.Dialogues, &f.dialogues}} {
		if side.in == nil {
			continue
		}
		err := side.in.Each(func(line []byte) error {
			*side.lines = append(*side.lines, string(line))
			return nil
		})
		if err != nil {
			return nil, err
		}
		f.matcher = kbest.NewMatcher(reader, len(*side.lines), side.in.Name())
		f.nextRecord = f.matcher.NextRecord
	}
	if job.Sources != nil && job.Dialogues != nil && len(f.sources) != len(f.dialogues) {
		return nil, stream.NotParallel(job.Sources.Name(), len(f.sources), job.Dialogues.Name(), len(f.dialogues))
	}
	return f, nil
}

func (f *feed) next() (it item, ok bool, err error) {
	if it.record, ok, err = f.nextRecord(); !ok {
		return it, false, err
	}
	sentence := it.record.Sentence
	if f.job.Sources != nil {
		it.source = &f.sources[sentence]
	}
	if f.job.Dialogues != nil || f.job.OneDialogue {
		dialogue := ""
		if f.job.Dialogues != nil {
			dialogue = strings.TrimSpace(f.dialogues[sentence])
		}
		if sentence != f.following {
			f.previous = Context{}
		}
		if it.parsed, err = it.parse(&f.parser); err == nil {
			f.previous.AddTo(it.parsed, dialogue)
			f.previous, f.following = ContextOf(it.parsed, dialogue), sentence+1
		}
	}
	return it, err == nil, err
}

// warn passes on what the matcher has to say, after the last list.
func (f *feed) warn() {
	if f.matcher != nil && f.job.Warn != nil && f.matcher.Warning() != "" {
		f.job.Warn(f.matcher.Warning())
	}
}
