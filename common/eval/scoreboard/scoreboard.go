// Package scoreboard scores files of translations with several metrics at once,
// and lays out the results.
package scoreboard

import (
	"strconv"
	"strings"

	"phrasepipe/common/eval/metric"
	"phrasepipe/common/sys/stream"
)

// TestSet is references, prepared for some metrics.
type TestSet struct {
	Metrics []metric.Reportable
	Threads int

	paths      []string
	references [][]string
	scorers    []metric.Scorer
}

// Open reads the reference files.
func Open(open metric.OpenFunc, paths []string, metrics []metric.Reportable, threads int) (*TestSet, error) {
	references, err := metric.ReadReferences(open, paths)
	if err != nil {
		return nil, err
	}
	set := &TestSet{Metrics: metrics, Threads: threads, paths: paths, references: references}
	for _, m := range metrics {
		set.scorers = append(set.scorers, m.Prepare(references))
	}
	return set, nil
}

// System is one translation of a test set.
type System struct {
	Name  string
	Lines []string
}

// ReadSystem reads plain translations.
func ReadSystem(in *stream.Reader) (System, error) {
	lines, err := metric.ReadLines(in)
	return System{in.Name(), lines}, err
}

// Result is a system's figure by one metric.
type Result struct {
	System string
	Metric metric.Reportable
	Total  metric.Stats
	// Sentences has the statistics of each sentence.
	Sentences []metric.Stats
	metric.Estimate
	// Resampled says that Estimate holds more than the score, and Compared that
	// its p-value means something.
	Resampled, Compared bool
	Signature           string
}

// Score returns results[system][metric], with intervals and p-values against the
// first system unless bootstrap is nil.
func (t *TestSet) Score(systems []System, bootstrap *metric.Bootstrap) ([][]Result, error) {
	results := make([][]Result, len(systems))
	for i, m := range t.Metrics {
		tables := make([][]metric.Stats, len(systems))
		for s, system := range systems {
			err := t.CheckCount(system.Name, len(system.Lines))
			if err != nil {
				return nil, err
			}
			if tables[s], err = metric.ScoreAll(m, t.scorers[i], system.Lines, t.Threads); err != nil {
				return nil, err
			}
			result := newResult(m, metric.Sum(m, tables[s]))
			result.System, result.Signature, result.Sentences = system.Name, t.signature(m, bootstrap), tables[s]
			results[s] = append(results[s], result)
		}
		if bootstrap == nil {
			continue
		}
		estimates, err := bootstrap.Compare(m, tables...)
		if err != nil {
			return nil, err
		}
		for s, estimate := range estimates {
			results[s][i].Estimate, results[s][i].Resampled, results[s][i].Compared = estimate, true, s > 0
		}
	}
	return results, nil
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

func (t *TestSet) signature(m metric.Reportable, bootstrap *metric.Bootstrap) string {
	count := "0"
	for i, alternatives := range t.references {
		if i == 0 {
			count = strconv.Itoa(len(alternatives))
		} else if len(alternatives) != len(t.references[0]) {
			count = "var"
		}
	}
	signature := "nrefs:" + count
	if bootstrap != nil {
		signature += "|bs:" + strconv.Itoa(bootstrap.Resamples) + "|seed:" + strconv.FormatUint(bootstrap.Seed, 10)
	}
	return signature + "|" + m.Signature()
}

// TokenizationCheck watches lines for signs of a tokenizer.
type TokenizationCheck struct{ Lines, Tokenized int }

// CheckTokenization watches all the lines.
func CheckTokenization(lines []string) (check TokenizationCheck) {
	for _, line := range lines {
		check.add(line)
	}
	return check
}

// add looks for a period that has been split off. The other marks prove
// nothing, since French puts a space before them.
func (c *TokenizationCheck) add(line string) {
	c.Lines++
	if strings.HasSuffix(strings.TrimRight(line, " "), " .") {
		c.Tokenized++
	}
}

// Suspicious reports whether enough lines look tokenized to warn of it.
func (c *TokenizationCheck) Suspicious() bool { return c.Tokenized > 0 && 4*c.Tokenized > c.Lines }
