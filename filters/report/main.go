// Command report compares translations on one HTML page.
package main

import (
	"slices"

	"phrasepipe/common/eval/metric"
	"phrasepipe/common/eval/report"
	"phrasepipe/common/eval/scoreboard"
	"phrasepipe/common/sys/cli"
	"phrasepipe/common/sys/stream"
	"phrasepipe/common/text/segment/japanese"
)

type command struct {
	References       []string       `arg:"" name:"ref" help:"Reference files, as for bleu."`
	System           []string       `short:"i" sep:"none" default:"-" placeholder:"FILE" help:"Translations or k-best lists (default: standard input). Repeat it to compare systems with the first."`
	Name             []string       `sep:"none" placeholder:"NAME" help:"What to call each system, in order (default: its file)."`
	Source           string         `placeholder:"FILE" help:"The source sentences (default: those in the lists)."`
	TrainingText     string         `placeholder:"FILE" help:"The source side of the training corpus, to tell which words are unknown."`
	Tuning           []string       `sep:"none" placeholder:"FILE" help:"A log.tsv of pipelines/tune, for a curve. Repeatable."`
	Title            string         `default:"Translation report" placeholder:"TEXT" help:"The page's title."`
	Examples         uint16         `default:"10" placeholder:"N" help:"Sentences and n-grams to list (default 10)."`
	Seed             uint64         `default:"12345" placeholder:"N" help:"Seed of the resampling."`
	Metric           []string       `short:"m" default:"bleu,chrf,ter" placeholder:"NAME" help:"Metrics of bleu to show; the first ranks the sentences (default bleu,chrf,ter)."`
	Column           stream.Columns `placeholder:"N" help:"The translations are in this tab-separated column, counted from 1."`
	scoreboard.Flags `embed:""`
}

func (c *command) Run(env *cli.Env) (err error) {
	inputs := slices.Concat(c.References, c.System, c.Tuning, []string{c.Source, c.TrainingText})
	if err := cli.CheckStdinOnce(inputs); err != nil {
		return err
	}
	if len(c.Name) > len(c.System) || len(c.Metric) == 0 {
		return cli.Usagef("give a --metric, and at most one --name for each --system")
	}
	if err := (cli.ColumnFlag{Column: c.Column}).Need(1); err != nil {
		return err
	}
	c.Scoring.JapaneseWords = japanese.Words
	metrics, err := c.NewMetrics(c.Metric)
	if err != nil {
		return cli.AsUsage(err)
	}
	r := report.Report{Title: c.Title, Examples: int(c.Examples), Bootstrap: metric.Bootstrap{Resamples: 1000, Seed: c.Seed, Threads: env.Threads}}
	if r.Set, err = c.Open(env.Open, c.References, metrics, env.Threads); err != nil {
		return err
	}
	if err := c.readExtras(env, &r); err != nil {
		return err
	}
	for i := range c.System {
		if err := c.readSystem(env, &r, i); err != nil {
			return err
		}
	}
	if err := r.Narrow(); err != nil {
		return err
	}
	warnings := r.Set.Warnings
	for _, system := range r.Systems {
		warnings = append(warnings, r.Set.Doubts(system.System)...)
	}
	for _, warning := range warnings {
		env.Warnf("%s", warning)
	}
	return r.Write(env.Out)
}

func (c *command) readSystem(env *cli.Env, r *report.Report, i int) error {
	in, err := env.Open(c.System[i])
	if err != nil {
		return err
	}
	defer in.Close()
	c.Column.Only(in)
	if i < len(c.Name) {
		return r.AddSystem(in, c.Name[i])
	}
	return r.AddSystem(in, "")
}

func (c *command) readExtras(env *cli.Env, r *report.Report) (err error) {
	for i, path := range c.Tuning {
		curve, err := cli.Read(env, path, report.ReadCurve)
		if err != nil {
			return err
		}
		if len(c.Tuning) <= len(c.Name) {
			curve.Name = c.Name[i]
		}
		r.Curves = append(r.Curves, curve)
	}
	if c.TrainingText != "" {
		if r.Known, err = cli.Read(env, c.TrainingText, report.ReadVocabulary); err != nil {
			return err
		}
	}
	if c.Source == "" {
		return nil
	}
	if r.Sources, err = cli.Read(env, c.Source, metric.ReadLines); err != nil {
		return err
	}
	return r.Set.CheckCount(c.Source, len(r.Sources))
}

func main() {
	cli.Main(cli.Program{
		Name:    "report",
		Summary: "Write one self-contained HTML page about one or several systems' translations.",
		Details: `It shows scores with intervals and significance, tuning curves, the score by
sentence length, the n-grams most often missed, unknown words, and the sentences
that differ most. K-best lists bring their sources and alignment grids.`,
		Examples: []string{
			"report --tokenize none test.tok.en --training-text train.tok.de < test.kbest > report.html",
			"mbr < test.kbest > mbr.kbest",
			"report --tokenize none test.tok.en --system test.kbest --name decoder --system mbr.kbest --name MBR > report.html",
		},
	}, &command{})
}
