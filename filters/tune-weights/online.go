package main

import (
	"errors"
	"fmt"
	"io"

	"phrasepipe/common/decode/decoder"
	"phrasepipe/common/eval/metric"
	"phrasepipe/common/learn/onlinemira"
	"phrasepipe/common/sys/cli"
	"phrasepipe/common/sys/stream"
)

type trainOnline struct {
	decoder.Flags
	cli.ColumnFlag
	Reference []string `short:"r" required:"" sep:"none" placeholder:"FILE" help:"References, one a line. Repeat the flag for more alternatives."`
	Report    string   `placeholder:"FILE" help:"Write each epoch's held-out score, as TSV."`

	destination
	Training onlinemira.Options `embed:"" group:"Training"`
	Scoring  metric.Flags       `embed:"" group:"Metric"`
}

func (t *trainOnline) Validate() error {
	if o := t.Training; o.Epochs < 1 || o.K < 1 || o.Oracles < 1 || !(o.C > 0 && o.C < 1e6) {
		return errors.New("--epochs, -k and --oracles must be at least 1, and --c above 0")
	}
	if share := t.Training.HeldOut; !(share >= 0 && share <= 0.5) {
		return errors.New("--held-out must be between 0 and 0.5")
	}
	return nil
}

func (t *trainOnline) Run(env *cli.Env) error {
	m, err := newMetric(env, t.Scoring)
	if err != nil {
		return err
	}
	references, err := metric.ReadReferences(env.Open, t.Reference)
	if err != nil {
		return err
	}
	in := env.Stdin()
	if err := t.Only(in, 1); err != nil {
		return err
	}
	data, err := onlinemira.ReadData(in, references, t.Reference[0])
	if err != nil {
		return err
	}
	config, err := t.LoadConfig()
	if err != nil {
		return err
	}
	log := "epoch\theld-out\n"
	t.Training.Progress = func(epoch int, score float64) { log += fmt.Sprintf("%d\t%.4f\n", epoch, score) }
	weights, err := onlinemira.Train(config, data, m, t.Training, env.Threads)
	if err != nil {
		return err
	}
	if t.Report != "" {
		err := stream.WriteFile(t.Report, func(w *stream.Writer) error {
			_, err := io.WriteString(w, log)
			return err
		})
		if err != nil {
			return err
		}
	}
	return t.write(env, config, weights)
}
