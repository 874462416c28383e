package featurize

import (
	"errors"
	"slices"
	"strconv"
	"strings"

	"phrasepipe/common/align/model1"
	"phrasepipe/common/learn/attention"
	"phrasepipe/common/learn/joint"
	"phrasepipe/common/lm/ngram"
	"phrasepipe/common/text/tagger"
	"phrasepipe/common/text/wordform"
)

// Models names what to add to lists, as featurize's flags or a trained system do.
type Models struct {
	Model1        string
	NoModel1Links bool
	Joint         string
	Attention     string
	LMs           []string
	ReverseLMs    []string
	ViewLMs       []string // VIEW=FILE
	Add           []string // length, posterior
	Sharpness     float64  // of the posteriors
	Tagger        string
	TagView       string
}

type opener struct {
	Models
	resolve func(path string) string
	threads int
	steps   []Step
}

// Open loads the models, with each file's name put through resolve.
func (m Models) Open(resolve func(path string) string, threads int) ([]Step, error) {
	o := &opener{Models: m, resolve: resolve, threads: threads}
	for _, add := range []func() error{o.addModel1, o.addJoint, o.addAttention, o.addLanguageModels, o.addListFeatures, o.addTags} {
		if err := add(); err != nil {
			return nil, err
		}
	}
	return o.steps, nil
}

func (o *opener) addModel1() error {
	if o.Model1 == "" {
		return nil
	}
	model, err := model1.Open(o.resolve(o.Model1))
	o.steps = append(o.steps, Model1(model, !o.NoModel1Links))
	return err
}

func (o *opener) addJoint() error {
	if o.Joint == "" {
		return nil
	}
	model, err := joint.Open(o.resolve(o.Joint))
	o.steps = append(o.steps, Joint(model))
	return err
}

func (o *opener) addAttention() error {
	if o.Attention == "" {
		return nil
	}
	model, err := attention.Open(o.resolve(o.Attention))
	o.steps = append(o.steps, Attention(model))
	return err
}

func (o *opener) addLanguageModels() (err error) {
	for _, kind := range []struct {
		name  string
		specs []string
	}{{"ExtraLM", o.LMs}, {"ReverseLM", o.ReverseLMs}, {"ViewLM", o.ViewLMs}} {
		for i, path := range kind.specs {
			m := LanguageModel{Name: kind.name + strconv.Itoa(i), Reverse: kind.name == "ReverseLM"}
			if kind.name == "ViewLM" {
				if m.View, path, err = o.cutView(path); err != nil {
					return err
				}
			}
			if m.Model, err = ngram.Open(o.resolve(path), o.threads); err != nil {
				return err
			}
			o.steps = append(o.steps, m.Step)
		}
	}
	return nil
}

func (o *opener) cutView(argument string) (view wordform.View, path string, err error) {
	spec, path, ok := strings.Cut(argument, "=")
	if !ok {
		return nil, "", errors.New("--view-lm takes VIEW=FILE, as in prefix4=prefix.arpa")
	}
	view, err = wordform.ParseIn(spec, o.resolve)
	return view, path, err
}

func (o *opener) addListFeatures() error {
	if slices.Contains(o.Add, "length") {
		o.steps = append(o.steps, Length)
	}
	if slices.Contains(o.Add, "posterior") {
		o.steps = append(o.steps, Posterior(o.Sharpness))
	}
	return nil
}

func (o *opener) addTags() error {
	switch {
	case o.Tagger != "":
		model, err := tagger.Open(o.resolve(o.Tagger))
		o.steps = append(o.steps, Tags(model))
		return err
	case o.TagView != "":
		view, err := wordform.ParseIn(o.TagView, o.resolve)
		o.steps = append(o.steps, ViewTags(view))
		return err
	}
	return nil
}
