// Package translate takes segments of text through a trained system: to tokens,
// through the decoder and the reranker, and back to text.
package translate

import (
	"errors"
	"fmt"
	"html"

	"golang.org/x/sync/errgroup"

	"phrasepipe/common/decode/decoder"
	"phrasepipe/common/learn/attention"
	"phrasepipe/common/learn/featurize"
	"phrasepipe/common/learn/rerank"
	"phrasepipe/common/sys/parallel"
	"phrasepipe/common/system"
	"phrasepipe/common/system/corrections"
	"phrasepipe/common/system/memory"
	"phrasepipe/common/system/prepare"
)

// Options are the user's choices for one run.
type Options struct {
	NoRerank bool
	// Reuse gives a sentence of the corpus its known translation.
	Reuse bool
	// Explain writes a JSON line for each segment; MarkUnknown marks copied words.
	Explain, MarkUnknown bool
	// Protected names files of patterns for what must not be translated.
	Protected []string
	// XML says that each segment is a piece of an XML document.
	XML     bool
	Threads int
}

// Translator is a loaded system, shared by all workers.
type Translator struct {
	*system.System
	options     Options
	text        *prepare.Text
	decoder     *decoder.Model
	guide       *attention.Model // nil without one
	featurizers []featurize.Step
	reranker    *rerank.Model      // nil if the decoder's order stands
	memory      *memory.Memory     // nil unless it is to be reused
	corrections *corrections.Pairs // nil if there are none
	glossary    glossary
}

// Open checks and loads the system in dir.
func Open(dir string, options Options) (*Translator, error) {
	return system.Load(dir, func(s *system.System) (*Translator, error) {
		t := &Translator{System: s, options: options}
		var group errgroup.Group
		load := func(open func() error) { group.Go(func() error { return parallel.Guard(open) }) }
		load(func() (err error) {
			if t.text, err = prepare.Open(s, prepare.Formed); err != nil {
				return err
			}
			t.text.Markup = options.XML
			for _, path := range options.Protected {
				err = errors.Join(err, t.text.Protect(path))
			}
			return err
		})
		if options.Reuse {
			load(func() (err error) {
				if s.Memory == "" {
					return fmt.Errorf("%s was trained before systems kept their corpus's translations; train it again to use --reuse", dir)
				}
				t.memory, err = memory.Open(s.Path(s.Memory))
				return err
			})
		}
		load(func() (err error) {
			t.decoder, err = decoder.Load(s.Config, options.Threads)
			return err
		})
		if s.Rerank && !options.NoRerank {
			load(t.openReranker)
		}
		err := group.Wait()
		if err != nil {
			return nil, err
		}
		rules, _ := t.decoder.MainTable()
		if t.text.Know(rules); s.Corrected {
			t.corrections, err = corrections.Apply(s, t.text, t.decoder)
		}
		return t, err
	})
}

// openReranker leaves out the slow models if the reranker keeps the decoder's order anyway.
func (t *Translator) openReranker() (err error) {
	if t.reranker, err = rerank.Open(t.Path(system.RerankerName)); err != nil || t.reranker.Report.Chosen == nil {
		return err
	}
	if t.featurizers, err = t.Featurizers.Open(t.Path, t.options.Threads); err == nil && t.Decoder.Guide != "" {
		t.guide, err = attention.Open(t.Path(t.Decoder.Guide))
	}
	return err
}

// known gives the translation that the user has given for a text, if any.
func (t *Translator) known(text string) (translation string, ok bool) {
	translation, ok = t.corrections.Find(text)
	if !ok && t.options.XML && t.corrections != nil { // the file's writer escapes the translation
		translation, ok = t.corrections.Find(html.UnescapeString(text))
	}
	if ok {
		return translation, true
	}
	return t.memory.Find(text)
}

// UsesDialogues reports whether a sentence's translation depends on the one before.
func (t *Translator) UsesDialogues() bool { return t.Dialogues && t.reranker != nil }
