// Command bleu scores translations against references.
package main

import (
	"cmp"
	"slices"

	"phrasepipe/common/eval/metric"
	"phrasepipe/common/eval/scoreboard"
	"phrasepipe/common/sys/cli"
	"phrasepipe/common/sys/stream"
	"phrasepipe/common/text/segment/japanese"
)

const (
	maxDigits    = 15
	maxResamples = 1_000_000
)

type command struct {
	References       []string       `arg:"" name:"ref" help:"Reference files: plain text, or the SGML or XML of IWSLT and WMT."`
	Metric           []string       `short:"m" default:"bleu" placeholder:"NAME" help:"One or more of bleu (default), chrf, chrf++, ter, nist, wer, per and meteor."`
	Column           stream.Columns `placeholder:"N" help:"The translations are in this tab-separated column, counted from 1."`
	Bytes            bool           `help:"Compare bytes as they are, in any encoding, as multi-bleu.perl does. It implies --tokenize ascii."`
	scoreboard.Flags `embed:""`

	ScoreOnly bool   `short:"b" help:"Print only the score; with several metrics, a column for each."`
	Format    string `default:"text" enum:"text,json,moses" placeholder:"NAME" help:"text (default), json, or moses for the score and line of multi-bleu.perl."`
	Digits    int    `default:"-1" placeholder:"N" help:"Decimals (default 2; 4 for NIST and in JSON)."`

	Sentence   bool `xor:"mode,whole,interval" help:"Score each line by itself."`
	Oracle     bool `xor:"mode" help:"Read k-best lists, and score the best choice from them by the first metric."`
	OracleText bool `xor:"mode" help:"As --oracle, but print the chosen hypotheses."`

	System     []string `short:"i" sep:"none" xor:"whole" placeholder:"FILE" help:"Score FILE instead of standard input. Repeat it to compare systems with the first."`
	Name       []string `sep:"none" placeholder:"NAME" help:"What to call each system, in order (default: its file)."`
	Confidence bool     `xor:"interval" help:"Give a 95% bootstrap interval, as the bootstrap of a comparison does."`
	Resamples  int      `default:"1000" aliases:"confidence-n,paired-bs-n" placeholder:"N" help:"Bootstrap resamples (default 1000)."`
	PairedBS   bool     `name:"paired-bs" xor:"test" help:"Compare systems by the paired bootstrap, which is the default."`
	PairedAR   bool     `name:"paired-ar" xor:"test" help:"Compare systems by approximate randomization instead."`
	PairedARN  int      `name:"paired-ar-n" default:"10000" placeholder:"N" help:"Trials of approximate randomization (default 10000)."`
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
	set, err := c.Open(c.opener(env), c.References, metrics, env.Threads)
	if err != nil {
		return err
	}
	layout := scoreboard.Layout{Format: c.Format, ScoreOnly: c.ScoreOnly, Digits: c.Digits, Version: cli.Version}
	var doubts []string
	if c.Sentence {
		doubts, err = set.Sentences(c.translations(env.Stdin()), env.Out, layout)
	} else {
		doubts, err = c.scoreSystems(env, set, layout)
	}
	if err != nil {
		return err
	}
	if len(c.Name) > len(c.inputs()) {
		doubts = append(doubts, "there are more --name flags than systems, and the last were not used")
	}
	for _, warning := range slices.Concat(set.Warnings, doubts) {
		env.Warnf("%s", warning)
	}
	return nil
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
	case c.PairedARN < 1 || c.PairedARN > maxResamples:
		return cli.Usagef("--paired-ar-n must be between 1 and %d", maxResamples)
	case (c.PairedAR || c.PairedBS) && len(c.System) < 2:
		return cli.Usagef("a paired test needs two systems or more; give each with --system")
	case c.Bytes && cmp.Or(c.Scoring.Tokenize, "ascii") != "ascii":
		return cli.Usagef("--bytes goes only with --tokenize ascii")
	}
	return cli.ColumnFlag{Column: c.Column}.Need(1)
}

func (c *command) inputs() []string {
	if len(c.System) == 0 {
		return []string{"-"}
	}
	return c.System
}

func (c *command) metrics() ([]metric.Reportable, error) {
	options := &c.Scoring
	options.EffectiveOrder, options.JapaneseWords = c.Sentence, japanese.Words
	if c.Format == "moses" {
		options.Smooth, options.EffectiveOrder, options.PlainSigma = "none", false, true
	}
	if c.Format == "moses" || c.Bytes {
		options.Tokenize = cmp.Or(options.Tokenize, "ascii")
	}
	metrics, err := c.NewMetrics(c.Metric)
	return metrics, cli.AsUsage(err)
}

func (c *command) opener(env *cli.Env) metric.OpenFunc {
	return func(path string) (*stream.Reader, error) {
		in, err := env.Open(path)
		if err == nil && c.Bytes {
			in.Keep = stream.KeepOddBytes
		}
		return in, err
	}
}

func (c *command) translations(in *stream.Reader) *stream.Reader {
	if c.Column.Only(in); c.Bytes {
		in.Keep = stream.KeepOddBytes
	}
	return in
}

func (c *command) scoreSystems(env *cli.Env, set *scoreboard.TestSet, layout scoreboard.Layout) (doubts []string, err error) {
	systems, err := c.readSystems(env, set)
	if err != nil {
		return nil, err
	}
	if c.OracleText {
		for _, system := range systems {
			for _, line := range system.Lines {
				_, _ = env.Out.WriteString(line + "\n") // the error sticks until Commit
			}
			doubts = append(doubts, system.Warnings...)
		}
		return doubts, nil
	}
	results, err := set.Score(systems, c.tests(env.Threads))
	if err != nil {
		return nil, err
	}
	for _, system := range systems {
		doubts = append(doubts, set.Doubts(system)...)
	}
	_, err = env.Out.Write(layout.Append(nil, results))
	return doubts, err
}

func (c *command) tests(threads int) (tests scoreboard.Tests) {
	if c.ScoreOnly {
		return tests
	}
	if c.PairedAR {
		tests.Randomization = &metric.Randomization{Trials: c.PairedARN, Seed: c.Seed, Threads: threads}
	}
	if c.Confidence || len(c.System) > 1 && !c.PairedAR {
		tests.Bootstrap = &metric.Bootstrap{Resamples: c.Resamples, Seed: c.Seed, Threads: threads}
	}
	return tests
}

func (c *command) readSystems(env *cli.Env, set *scoreboard.TestSet) (systems []scoreboard.System, err error) {
	systems = make([]scoreboard.System, len(c.inputs()))
	var each []*scoreboard.System
	for i, path := range c.inputs() {
		systems[i], err = cli.Read(env, path, func(in *stream.Reader) (scoreboard.System, error) {
			if c.Oracle || c.OracleText {
				return set.Oracle(c.translations(in))
			}
			return set.ReadSystem(c.translations(in), nil)
		})
		if err != nil {
			return nil, err
		}
		if each = append(each, &systems[i]); i < len(c.Name) {
			systems[i].Name = c.Name[i]
		}
	}
	return systems, set.Narrow(each...)
}

func main() {
	cli.Main(cli.Program{
		Name:    "bleu",
		Summary: "Score translations: BLEU, chrF, TER, NIST, mWER, mPER or METEOR.",
		Details: `Give ordinary, untokenized sentences. BLEU, chrF and TER then agree with
sacreBLEU, and NIST with mteval-v13a.pl -c. The default tokenizer is 13a, except
for chrF and TER, which have none. Of k-best lists, the first hypotheses are
scored, each against the line of the references that the list's id names.`,
		Examples: []string{
			"mbr < test.kbest | bleu --tokenize none test.tok.en",
			"best < test.kbest | detokenize -l en > output.en",
			"bleu --lowercase --metric bleu,chrf,ter test.en < output.en",
			"bleu --lowercase --sentence test.en < output.en | paste - output.en | sort -n > worst-first.tsv",
			"bleu --tokenize none --oracle test.tok.en < test.kbest",
			"lowercase < test.en > rival.en; bleu test.en --system output.en --system rival.en",
		},
	}, &command{})
}
