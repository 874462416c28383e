// Command tune-weights chooses feature weights from k-best lists.
package main

import (
	"fmt"

	"phrasepipe/common/eval/metric"
	"phrasepipe/common/format/mosesini"
	"phrasepipe/common/learn/tune"
	"phrasepipe/common/sys/cli"
	"phrasepipe/common/sys/stream"
)

type command struct {
	Optimize optimize    `cmd:"" default:"withargs" help:"Tune weights on k-best lists (the default)."`
	Online   trainOnline `cmd:"" help:"Train by MIRA with the decoder in the loop, on the source text from standard input."`
	Average  average     `cmd:"" help:"Average the weights of several configurations of one system."`
}

type destination struct {
	Relocate string `placeholder:"DIR" help:"Rewrite the configuration's relative paths so that it can be saved in DIR."`
}

// write prints config with the new weights, or the weights alone if it is nil.
func (d destination) write(env *cli.Env, config *mosesini.Config, weights []mosesini.Weight) error {
	if config == nil {
		for _, weight := range weights {
			_, _ = fmt.Fprintln(env.Out, weight) // the error sticks until Commit
		}
		return nil
	}
	if d.Relocate != "" {
		if err := config.Relocate(d.Relocate); err != nil {
			return err
		}
	}
	config.SetWeights(weights)
	return config.Write(env.Out)
}

type optimize struct {
	Lists     []string `arg:"" optional:"" default:"-" help:"Files of k-best lists, oldest first (default: standard input)."`
	Reference []string `short:"r" required:"" sep:"none" placeholder:"FILE" help:"References, one a line. Repeat the flag for more alternatives."`
	Config    string   `short:"f" placeholder:"FILE" help:"The moses.ini to start from and print with new weights. Without it, only weights are printed."`
	Fixed     []string `placeholder:"NAME" help:"Features that keep their weights, besides those with tuneable=false."`
	Report    string   `placeholder:"FILE" help:"Write the scores before and after, and how much changed, as TSV."`

	destination
	Tuning  tune.Options `embed:"" group:"Tuner"`
	Scoring metric.Flags `embed:"" group:"Metric"`
}

func (o *optimize) Validate() error { return o.Tuning.Validate() }

func (o *optimize) Run(env *cli.Env) (err error) {
	var config *mosesini.Config
	if o.Config != "" {
		if config, err = mosesini.Load(o.Config); err != nil {
			return err
		}
	}
	weights, err := tune.NewWeights(config, o.Fixed)
	if err != nil {
		return err
	}
	pool, err := o.readPool(env, weights)
	if err != nil {
		return err
	}
	report, err := pool.Tune(o.Tuning)
	if err != nil {
		return err
	}
	if report.Tuned == 0 {
		env.Warnf("no tuneable feature tells the candidates of any sentence apart, so nothing was learned; decode with -k 100")
	} else if report.Held > 0 {
		env.Warnf("MERT left %d sparse weights as they were; the other tuners train them", report.Held)
	}
	if o.Report != "" {
		if err := stream.WriteFile(o.Report, func(w *stream.Writer) error { return report.Write(w) }); err != nil {
			return err
		}
	}
	return o.write(env, config, weights.List())
}

func (o *optimize) readPool(env *cli.Env, weights *tune.Weights) (*tune.Pool, error) {
	m, err := newMetric(env, o.Scoring)
	if err != nil {
		return nil, err
	}
	references, err := metric.ReadReferences(env.Open, o.Reference)
	if err != nil {
		return nil, err
	}
	pool := tune.NewPool(weights, m, references, env.Threads)
	for _, path := range o.Lists {
		in, err := env.Open(path)
		if err != nil {
			return nil, err
		}
		warning, err := pool.Add(in, o.Reference[0])
		if in.Close(); err != nil {
			return nil, err
		} else if warning != "" {
			env.Warnf("%s", warning)
		}
	}
	return pool, nil
}

func newMetric(env *cli.Env, flags metric.Flags) (metric.Metric, error) {
	m, err := flags.New()
	if err != nil {
		return nil, cli.Usagef("%w", err)
	}
	for _, warning := range flags.Unused([]metric.Reportable{m}) {
		env.Warnf("%s", warning)
	}
	return m, nil
}

type average struct {
	Configs []string `arg:"" help:"The moses.ini files. The first gives everything but the weights."`
	destination
}

func (a *average) Run(env *cli.Env) (err error) {
	configs := make([]*mosesini.Config, len(a.Configs))
	for i, path := range a.Configs {
		if configs[i], err = mosesini.Load(path); err != nil {
			return err
		}
	}
	weights, err := tune.Average(configs)
	if err != nil {
		return err
	}
	return a.write(env, configs[0], weights.List())
}

func main() {
	cli.Main(cli.Program{
		Name:    "tune-weights",
		Summary: "Choose feature weights under which the best hypotheses of k-best lists score well.",
		Details: `This is one step of tuning; pipelines/tune alternates it with decoding. Each list
meets the line of the references that its id names. The lists are pooled, and
repeated candidates count once. Moses's n-best form is read too.

min-risk maximizes the expected metric; it is quick, steady and hard to overfit.
mert is Och's exact line search, for dense features only. mira is batch k-best
MIRA, and pro is pairwise ranking. For their flags, see tune-weights optimize --help.`,
		Examples: []string{
			"tune-weights -f moses.ini -r dev.tok.en < dev.kbest > tuned.ini",
			"tune-weights -f moses.ini -r dev.tok.en --tuner mert --metric chrf --seed 2 dev.kbest > mert.ini",
			"tune-weights average tuned.ini mert.ini",
			"tune-weights online -f moses.ini -r dev.tok.en --epochs 2 < dev.tok.de > online.ini",
		},
	}, &command{})
}
