package mosesini

import "slices"

// Moses's short names for settings.
var fullNames = map[string]string{
	"i": "input-file", "v": "verbose", "th": "threads", "fd": "factor-delimiter", "wf": "weight-file",
	"s": "stack", "sd": "stack-diversity", "b": "beam-threshold", "edt": "early-discarding-threshold",
	"tot": "translation-option-threshold", "dd": "disable-discarding", "da": "phrase-drop-allowed",
	"dl": "distortion-limit", "mp": "monotone-at-punctuation", "edc": "early-distortion-cost",
	"cbp": "cube-pruning-pop-limit", "cbd": "cube-pruning-diversity", "cbls": "cube-pruning-lazy-scoring",
	"cbds": "cube-pruning-deterministic-search", "dpb": "decoding-graph-backoff",
	"mbr": "minimum-bayes-risk", "lmbr": "lminimum-bayes-risk", "con": "consensus-decoding",
	"du": "drop-unknown", "mu": "mark-unknown", "xi": "xml-input", "xb": "xml-brackets", "t": "report-segmentation",
	"tm": "weight-t", "lm": "weight-l", "d": "weight-d", "w": "weight-w", "u": "weight-u", "I": "weight-i", "ttl": "ttable-limit",
}

// FullName is the long name of a setting.
func FullName(name string) string {
	if full, ok := fullNames[name]; ok {
		return full
	}
	return name
}

// useFullNames renames the sections that have short names. Where a file has both
// names, as mert-moses.pl leaves it, the later section wins.
func (c *Config) useFullNames() {
	sections := c.Sections
	c.Sections = nil
	for _, section := range sections {
		section.Name = FullName(section.Name)
		c.Remove(section.Name)
		c.Sections = append(c.Sections, section)
	}
}

// modernize moves all features and weights into [feature] and [weight].
func (c *Config) modernize() error {
	if added := c.Section("feature-add"); added != nil {
		values := added.Values
		features := c.ensure("feature", added.Place)
		features.Values = append(features.Values, values...)
	}
	if added := c.Section("weight-add"); added != nil {
		values := added.Values
		weights := c.ensure("weight", added.Place)
		weights.Values = slices.Concat(values, weights.Values)
	}
	c.Remove("feature-add")
	c.Remove("weight-add")
	if c.Section("ttable-file") == nil {
		return nil
	}
	return c.convertOldStyle()
}
