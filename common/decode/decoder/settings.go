package decoder

import (
	"cmp"
	"math"
	"slices"

	"phrasepipe/common/decode/constraint"
	"phrasepipe/common/decode/search"
	"phrasepipe/common/format/mosesini"
)

// settings is what a configuration says besides its features and weights.
type settings struct {
	search          search.Options
	lattices        bool
	maxPhraseLength int
	// By decoding path: its table, the widest span, and the back-off limit.
	paths, spans, backoffs []int
	posteriorThreshold     float64
	scale                  float64

	// markup is nil where tags are ordinary words.
	markup           *constraint.Markup
	xmlInput         string
	brackets         []string
	punctuationWalls bool

	// mosesInput reads seg tags, factors, and probabilities in lattices.
	mosesInput      bool
	inputFactors    []int
	factorDelimiter string

	// listRisk chooses among so many translations by minimum Bayes risk.
	listRisk      bool
	listRiskSize  int
	listRiskScale float64

	program mosesProgram

	markUnknown                  bool
	unknownPrefix, unknownSuffix string
}

var algorithms = map[string]search.Algorithm{
	"0": search.PhraseStack, "stack": search.PhraseStack,
	"1": search.PhraseCube, "cube": search.PhraseCube,
	"3": search.Chart, "chart": search.Chart,
	"left-to-right": search.LeftToRight,
}

func readSettings(config *mosesini.Config) (*settings, error) {
	s := &settings{
		search: search.Options{
			PopLimit: 1000, StackSize: 200, Beam: float32(-math.Log(1e-5)), SpanMargin: 8, DistortionLimit: search.Unlimited,
		},
		maxPhraseLength: 20,
		scale:           1,
		brackets:        []string{"<", ">"},
		unknownPrefix:   "UNK",
		factorDelimiter: "|",
		listRiskSize:    200,
		listRiskScale:   1,
	}
	for _, section := range config.Sections {
		r := sectionReader{Section: section}
		s.read(&r)
		if r.err != nil {
			return nil, r.err
		}
	}
	return s, s.chooseMarkup(config)
}

var termModes = map[string]constraint.Mode{"exclusive": constraint.Exclusive, "constraint": constraint.Constraint, "inclusive": constraint.Inclusive}

func (s *settings) chooseMarkup(config *mosesini.Config) error {
	if mode, terms := termModes[s.xmlInput]; terms || s.xmlInput == "ignore" {
		s.markup = &constraint.Markup{Mode: mode, IgnoreTerms: !terms, Open: s.brackets[0], Close: s.brackets[1]}
	}
	if s.lattices && (s.markup != nil || s.punctuationWalls) {
		return mosesini.Place{File: config.Path}.Errorf("xml-input and monotone-at-punctuation apply to sentences, not to lattices; remove them")
	}
	return nil
}

func (s *settings) read(r *sectionReader) {
	switch name := mosesini.FullName(r.Name); name {
	case "feature", "feature-overwrite", "weight", "weight-file", "weight-overwrite":
	case "input-factors":
		if s.inputFactors = r.counts(); len(r.Values) > 0 && !slices.Contains(s.inputFactors, 0) {
			r.fail(r.Values[0], "0 among the factors")
		}
	case "moses-input":
		s.mosesInput = r.flag()
	case "factor-delimiter":
		s.factorDelimiter = cmp.Or(r.word(), "none")
	case "output-factors":
		r.only("0")
	case "non-terminals":
		r.only("X")
	case "search-algorithm":
		r.only("0", "stack", "1", "cube", "3", "chart", "left-to-right")
		s.search.Algorithm = algorithms[r.single()]
	case "inputtype":
		r.only("0", "2", "3")
		s.lattices = r.single() == "2"
	case "mapping":
		s.paths = r.mapping()
	case "max-chart-span":
		s.spans = r.counts()
	case "decoding-graph-backoff":
		s.backoffs = r.counts()
	case "max-phrase-length":
		s.maxPhraseLength = r.limit(1)
	case "cube-pruning-pop-limit":
		s.search.PopLimit = r.limit(1)
	case "stack":
		s.search.StackSize = r.limit(1)
	case "distortion-limit":
		s.search.DistortionLimit = r.limit(0)
	case "beam-threshold":
		s.search.Beam = float32(-math.Log(r.number(1)))
	case "span-margin":
		s.search.SpanMargin = float32(r.number(1000))
	case "list-margin":
		s.search.ListMargin = float32(r.number(1000))
	case "posterior-threshold":
		s.posteriorThreshold = r.number(1)
	case "posterior-scale":
		s.scale = r.number(1e6)
	case "itg-constraint":
		s.search.ITG = r.flag()
	case "drop-unknown":
		s.search.DropUnknown = r.flag()
	case "xml-input":
		r.only("exclusive", "constraint", "inclusive", "ignore", "pass-through")
		s.xmlInput = r.single()
	case "xml-brackets":
		if s.brackets = r.fields(); len(s.brackets) != 2 {
			r.err = r.Place.Errorf("[%s] needs an opening and a closing bracket, as in {{ }}", r.Name)
		}
	case "monotone-at-punctuation":
		s.punctuationWalls = r.flag()
	case "mark-unknown":
		s.markUnknown = r.flag()
	case "unknown-word-prefix":
		s.unknownPrefix = r.word()
	case "unknown-word-suffix":
		s.unknownSuffix = r.word()
	case "minimum-bayes-risk":
		s.listRisk = r.flag()
	case "mbr-size":
		s.listRiskSize = max(1, r.count())
	case "mbr-scale":
		s.listRiskScale = r.number(1e6)
	default:
		if !s.program.read(name, r) {
			r.readNeutral(name)
		}
	}
}
