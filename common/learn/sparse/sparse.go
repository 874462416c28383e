// Package sparse turns k-best lists into the sparse reranking features of the
// 2006 (section 3.1), 2007 (3.1) and 2008 (3.3) papers. Features are 64-bit keys;
// their names are spelt only on demand.
package sparse

import (
	"fmt"
	"slices"
	"strings"

	"phrasepipe/common/format/kbest"
)

// The fields that templates read. featurize writes all but the first two.
const (
	SourceField   = "source" // of a hypothesis, where a list merges several inputs
	RulesField    = "rules"
	TagsField     = "tags"
	ForwardField  = "model1_forward"
	BackwardField = "model1_backward"

	DialogueField      = "dialogue" // this and the next two belong to the list
	SourceContextField = "context_source"
	TargetContextField = "context_target"
)

// tagSuffix names the version of a template that sees tags for target words.
const tagSuffix = "-tags"

// need is something that a list must carry for a template to apply.
type need int

const (
	needSource need = 1 << iota
	needModel1
	needRules
	needTags
	needContext
)

// Template is a family of features.
type Template struct {
	name   string
	needs  need
	labels [2]token // what its features' names start with
	emit   func(x *Extractor, labels *[2]token, target []token)
}

var families = []struct {
	name     string
	needs    need
	taggable bool
	labels   [2]string
	emit     func(x *Extractor, labels *[2]token, target []token)
}{
	{"word", 0, true, [2]string{"Word"}, (*Extractor).words},
	{"skip-bigram", 0, true, [2]string{"Skip"}, (*Extractor).skipBigrams},
	{"aligned", needSource | needModel1, true, [2]string{"Forward", "Backward"}, (*Extractor).model1Pairs},
	{"aligned-bigram", needSource | needModel1, true, [2]string{"ForwardBigram", "BackwardBigram"}, (*Extractor).model1Bigrams},
	{"link", needSource, true, [2]string{"Link"}, (*Extractor).decoderPairs},
	{"pair", needSource, true, [2]string{"Pair"}, (*Extractor).allPairs},
	{"pair-bigram", needSource, true, [2]string{"PairBigram"}, (*Extractor).allBigramPairs},
	{"context", needContext, true, [2]string{"SourceContext", "TargetContext"}, (*Extractor).contextPairs},
	{"rule", needRules, false, [2]string{"Rule"}, (*Extractor).rules},
	{"rule-shape", needRules, false, [2]string{"Shape"}, (*Extractor).ruleShapes},
	{"given", 0, false, [2]string{}, (*Extractor).given},
}

// Set is a choice of templates.
type Set []Template

// Parse looks templates up by name, and drops repeats.
func Parse(names []string) (Set, error) {
	var set Set
	for _, name := range names {
		t, ok := find(name)
		if !ok {
			return nil, unknown(name)
		}
		if !slices.Contains(set.Names(), name) {
			set = append(set, t)
		}
	}
	return set, nil
}

func find(name string) (Template, bool) {
	base, tagged := strings.CutSuffix(name, tagSuffix)
	for _, family := range families {
		if family.name != base || tagged && !family.taggable {
			continue
		}
		t, suffix := Template{name: name, needs: family.needs, emit: family.emit}, ""
		if tagged {
			t.needs, suffix = t.needs|needTags, "Tag"
		}
		for i, label := range family.labels {
			t.labels[i] = newToken(label + suffix)
		}
		return t, true
	}
	return Template{}, false
}

func unknown(name string) error {
	var known []string
	for _, family := range families {
		if known = append(known, family.name); family.taggable {
			known[len(known)-1] += "[" + tagSuffix + "]"
		}
	}
	return fmt.Errorf("unknown sparse features %q; choose from %s", name, strings.Join(known, ", "))
}

// Names are what Parse takes.
func (s Set) Names() (names []string) {
	for _, t := range s {
		names = append(names, t.name)
	}
	return names
}

// Supported are the templates whose input a list carries.
func (s Set) Supported(list *kbest.List) Set {
	offered := offers(list)
	return slices.DeleteFunc(slices.Clone(s), func(t Template) bool { return t.needs&^offered != 0 })
}

var remedies = []struct {
	need          need
	what, howToDo string
}{
	{needSource, "the source sentence", "add it with featurize --source FILE"},
	{needModel1, "Model 1's links", "put the lists through featurize --model1 FILE"},
	{needRules, "the rules used", "decode with decode-kbest --rules"},
	{needTags, "tags", "put the lists through featurize --tagger FILE or --tag-view VIEW"},
	{needContext, "the previous sentence", "put the lists through featurize --dialogue FILE"},
}

func (s Set) check(list *kbest.List) error {
	offered := offers(list)
	for _, t := range s {
		for _, remedy := range remedies {
			if t.needs&^offered&remedy.need != 0 {
				return fmt.Errorf("the %s features need %s, which this list lacks; %s", t.name, remedy.what, remedy.howToDo)
			}
		}
	}
	return nil
}

// offers is what a list carries. An empty one lacks nothing, and a translation
// of nothing needs no rules.
func offers(list *kbest.List) (offered need) {
	if len(list.Hyps) == 0 {
		return ^offered
	}
	has := func(fields kbest.Fields, name string) bool {
		_, ok := fields.Get(name)
		return ok
	}
	first := &list.Hyps[0]
	for n, ok := range map[need]bool{
		needSource:  !list.NoSource || has(first.Extra, SourceField),
		needModel1:  has(first.Extra, ForwardField),
		needRules:   has(first.Extra, RulesField) || first.Text == "",
		needTags:    has(first.Extra, TagsField),
		needContext: has(list.Extra, SourceContextField),
	} {
		if ok {
			offered |= n
		}
	}
	return offered
}

// Text is a string field, or "". It copies nothing unless the text has escapes.
func Text(fields kbest.Fields, name string) string {
	raw, _ := fields.Get(name)
	if len(raw) < 2 || raw[0] != '"' {
		return ""
	}
	if strings.IndexByte(raw, '\\') < 0 {
		return raw[1 : len(raw)-1]
	}
	text, _ := fields.GetString(name)
	return text
}

// SourceOf is what a hypothesis translates.
func SourceOf(list *kbest.List, h *kbest.Hyp) string {
	if _, ok := h.Extra.Get(SourceField); ok {
		return Text(h.Extra, SourceField)
	}
	return list.Source
}
