// Command select-pairs picks the part of a corpus that resembles a task.
package main

import (
	"cmp"
	"fmt"
	"math"
	"strings"

	"phrasepipe/common/format/corpus"
	"phrasepipe/common/lm/estimate"
	"phrasepipe/common/pairs/selection"
	"phrasepipe/common/sys/cli"
	"phrasepipe/common/sys/number"
	"phrasepipe/common/sys/spill"
)

type command struct {
	Task   string `required:"" placeholder:"FILE" help:"Text like that to be translated, in the source language."`
	Method string `enum:"precision,cross-entropy" default:"precision" placeholder:"precision|cross-entropy" help:"Take the nearest pairs of each task sentence (default), or those that a language model of the task prefers."`
	Order  *int   `placeholder:"N" help:"Length of the longest n-grams, 1 to 9 (default 4; for cross-entropy, 3)."`
	Text   bool   `help:"The input is text in one language, not pairs."`
	Raw    bool   `help:"The corpus and the task are not tokenized: find their words, in any script and any case."`
	cli.ColumnFlag
	TempDir spill.Dir `placeholder:"DIR" help:"Where to keep a copy of the input (default: $$TMPDIR or /tmp)."`

	PerSentence *int `group:"Precision" placeholder:"N" help:"Pairs to take for each task sentence (default 100)."`
	Repeats     bool `group:"Precision" help:"Write a pair once for each task sentence that took it, as the paper does."`

	TaskTarget string  `group:"Cross-entropy" placeholder:"FILE" help:"Task text in the target language, to judge that side too."`
	Keep       *amount `group:"Cross-entropy" xor:"result" placeholder:"N|P%" help:"How many of the best pairs to take (default: all that score below 0)."`
	Scores     bool    `group:"Cross-entropy" xor:"result" help:"Drop nothing, and add the score as a last column. Lower is closer to the task."`
	Seed       uint64  `group:"Cross-entropy" default:"1" placeholder:"N" help:"Seed for the sample of the corpus (default 1)."`
}

// amount is a number of lines, or a percentage of them.
type amount struct {
	value   float64
	percent bool
}

func (a *amount) UnmarshalText(text []byte) error {
	digits, percent := strings.CutSuffix(string(text), "%")
	value, err := number.Float([]byte(digits))
	if err != nil || value < 0 || percent && value > 100 || !percent && value != math.Trunc(value) {
		return fmt.Errorf("%q is neither a number of lines nor a percentage such as 25%%", text)
	}
	*a = amount{value, percent}
	return nil
}

func (a amount) of(lines int) int {
	if a.percent {
		return int(math.Round(a.value / 100 * float64(lines)))
	}
	return int(min(a.value, float64(lines)))
}

func (c *command) check() error {
	switch precision := c.Method == "precision"; {
	case c.Order != nil && (*c.Order < 1 || *c.Order > estimate.MaxOrder):
		return cli.Usagef("--order must be from 1 to %d", estimate.MaxOrder)
	case precision && (c.TaskTarget != "" || c.Keep != nil || c.Scores):
		return cli.Usagef("--task-target, --keep and --scores need --method cross-entropy")
	case !precision && (c.PerSentence != nil || c.Repeats):
		return cli.Usagef("--per-sentence and --repeats need --method precision")
	case c.PerSentence != nil && *c.PerSentence < 1:
		return cli.Usagef("--per-sentence must be at least 1")
	case c.Text && c.TaskTarget != "":
		return cli.Usagef("--text has no target side for --task-target")
	case c.Task == "-" || c.TaskTarget == "-":
		return cli.Usagef("standard input is the corpus, so the task must be a file")
	}
	return nil
}

func (c *command) Run(env *cli.Env) error {
	if err := c.check(); err != nil {
		return err
	}
	columns := 2
	if c.Text {
		columns = 1
	}
	if err := c.Front(env, env.Stdin(), columns); err != nil {
		return err
	}
	tasks, err := c.readTasks(env)
	if err != nil {
		return err
	}
	lines, err := spill.ReadLines(env.Stdin(), c.TempDir, env.Threads, c.checkLine)
	if err != nil {
		return err
	}
	defer lines.Close()
	if c.Method == "precision" {
		return c.byPrecision(env, lines, tasks[0])
	}
	return c.byCrossEntropy(env, lines, tasks)
}

func (c *command) checkLine(line []byte) error {
	if _, err := corpus.SplitPair(line); err != nil && !c.Text {
		return fmt.Errorf("%w; for text in one language, pass --text", err)
	}
	return nil
}

func (c *command) readTasks(env *cli.Env) (tasks []selection.Task, err error) {
	paths, sides := []string{c.Task}, []selection.Side{selection.Source, selection.Target}
	if c.Text && len(c.Column) > 0 {
		sides[0] = selection.FirstColumn
	} else if c.Text {
		sides[0] = selection.Whole
	}
	if c.TaskTarget != "" {
		paths = append(paths, c.TaskTarget)
	}
	for i, path := range paths {
		in, err := env.Open(path)
		if err != nil {
			return nil, err
		}
		task, err := selection.ReadTask(in, sides[i])
		if in.Close(); err != nil {
			return nil, err
		}
		if c.Raw {
			task = task.OfRawText()
		}
		tasks = append(tasks, task)
	}
	return tasks, nil
}

func (c *command) byPrecision(env *cli.Env, lines *spill.Lines, task selection.Task) error {
	options := selection.PrecisionOptions{Order: *cmp.Or(c.Order, new(4)), PerSentence: 100, Threads: env.Threads}
	if c.PerSentence != nil {
		options.PerSentence = *c.PerSentence
	}
	picks, err := selection.ByPrecision(lines, task, options)
	if err != nil {
		return err
	}
	if !c.Repeats {
		picks = picks.Once()
	}
	return write(env, lines, picks)
}

func (c *command) byCrossEntropy(env *cli.Env, lines *spill.Lines, tasks []selection.Task) error {
	options := selection.EntropyOptions{Order: *cmp.Or(c.Order, new(3)), Seed: c.Seed, Spill: c.TempDir, Threads: env.Threads}
	scores, err := selection.CrossEntropyDifference(lines, tasks, options)
	switch {
	case err != nil:
		return err
	case c.Scores:
		return scores.Write(env.Out, lines, !c.Text)
	case c.Keep != nil:
		return write(env, lines, scores.Lowest(c.Keep.of(lines.Len())))
	}
	return write(env, lines, scores.Below(0))
}

func write(env *cli.Env, lines *spill.Lines, picks selection.Picks) error {
	err := picks.Write(env.Out, lines)
	if kept := picks.Lines(); err == nil && kept < lines.Len() {
		env.Warnf("kept %d of %d lines", kept, lines.Len())
	}
	return err
}

func main() {
	cli.Main(cli.Program{
		Name:    "select-pairs",
		Summary: "Pick from a large corpus the pairs that resemble the text to be translated.",
		Details: "Tokenize and case the corpus and the task alike, or pass --raw. Order and further columns are kept. " +
			"To drop pairs that are not translations, see clean-pairs and classify-pairs.",
		Examples: []string{
			"select-pairs --task test.tok.de --per-sentence 10 < pairs.tsv > adapted.tsv",
			"select-pairs --method cross-entropy --task dev.tok.de --task-target dev.tok.en --keep 25% < pairs.tsv > quarter.tsv",
			"pair-lines train.de train.en | select-pairs --raw --task test.de --per-sentence 10 > adapted.tsv",
			"select-pairs --method cross-entropy --text --task dev.tok.en --scores < train.tok.en > scored.tsv",
		},
	}, &command{})
}
