package scoreboard

import (
	"fmt"
	"slices"
	"strings"

	"phrasepipe/common/eval/metric"
	"phrasepipe/common/eval/testset"
	"phrasepipe/common/format/langtag"
)

// Flags are those that bleu and report share. Embed them with `embed:""`.
type Flags struct {
	LanguagePair string          `short:"l" aliases:"language" placeholder:"[SRC-]LANG" help:"The language of the translations, as in zh or en-zh. Chinese and Japanese choose their tokenizers."`
	Reading      testset.Options `embed:"" group:"References"`
	Scoring      metric.Options  `embed:"" group:"Metrics"`
}

// NewMetrics makes the named metrics. An error is the command line's.
func (f Flags) NewMetrics(names []string) ([]metric.Reportable, error) {
	if err := f.Reading.Check(); err != nil {
		return nil, err
	}
	f.Scoring.Detokenized, f.Scoring.Language = true, targetLanguage(f.LanguagePair)
	return metric.NewEach(names, f.Scoring)
}

// Open reads the reference files.
func (f Flags) Open(open testset.OpenFunc, paths []string, metrics []metric.Reportable, threads int) (*TestSet, error) {
	f.Reading.Language = targetLanguage(f.LanguagePair)
	references, err := f.Reading.Read(open, paths)
	if err != nil {
		return nil, err
	}
	t := &TestSet{Metrics: metrics, Threads: threads, paths: paths, translators: references.Translators}
	t.setReferences(references.Sentences)
	t.Warnings = slices.Concat(f.Scoring.Unused(metrics), references.Warnings, f.Scoring.ScriptWarnings(metrics, t.references))
	if f.Reading.Language.Base() == "ko" && f.Scoring.Tokenize == "" && slices.ContainsFunc(metrics, metric.Reportable.SplitsPunctuation) {
		t.Warnings = append(t.Warnings, "there is no Korean tokenizer, so 13a was used; the score is not comparable with sacreBLEU's ko-mecab")
	}
	if t.referencesLookLikeLists = lookLikeLists(t.references); t.referencesLookLikeLists {
		t.Warnings = append(t.Warnings, fmt.Sprintf("%s looks like k-best lists; it and the translations were taken for text", paths[0]))
	}
	return t, nil
}

// targetLanguage reads zh, zh-TW, en-zh or en_US-zh_TW. A later part starts a second
// language if it is the code of one, and is not spelt as a region is.
func targetLanguage(pair string) langtag.Tag {
	parts := strings.Split(pair, "-")
	for i := 1; i < len(parts); i++ {
		code, _, hasVariety := strings.Cut(parts[i], "_")
		isCode := len(code) <= 3 && (code == strings.ToLower(code) || hasVariety || parts[0] == strings.ToUpper(parts[0]))
		if isCode && langtag.Parse(code).Known() && !isChineseRegion(parts[i-1], code) {
			return langtag.Parse(strings.Join(parts[i:], "-"))
		}
	}
	return langtag.Parse(pair)
}

// isChineseRegion knows zh-tw from a translation into Twi.
func isChineseRegion(language, code string) bool {
	return langtag.Base(language) == "zh" && slices.Contains([]string{"tw", "sg"}, strings.ToLower(code))
}
