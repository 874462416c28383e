package metric

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"phrasepipe/common/format/langtag"
	"phrasepipe/common/text/segment"
)

// Flags choose a metric on a command line. Embed them with `embed:""`.
type Flags struct {
	Metric  string `default:"bleu" enum:"bleu,chrf,chrf++,ter,nist,wer,per,meteor" placeholder:"NAME" help:"Metric to optimize: bleu (default), chrf, chrf++, ter, nist, wer, per or meteor."`
	Options `embed:""`
}

// New makes the metric that the flags ask for.
func (f Flags) New() (Reportable, error) { return New(cmp.Or(f.Metric, "bleu"), f.Options) }

// Options adjust a metric. The zero value suits text that is already tokenized.
type Options struct {
	Tokenize      string      `default:"" enum:",13a,intl,zh,ja-mecab,char,none,ascii,reversible" placeholder:"NAME" help:"Tokenize before scoring: 13a, intl, zh, ja-mecab, char, none, or ascii (none, knowing only ASCII's spaces and capitals). reversible turns the tokens of tokenize --reversible into text."`
	Lowercase     bool        `help:"Ignore case, as TER and METEOR do by default."`
	CaseSensitive bool        `help:"Respect case in TER and METEOR too."`
	Smooth        string      `default:"exp" enum:"exp,floor,add-k,none" placeholder:"NAME" help:"BLEU's smoothing of an order without matches: exp (default), floor, add-k or none."`
	SmoothValue   *float64    `placeholder:"X" help:"The floor (default 0.1) or the k (default 1)."`
	ChrF          ChrFOptions `embed:"" prefix:"chrf-"`
	TER           TEROptions  `embed:"" prefix:"ter-"`
	StemLang      string      `placeholder:"LANG" help:"Language of METEOR's stemmer (default en), or none."`
	WordNet       string      `name:"wordnet" placeholder:"DIR" help:"WordNet's directory, for METEOR's synonyms (default: where it is installed), or none."`

	// Language is that of the translations. It may choose another tokenizer than 13a.
	Language langtag.Tag `kong:"-"`
	// JapaneseWords serves the tokenizer ja-mecab. Only a program that is willing to
	// carry the dictionary sets it.
	JapaneseWords segment.Method `kong:"-"`
	// PlainSigma lowercases Σ to σ even at the end of a word, as Perl does.
	PlainSigma bool `kong:"-"`
	// Detokenized says that the text is ordinary sentences, so that a metric
	// uses its customary tokenizer unless Tokenize names one.
	Detokenized bool `kong:"-"`
	// EffectiveOrder leaves out of BLEU the orders that the hypothesis is too
	// short to have, as is usual for single sentences.
	EffectiveOrder bool `kong:"-"`
}

// ChrFOptions have sacreBLEU's names.
type ChrFOptions struct {
	CharOrder    *int     `placeholder:"N" help:"chrF's longest character n-gram (default 6)."`
	WordOrder    *int     `placeholder:"N" help:"chrF's longest word n-gram (default 0; 2 for chrf++)."`
	Beta         *float64 `placeholder:"X" help:"How many times as much recall counts as precision in chrF (default 2)."`
	Whitespace   bool     `help:"Keep spaces in chrF's character n-grams."`
	Lowercase    bool     `help:"Ignore case in chrF alone."`
	EpsSmoothing bool     `help:"Average the F-scores of chrF's orders, as its author's script does."`
}

// TEROptions have sacreBLEU's names.
type TEROptions struct {
	Normalized    bool `help:"Split off punctuation and 's before TER."`
	NoPunct       bool `help:"Remove punctuation before TER."`
	AsianSupport  bool `help:"Extend those two to Han characters and East Asian punctuation."`
	CaseSensitive bool `help:"Respect case in TER alone."`
}

// given is a flag's value, which may be 0, or else its default.
func given[T any](flag *T, usual T) T {
	if flag == nil {
		return usual
	}
	return *flag
}

// Reportable is a metric that can explain its figure, as all of this package's can.
type Reportable interface {
	Metric
	// Signature lists the settings that a score depends on.
	Signature() string
	// Details gives the parts of a score, such as BLEU's precisions.
	Details(total Stats) string
	// SplitsPunctuation reports whether the metric expects untokenized text.
	SplitsPunctuation() bool
	// NeedsSpaces reports whether it can find words only where spaces part them.
	NeedsSpaces() bool
}

// New makes a metric by name. Scores are percentages, except NIST's.
func New(name string, options Options) (Reportable, error) {
	if err := options.check(); err != nil {
		return nil, err
	}
	switch strings.ToLower(name) {
	case "bleu":
		return newBLEU(options), nil
	case "chrf":
		return newChrF(options, 0)
	case "chrf++":
		return newChrF(options, chrFPlusWordOrder)
	case "nist":
		return nist{options.normalization("13a", keepCase)}, nil
	case "ter":
		return newTER(options), nil
	case "wer", "mwer":
		return newWER(options), nil
	case "per", "mper":
		return newPER(options), nil
	case "meteor":
		return newMETEOR(options)
	}
	return nil, fmt.Errorf("unknown metric %q; choose bleu, chrf, chrf++, ter, nist, wer, per or meteor", name)
}

// NewEach makes several metrics with the same options.
func NewEach(names []string, options Options) (metrics []Reportable, err error) {
	metrics = make([]Reportable, len(names))
	for i := 0; i < len(names) && err == nil; i++ {
		metrics[i], err = New(names[i], options)
	}
	return metrics, err
}

func (o Options) check() error {
	smoothValue := given(o.SmoothValue, 0)
	switch {
	case o.Tokenize != "" && o.Tokenize != japanese && tokenizers[o.Tokenize] == nil:
		return fmt.Errorf("unknown tokenizer %q; choose 13a, intl, zh, ja-mecab, char, none, ascii or reversible", o.Tokenize)
	case o.normalization("13a", keepCase).tokenizer == japanese && o.JapaneseWords == nil:
		return errors.New("only bleu and report have the tokenizer ja-mecab; put the text through segment-words instead")
	case o.Lowercase && o.CaseSensitive:
		return errors.New("--lowercase and --case-sensitive contradict each other")
	case !(smoothValue >= 0 && smoothValue <= 1e6):
		return fmt.Errorf("--smooth-value %v is not between 0 and a million", smoothValue)
	}
	return nil
}

// Unused words a warning for each group of options that none of the metrics heeds.
func (o Options) Unused(metrics []Reportable) (warnings []string) {
	has := func(name string) bool {
		return slices.ContainsFunc(metrics, func(m Reportable) bool { return strings.HasPrefix(m.Name(), name) })
	}
	for _, group := range []struct {
		unused bool
		text   string
	}{
		{o.ChrF != ChrFOptions{} && !has("chrF"), "the --chrf flags have no effect without --metric chrf"},
		{o.TER != TEROptions{} && !has("TER"), "the --ter flags have no effect without --metric ter"},
		{o.TER.AsianSupport && !o.TER.Normalized && !o.TER.NoPunct, "--ter-asian-support has no effect without --ter-normalized or --ter-no-punct"},
		{o.SmoothValue != nil && (!has("BLEU") || o.Smooth != "floor" && o.Smooth != "add-k"), "--smooth-value has no effect except on BLEU with --smooth floor or add-k"},
	} {
		if group.unused {
			warnings = append(warnings, group.text)
		}
	}
	return warnings
}

// languageTokenizers are sacreBLEU's choices in place of 13a.
var languageTokenizers = map[string]string{"zh": "zh", "ja": japanese}

// normalization applies the options to what is customary for a metric.
func (o Options) normalization(tokenizer string, folding caseFolding) normalization {
	if !o.Detokenized {
		tokenizer = "none"
	} else if tokenizer == "13a" {
		tokenizer = cmp.Or(languageTokenizers[o.Language.Base()], tokenizer)
	}
	tokenizer = cmp.Or(o.Tokenize, tokenizer)
	switch {
	case o.CaseSensitive:
		folding = keepCase
	case o.Lowercase:
		folding = foldAll
	}
	if tokenizer == "ascii" && folding == foldAll {
		folding = foldASCII
	}
	return normalization{tokenizer: tokenizer, folding: folding, plainSigma: o.PlainSigma, japaneseWords: o.JapaneseWords}
}
