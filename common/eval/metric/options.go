package metric

import (
	"cmp"
	"fmt"
	"strings"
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
	Tokenize      string  `default:"" enum:",13a,intl,zh,char,none,ascii" placeholder:"NAME" help:"Tokenize before scoring: 13a, intl, zh, char, none, or ascii (none, knowing only ASCII's spaces and capitals)."`
	Lowercase     bool    `help:"Ignore case, as TER and METEOR do by default."`
	CaseSensitive bool    `help:"Respect case in TER and METEOR too."`
	Smooth        string  `default:"exp" enum:"exp,floor,add-k,none" placeholder:"NAME" help:"BLEU's smoothing of an order without matches: exp (default), floor, add-k or none."`
	SmoothValue   float64 `placeholder:"X" help:"The floor (default 0.1) or the k (default 1)."`
	StemLang      string  `placeholder:"LANG" help:"Language of METEOR's stemmer (default en), or none."`
	WordNet       string  `name:"wordnet" placeholder:"DIR" help:"WordNet's directory, for METEOR's synonyms (default: where it is installed), or none."`

	// Detokenized says that the text is ordinary sentences, so that a metric
	// uses its customary tokenizer unless Tokenize names one.
	Detokenized bool `kong:"-"`
	// EffectiveOrder leaves out of BLEU the orders that the hypothesis is too
	// short to have, as is usual for single sentences.
	EffectiveOrder bool `kong:"-"`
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
		return &chrF{options.normalization("none", keepCase), 0}, nil
	case "chrf++":
		return &chrF{options.normalization("none", keepCase), chrFPlusWordOrder}, nil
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
	switch {
	case o.Tokenize != "" && tokenizers[o.Tokenize] == nil:
		return fmt.Errorf("unknown tokenizer %q; choose 13a, intl, zh, char, none or ascii", o.Tokenize)
	case o.Lowercase && o.CaseSensitive:
		return fmt.Errorf("--lowercase and --case-sensitive contradict each other")
	case !(o.SmoothValue >= 0 && o.SmoothValue <= 1e6):
		return fmt.Errorf("--smooth-value %v is not between 0 and a million", o.SmoothValue)
	}
	return nil
}

// normalization applies the options to what is customary for a metric.
func (o Options) normalization(tokenizer string, folding caseFolding) normalization {
	if !o.Detokenized {
		tokenizer = "none"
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
	return normalization{tokenizer, folding}
}
