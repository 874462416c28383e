package scoreboard

import (
	"encoding/json"
	"fmt"
	"slices"
	"strings"

	"phrasepipe/common/eval/metric"
	"phrasepipe/common/eval/testset"
)

// textCheck watches translations for signs that they are not the plain sentences which
// the metrics expect.
type textCheck struct {
	lines, tokenized, objects int
	tabs                      testset.TabCheck
}

func (c *textCheck) add(line string) {
	c.lines++
	c.tabs.Add(line)
	// Only a period proves tokenizing, since French puts a space before the other marks.
	if strings.HasSuffix(strings.TrimRight(line, " "), " .") {
		c.tokenized++
	}
	if strings.HasPrefix(line, `{"`) && json.Valid([]byte(line)) {
		c.objects++
	}
}

// Doubts are the warnings about a system: those from reading it, and any about its text.
func (t *TestSet) Doubts(system System) []string {
	var check textCheck
	for _, line := range system.Lines {
		check.add(line)
	}
	return slices.Concat(system.Warnings, t.doubts(system.Name, check))
}

func (t *TestSet) doubts(name string, c textCheck) (warnings []string) {
	if 4*c.tokenized > c.lines && slices.ContainsFunc(t.Metrics, metric.Reportable.SplitsPunctuation) {
		warnings = append(warnings, fmt.Sprintf(`%s looks tokenized (%d of %d lines end in " .") and was tokenized again; detokenize it, or pass --tokenize none`,
			name, c.tokenized, c.lines))
	}
	if c.tabs.Suspicious() {
		warnings = append(warnings, fmt.Sprintf("%s has tabs in %d of %d lines, and each whole line was scored; choose the translation with --column", name, c.tabs.Tabbed, c.lines))
	}
	if 2*c.objects > c.lines {
		warnings = append(warnings, fmt.Sprintf("%s holds JSON, and it was scored as text; if the translation is one field, take it out with jq -r", name))
	}
	return warnings
}
