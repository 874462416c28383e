// Command bleu scores translations against references.
package main

import (
	"cmp"
	"slices"

	"phrasepipe/common/eval/metric"
	"phrasepipe/common/eval/scoreboard"
	"phrasepipe/common/sys/cli"
)

const (
	maxDigits    = 15
	maxResamples = 1_000_000
)

type command struct {
	References     []string `arg:"" name:"ref" help:"Reference files: plain text, or the SGML or XML of IWSLT and WMT."`
	Metric         []string `short:"m" default:"bleu" placeholder:"NAME" help:"One or more of bleu (default), chrf, chrf++, ter, nist, wer, per and meteor."`
	metric.Options `embed:""`

	ScoreOnly bool   `short:"b" help:"Print only the score; with several metrics, a column for each."`
	Format    string `default:"text" enum:"text,json,moses" placeholder:"NAME" help:"text (default), json, or moses for the score and line of multi-bleu.perl."`
	Digits    int    `default:"-1" placeholder:"N" help:"Decimals (default 2; 4 for NIST and in JSON)."`

	Sentence   bool `xor:"mode,whole,interval" help:"Score each line by itself."`
	Oracle     bool `xor:"mode" help:"Read k-best lists, and score the best choice from them by the first metric."`
	OracleText bool `xor:"mode" help:"As --oracle, but print the chosen hypotheses."`

	System     []string `short:"i" sep:"none" xor:"whole" placeholder:"FILE" help:"Score FILE instead of standard input. Repeat it to compare systems with the first."`
	Name       []string `sep:"none" placeholder:"NAME" help:"What to call each system, in order (default: its file)."`
	Confidence bool     `xor:"interval" help:"Give a 95% bootstrap interval, as a comparison always does."`
	Resamples  int      `default:"1000" placeholder:"N" help:"Bootstrap resamples (default 1000)."`
	Seed       uint64   `default:"12345" placeholder:"N" help:"Seed of the resampling."`
}

func (c *command) Run(env *cli.Env) error {
	if err := c.checkUsage(); err != nil {
		return err
	}
	metrics, err := c.metrics()
	if err != nil {
		return err
	}
	set, err := scoreboard.Open(env.Open, c.References, metrics, env.Threads)
	if err != nil {
		return err
	}
	layout := scoreboard.Layout{Format: c.Format, ScoreOnly: c.ScoreOnly, Digits: c.Digits, Version: cli.Version}
	if c.Sentence {
		check, err := set.Sentences(env.Stdin(), env.Out, layout)
		if err == nil {
			warnIfTokenized(env, set, "stdin", check)
		}
		return err
	}
	return c.scoreSystems(env, set, layout)
}

func (c *command) checkUsage() error {
	if err := cli.CheckStdinOnce(slices.Concat(c.References, c.inputs())); err != nil {
		return err
	}
	switch {
	case len(c.Metric) == 0:
		return cli.Usagef("--metric needs a name")
	case c.Format == "moses" && !slices.Equal(c.Metric, []string{"bleu"}):
		return cli.Usagef("--format moses is for BLEU alone")
	case c.Digits > maxDigits:
		return cli.Usagef("--digits must be at most %d", maxDigits)
	case c.Resamples < 1 || c.Resamples > maxResamples:
		return cli.Usagef("--resamples must be between 1 and %d", maxResamples)
	}
	return nil
}

func (c *command) inputs() []string {
	if len(c.System) == 0 {
		return []string{"-"}
	}
	return c.System
}

func (c *command) metrics() (metrics []metric.Reportable, err error) {
	options := c.Options
	options.Detokenized, options.EffectiveOrder = true, c.Sentence
	if c.Format == "moses" {
		options.Tokenize, options.Smooth, options.EffectiveOrder = cmp.Or(options.Tokenize, "ascii"), "none", false
	}
	metrics, err = metric.NewEach(c.Metric, options)
	return metrics, cli.AsUsage(err)
}

func (c *command) scoreSystems(env *cli.Env, set *scoreboard.TestSet, layout scoreboard.Layout) error {
	var systems []scoreboard.System
	for i, path := range c.inputs() {
		system, err := c.readSystem(env, set, path)
		if err != nil {
			return err
		}
		if i < len(c.Name) {
			system.Name = c.Name[i]
		}
		systems = append(systems, system)
	}
	if c.OracleText {
		for _, system := range systems {
			for _, line := range system.Lines {
				_, _ = env.Out.WriteString(line + "\n") // the error sticks until Commit
			}
		}
		return nil
	}
	var bootstrap *metric.Bootstrap
	if !c.ScoreOnly && (c.Confidence || len(systems) > 1) {
		bootstrap = &metric.Bootstrap{Resamples: c.Resamples, Seed: c.Seed, Threads: env.Threads}
	}
	results, err := set.Score(systems, bootstrap)
	if err != nil {
		return err
	}
	for _, system := range systems {
		warnIfTokenized(env, set, system.Name, scoreboard.CheckTokenization(system.Lines))
	}
	_, err = env.Out.Write(layout.Append(nil, results))
	return err
}

func (c *command) readSystem(env *cli.Env, set *scoreboard.TestSet, path string) (scoreboard.System, error) {
	in, err := env.Open(path)
	if err != nil {
		return scoreboard.System{}, err
	}
	defer in.Close()
	if c.Oracle || c.OracleText {
		return set.Oracle(in)
	}
	return scoreboard.ReadSystem(in)
}

func warnIfTokenized(env *cli.Env, set *scoreboard.TestSet, name string, check scoreboard.TokenizationCheck) {
	if check.Suspicious() && slices.ContainsFunc(set.Metrics, metric.Reportable.SplitsPunctuation) {
		env.Warnf(`%s looks tokenized (%d of %d lines end in " .") and was tokenized again; detokenize it, or pass --tokenize none`,
			name, check.Tokenized, check.Lines)
	}
}

func main() {
	cli.Main(cli.Program{
		Name:    "bleu",
		Summary: "Score translations: BLEU, chrF, TER, NIST, mWER, mPER or METEOR.",
		Details: `Give ordinary, untokenized sentences. BLEU, chrF and TER then agree with
sacreBLEU, and NIST with mteval-v13a.pl -c. The default tokenizer is 13a, except
for chrF and TER, which have none.`,
		Examples: []string{
			"best < test.kbest | bleu --tokenize none test.tok.en",
			"best < test.kbest | detokenize -l en > output.en",
			"bleu --lowercase --metric bleu,chrf,ter test.en < output.en",
			"bleu --lowercase --sentence test.en < output.en | paste - output.en | sort -n > worst-first.tsv",
			"bleu --tokenize none --oracle test.tok.en < test.kbest",
			"lowercase < test.en > rival.en; bleu test.en --system output.en --system rival.en",
		},
	}, &command{})
}
