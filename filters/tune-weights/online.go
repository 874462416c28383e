package main

import (
	"errors"

	"phrasepipe/common/decode/decoder"
	"phrasepipe/common/eval/metric"
	"phrasepipe/common/learn/onlinemira"
	"phrasepipe/common/sys/cli"
)

type trainOnline struct {
	decoder.Flags
	Reference []string `short:"r" required:"" sep:"none" placeholder:"FILE" help:"References, one a line. Repeat the flag for more alternatives."`

	destination
	Training onlinemira.Options `embed:"" group:"Training"`
	Scoring  metric.Flags       `embed:"" group:"Metric"`
}

func (t *trainOnline) Validate() error {
	if o := t.Training; o.Epochs < 1 || o.K < 1 || o.Oracles < 1 || !(o.C > 0 && o.C < 1e6) {
		return errors.New("--epochs, -k and --oracles must be at least 1, and --c above 0")
	}
	return nil
}

func (t *trainOnline) Run(env *cli.Env) error {
	m, err := t.Scoring.New()
	if err != nil {
		return cli.Usagef("%w", err)
	}
	references, err := metric.ReadReferences(env.Open, t.Reference)
	if err != nil {
		return err
	}
	data, err := onlinemira.ReadData(env.Stdin(), references, t.Reference[0])
	if err != nil {
		return err
	}
	config, err := t.LoadConfig()
	if err != nil {
		return err
	}
	weights, err := onlinemira.Train(config, data, m, t.Training, env.Threads)
	if err != nil {
		return err
	}
	return t.write(env, config, weights)
}
