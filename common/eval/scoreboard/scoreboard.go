// Package scoreboard scores files of translations with several metrics at once,
// and lays out the results.
package scoreboard

import (
	"strconv"
	"strings"

	"phrasepipe/common/eval/metric"
)

// TestSet is references, prepared for some metrics. Flags.Open makes one.
type TestSet struct {
	Metrics []metric.Reportable
	Threads int
	// Warnings are about the references and the options.
	Warnings []string

	paths, translators      []string
	references              [][]string
	referencesLookLikeLists bool
	scorers                 []metric.Scorer
	kept                    []int // the sentences that Narrow left, or nil for all
}

func (t *TestSet) setReferences(references [][]string) {
	t.references, t.scorers = references, nil
	for _, m := range t.Metrics {
		t.scorers = append(t.scorers, m.Prepare(references))
	}
}

// Tests are the tests of significance to run. Either may be nil.
type Tests struct {
	// Bootstrap gives intervals, and p-values unless Randomization does.
	Bootstrap     *metric.Bootstrap
	Randomization *metric.Randomization
}

// Result is a system's figure by one metric.
type Result struct {
	System string
	Metric metric.Reportable
	Total  metric.Stats
	// Sentences has the statistics of each sentence.
	Sentences []metric.Stats
	metric.Estimate
	// Resampled says that Estimate holds an interval, and Compared that it holds a p-value.
	Resampled, Compared bool
	Signature           string
}

// Score returns results[system][metric]. The p-values compare with the first system.
func (t *TestSet) Score(systems []System, tests Tests) ([][]Result, error) {
	results := make([][]Result, len(systems))
	for i, m := range t.Metrics {
		column := make([]Result, len(systems))
		for s, system := range systems {
			table, err := metric.ScoreAll(m, t.scorers[i], system.Lines, t.Threads)
			if err != nil {
				return nil, err
			}
			column[s] = newResult(m, metric.Sum(m, table))
			column[s].System, column[s].Signature, column[s].Sentences = system.Name, t.signature(m, tests), table
		}
		if err := tests.run(m, column); err != nil {
			return nil, err
		}
		for s, result := range column {
			results[s] = append(results[s], result)
		}
	}
	return results, nil
}

// run adds intervals and p-values to the systems' results by one metric.
func (tests Tests) run(m metric.Metric, results []Result) (err error) {
	var tables [][]metric.Stats
	for _, result := range results {
		tables = append(tables, result.Sentences)
	}
	if tests.Bootstrap != nil {
		estimates, err := tests.Bootstrap.Compare(m, tables...)
		if err != nil {
			return err
		}
		for s, estimate := range estimates {
			results[s].Estimate, results[s].Resampled, results[s].Compared = estimate, true, s > 0
		}
	}
	for s := 1; s < len(results) && tests.Randomization != nil && err == nil; s++ {
		results[s].Compared = true
		results[s].P, err = tests.Randomization.P(m, tables[0], tables[s])
	}
	return err
}

func newResult(m metric.Reportable, total metric.Stats) Result {
	return Result{Metric: m, Total: total, Estimate: metric.Estimate{Score: m.Score(total)}}
}

// References is references[sentence][alternative].
func (t *TestSet) References() [][]string { return t.references }

// CheckCount refuses a file that has not one line for each sentence.
func (t *TestSet) CheckCount(name string, count int) error {
	return metric.CheckCount(name, count, t.paths, t.references)
}

func (t *TestSet) signature(m metric.Reportable, tests Tests) string {
	count := "0"
	for i, alternatives := range t.references {
		if i == 0 {
			count = strconv.Itoa(len(alternatives))
		} else if len(alternatives) != len(t.references[0]) {
			count = "var"
		}
	}
	signature := "nrefs:" + count
	var seed string
	if b := tests.Bootstrap; b != nil {
		signature, seed = signature+"|bs:"+strconv.Itoa(b.Resamples), "|seed:"+strconv.FormatUint(b.Seed, 10)
	}
	if r := tests.Randomization; r != nil {
		signature, seed = signature+"|ar:"+strconv.Itoa(r.Trials), "|seed:"+strconv.FormatUint(r.Seed, 10)
	}
	if signature += seed + "|" + m.Signature(); len(t.translators) > 0 {
		signature += "|translators:" + strings.Join(t.translators, ",")
	}
	return signature
}
