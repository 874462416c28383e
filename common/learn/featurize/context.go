package featurize

import (
	"phrasepipe/common/format/corpus"
	"phrasepipe/common/format/kbest"
	"phrasepipe/common/learn/sparse"
	"phrasepipe/common/sys/vocab"
)

// Context is what a sentence leaves to the next one of its dialogue: its words,
// and those of all its hypotheses (2008, section 3.3.4).
type Context struct{ dialogue, source, target string }

// ContextOf is the context that a list leaves.
func ContextOf(list *kbest.List, dialogue string) Context {
	var words vocab.Vocab
	var ids []vocab.ID
	for i := range list.Hyps {
		ids = corpus.Intern(ids[:0], &words, sparse.Bytes(list.Hyps[i].Text))
	}
	bag := make([][]byte, words.Len())
	for id := range bag {
		bag[id] = words.Bytes(vocab.ID(id))
	}
	return Context{dialogue, list.Source, string(corpus.AppendJoined(nil, bag))}
}

// AddTo gives the context to the next list, or an empty one if that list is of
// another dialogue.
func (c Context) AddTo(list *kbest.List, dialogue string) {
	if dialogue != c.dialogue {
		c = Context{}
	}
	list.Extra.SetString(sparse.DialogueField, dialogue)
	list.Extra.SetString(sparse.SourceContextField, c.source)
	list.Extra.SetString(sparse.TargetContextField, c.target)
}
