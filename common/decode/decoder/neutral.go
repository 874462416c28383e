package decoder

import (
	"slices"
	"strings"

	"phrasepipe/common/format/mosesini"
	"phrasepipe/common/sys/number"
)

// harmless settings of Moses change no result. k-best lists are exact, the search
// is always deterministic, and there is one factor to report.
var harmless = []string{
	"threads", "verbose", "description", "n-best-factor", "cube-pruning-deterministic-search",
	"minphr-memory", "minlexr-memory", "no-cache", "use-persistent-cache", "persistent-cache-size", "clean-lm-cache",
	"report-all-factors", "report-all-factors-in-n-best", "lmodel-dub",
}

// neutralValues are accepted for settings of Moses that we lack, because with
// these values Moses does what we do.
var neutralValues = map[string][]string{
	"cube-pruning-diversity": {"0"}, "stack-diversity": {"0"}, "early-discarding-threshold": {"0"},
	"translation-option-threshold": {"0"}, "time-out": {"0"}, "segment-time-out": {"0"}, "sort-word-alignment": {"0"},
	"max-trans-opt-per-coverage": {"0", "5000"}, "max-partial-trans-opt": {"0", "10000"}, "rule-limit": {"0", "5000"},
	"cube-pruning-lazy-scoring": {"false"}, "early-distortion-cost": {"false"}, "phrase-drop-allowed": {"false"},
	"disable-discarding": {"false"}, "always-create-direct-transopt": {"false"}, "lmodel-oov-feature": {"false"},
	"labeled-n-best-list": {"true"}, "n-best-trees": {"false"}, "recover-input-path": {"false"},
	"lminimum-bayes-risk": {"false"}, "consensus-decoding": {"false"},
}

// readNeutral accepts a setting that changes no result, and refuses any other.
func (r *sectionReader) readNeutral(name string) {
	allowed := neutralValues[name]
	switch {
	case slices.Contains(harmless, name):
	case allowed != nil && slices.ContainsFunc(allowed, r.equals):
	case name == "lminimum-bayes-risk" || name == "consensus-decoding":
		r.err = r.Place.Errorf("the setting %s is not supported; use minimum-bayes-risk, or decode-kbest --mbr, which works on the whole graph", name)
	case allowed != nil:
		r.err = r.Place.Errorf("the setting %s is supported only as %s; remove it", name, strings.Join(allowed, " or "))
	default:
		r.err = r.Place.Errorf("the setting %s is not supported; remove it", name)
	}
}

// equals compares the section's value with a number or a truth value, however it is spelt.
func (r *sectionReader) equals(neutral string) bool {
	given := strings.Join(r.fields(), " ")
	if want, err := number.Float([]byte(neutral)); err == nil {
		value, err := number.Float([]byte(given))
		return err == nil && value == want
	}
	value, ok := mosesini.ParseBool(given)
	return given == "" && neutral == "true" || ok && value == (neutral == "true")
}
