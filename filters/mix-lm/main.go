// Command mix-lm interpolates language models.
package main

import (
	"math"
	"slices"

	"phrasepipe/common/lm/mix"
	"phrasepipe/common/lm/ngram"
	"phrasepipe/common/sys/cli"
	"phrasepipe/common/sys/number"
	"phrasepipe/common/sys/stream"
)

type command struct {
	Models       []string  `arg:"" name:"model" help:"ARPA files, compiled models or KenLM tries, of any orders and vocabularies."`
	Dev          string    `xor:"weights" required:"" placeholder:"FILE" help:"Fit the weights on this tokenized text (- for standard input)."`
	Weights      []float64 `xor:"weights" required:"" placeholder:"W" help:"Use these weights, one for each model, scaled to sum to 1."`
	PrintWeights bool      `help:"Write the weights, as --weights takes them, instead of the model."`
}

func (c *command) Run(env *cli.Env) (err error) {
	if c.Dev == "" && len(c.Weights) != len(c.Models) {
		return cli.Usagef("--weights has %d values for %d models", len(c.Weights), len(c.Models))
	}
	if slices.ContainsFunc(c.Weights, func(w float64) bool { return !(w > 0 && w < math.MaxFloat32) }) {
		return cli.Usagef("each weight must be a number above 0")
	}
	models := make([]*ngram.Model, len(c.Models))
	for i, path := range c.Models {
		if models[i], err = open(env, path); err != nil {
			return err
		}
	}
	mixture := mix.New(models)
	weights, err := c.chooseWeights(env, mixture)
	if err != nil {
		return err
	}
	if !c.PrintWeights {
		return mixture.Write(env.Out, weights, env.Threads)
	}
	var line []byte
	for _, weight := range weights {
		line = number.Append(append(line, ','), weight, 5)
	}
	_, err = env.Out.Write(append(line[1:], '\n'))
	return err
}

func open(env *cli.Env, path string) (*ngram.Model, error) {
	model, err := ngram.Open(path, env.Threads)
	if err != nil {
		return nil, err
	}
	for _, note := range model.Notes() {
		env.Warnf("%s: %s", path, note)
	}
	model, err = model.Listable(env.Threads)
	return model, stream.At(path, 0, err)
}

func (c *command) chooseWeights(env *cli.Env, mixture *mix.Mixture) ([]float64, error) {
	if c.Dev == "" {
		return mix.Normalize(c.Weights), nil
	}
	dev, err := env.Open(c.Dev)
	if err != nil {
		return nil, err
	}
	defer dev.Close()
	return mixture.Fit(dev)
}

func main() {
	cli.Main(cli.Program{
		Name:    "mix-lm",
		Summary: "Interpolate language models linearly, and write the mixture as one ARPA file.",
		Details: "Train one model for each domain, and give some text of the domain that matters as --dev: " +
			"the weights are those that minimize its perplexity. See also train-lm and score-lm.",
		Examples: []string{
			"head -n 500 train.tok.en | train-lm --order 3 > first.arpa",
			"tail -n +501 train.tok.en | train-lm --order 3 > rest.arpa",
			"mix-lm --dev dev.tok.en first.arpa rest.arpa > mixed.arpa",
			"mix-lm --dev dev.tok.en --print-weights first.arpa rest.arpa",
			"mix-lm --weights 0.3,0.7 first.arpa rest.arpa > mixed.arpa",
		},
	}, &command{})
}
