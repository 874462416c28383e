package decoder

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"phrasepipe/common/decode/constraint"
	"phrasepipe/common/decode/search"
	"phrasepipe/common/format/mosesini"
	"phrasepipe/common/sys/number"
	"phrasepipe/common/sys/stream"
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

	markUnknown                  bool
	unknownPrefix, unknownSuffix string
}

// Moses's short names for settings.
var aliases = map[string]string{
	"s": "stack", "b": "beam-threshold", "cbp": "cube-pruning-pop-limit", "dl": "distortion-limit",
	"du": "drop-unknown", "v": "verbose", "th": "threads", "xi": "xml-input", "xb": "xml-brackets",
	"mp": "monotone-at-punctuation", "mu": "mark-unknown",
}

// SettingName is the full name of a setting.
func SettingName(name string) string {
	if full, ok := aliases[name]; ok {
		return full
	}
	return name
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
	switch SettingName(r.Name) {
	case "feature", "feature-overwrite", "weight", "weight-file", "weight-overwrite":
	case "threads", "verbose", "n-best-factor": // none can change a result: k-best lists are exact
	case "input-factors", "output-factors":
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
	default:
		r.err = r.Place.Errorf("the setting %s is not supported; remove it", r.Name)
	}
}

// sectionReader reads values and keeps the first error.
type sectionReader struct {
	mosesini.Section
	err error
}

func (r *sectionReader) fail(value mosesini.Value, expected string) {
	if r.err == nil {
		r.err = value.Place.Errorf("[%s] %s is not supported; expected %s", r.Name, stream.Quote(value.Text), expected)
	}
}

func (r *sectionReader) single() string {
	if len(r.Values) != 1 {
		r.err = r.Place.Errorf("[%s] needs one value but has %d", r.Name, len(r.Values))
		return ""
	}
	return r.Values[0].Text
}

func (r *sectionReader) fields() (fields []string) {
	for _, value := range r.Values {
		fields = append(fields, strings.Fields(value.Text)...)
	}
	return fields
}

// word reads one token, or none.
func (r *sectionReader) word() string {
	fields := r.fields()
	if len(fields) > 1 {
		r.fail(r.Values[0], "text without spaces")
	}
	return strings.Join(fields, "")
}

func (r *sectionReader) only(allowed ...string) {
	for _, value := range r.Values {
		if !slices.Contains(allowed, value.Text) {
			r.fail(value, strings.Join(allowed, " or "))
		}
	}
}

// limit reads a whole number. One below least means no limit.
func (r *sectionReader) limit(least int) int {
	value, err := strconv.ParseInt(r.single(), 10, 64)
	if err != nil && r.err == nil {
		r.fail(r.Values[0], "a whole number")
	}
	if value < int64(least) {
		return search.Unlimited
	}
	return int(min(value, search.Unlimited))
}

func (r *sectionReader) number(most float64) float64 {
	value, err := number.Float([]byte(r.single()))
	if r.err == nil && (err != nil || value < 0 || value > most) {
		r.fail(r.Values[0], "a number from 0 to "+strconv.FormatFloat(most, 'f', -1, 64))
	}
	return value
}

func (r *sectionReader) flag() bool {
	if len(r.Values) == 0 {
		return true
	}
	value, ok := mosesini.ParseBool(r.single())
	if !ok {
		r.fail(r.Values[0], "true or false")
	}
	return value
}

func (r *sectionReader) counts() (counts []int) {
	for _, value := range r.Values {
		for _, field := range strings.Fields(value.Text) {
			count, ok := number.Index([]byte(field))
			if !ok {
				r.fail(value, "a whole number")
			}
			counts = append(counts, count)
		}
	}
	return counts
}

// mapping reads "PATH T TABLE" lines. Moses lets the first path be left out.
func (r *sectionReader) mapping() (tables []int) {
	for _, value := range r.Values {
		fields := strings.Fields(value.Text)
		if len(fields) == 2 {
			fields = append([]string{"0"}, fields...)
		}
		table, ok := 0, len(fields) == 3 && fields[0] == strconv.Itoa(len(tables)) && fields[1] == "T"
		if ok {
			table, ok = number.Index([]byte(fields[2]))
		}
		if !ok {
			r.fail(value, `one table for each path, as in "0 T 0" then "1 T 1"`)
		}
		tables = append(tables, table)
	}
	return tables
}
