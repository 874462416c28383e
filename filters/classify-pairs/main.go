// Command classify-pairs drops sentence pairs that are not translations.
package main

import (
	"fmt"
	"math"

	"phrasepipe/common/pairs/noise"
	"phrasepipe/common/sys/cli"
	"phrasepipe/common/sys/spill"
	"phrasepipe/common/sys/stream"
)

type command struct {
	Filter   filterCommand   `cmd:"" default:"withargs" help:"Keep the translations, learning from the input itself unless --model is given (the default command)."`
	Train    trainCommand    `cmd:"" help:"Learn from pairs and write a model."`
	Evaluate evaluateCommand `cmd:"" help:"Swap neighbours in clean pairs, and print the accuracy in cross-validation."`
}

type trainingFlags struct {
	cli.ColumnFlag
	Raw      bool      `help:"The text is not tokenized: find its words, in any script. Give it both to train a model and to apply it."`
	Features string    `group:"Training" enum:"all,paper" default:"all" placeholder:"all|paper" help:"Use all features (default), or only those of the 2012 paper."`
	Sample   int       `group:"Training" default:"100000" placeholder:"N" help:"Learn from about N pairs at most (default 100000)."`
	Seed     uint64    `group:"Training" default:"1" placeholder:"N" help:"Seed of the random choices (default 1)."`
	TempDir  spill.Dir `group:"Training" placeholder:"DIR" help:"Where to keep a copy of the input (default: $$TMPDIR or /tmp)."`
}

// withCorpus reads standard input and hands it to use.
func (f trainingFlags) withCorpus(env *cli.Env, use func(*noise.Corpus) error) error {
	if f.Sample < noise.LeastPairs {
		return cli.Usagef("--sample must be at least %d", noise.LeastPairs)
	}
	options := noise.Options{Sample: f.Sample, PaperFeatures: f.Features == "paper", Raw: f.Raw, Seed: f.Seed, Threads: env.Threads}
	pairs, err := noise.ReadCorpus(env.Stdin(), f.TempDir, options)
	if err != nil {
		return err
	}
	defer pairs.Close()
	return use(pairs)
}

type filterCommand struct {
	Model     string  `placeholder:"FILE" help:"What classify-pairs train wrote."`
	Threshold float64 `placeholder:"SCORE" help:"Least score of a translation (default 0); -1 drops only clear cases, and 1 keeps only clear ones."`
	Invert    bool    `xor:"result" help:"Write the pairs that would be dropped instead."`
	Scores    bool    `xor:"result" help:"Drop nothing, and add the score as a last column."`
	trainingFlags
}

func (c *filterCommand) Run(env *cli.Env) error {
	if math.IsNaN(c.Threshold) {
		return cli.Usagef("--threshold must be a number")
	}
	if err := c.Front(env, env.Stdin(), 2); err != nil {
		return err
	}
	filter := &noise.Filter{Threshold: c.Threshold, Invert: c.Invert, Scores: c.Scores, Raw: c.Raw}
	err := c.apply(env, filter)
	if dropped := filter.Dropped.Load(); err == nil && dropped > 0 {
		env.Warnf("dropped %d of %d pairs", dropped, filter.Seen.Load())
	}
	return err
}

func (c *filterCommand) apply(env *cli.Env, filter *noise.Filter) error {
	if c.Model == "" {
		return c.withCorpus(env, func(pairs *noise.Corpus) error {
			newScorer, err := pairs.SelfTrain()
			if err != nil {
				return err
			}
			return pairs.Expand(env.Out, env.Threads, func() stream.LineFunc { return filter.Lines(newScorer()) })
		})
	}
	model, err := noise.Open(c.Model)
	if err != nil {
		return err
	}
	return stream.Expand(env.Stdin(), env.Out, stream.Workers{Threads: env.Threads},
		func() stream.LineFunc { return filter.Lines(model.NewScorer()) })
}

type trainCommand struct{ trainingFlags }

func (c *trainCommand) Run(env *cli.Env) error {
	if err := c.Only(env.Stdin(), 2); err != nil {
		return err
	}
	return c.withCorpus(env, func(pairs *noise.Corpus) error {
		model, err := pairs.Train()
		if err != nil {
			return err
		}
		return model.Write(env.Out)
	})
}

type evaluateCommand struct {
	Folds int `default:"8" placeholder:"N" help:"Parts to cut the corpus into, 2 to 100 (default 8)."`
	trainingFlags
}

func (c *evaluateCommand) Run(env *cli.Env) error {
	if c.Folds < 2 || c.Folds > 100 {
		return cli.Usagef("--folds must be from 2 to 100")
	}
	if err := c.Only(env.Stdin(), 2); err != nil {
		return err
	}
	return c.withCorpus(env, func(pairs *noise.Corpus) error {
		o, err := pairs.CrossValidate(c.Folds)
		if err != nil {
			return err
		}
		report := func(name string, right, all int) {
			_, _ = fmt.Fprintf(env.Out, "%s\t%.2f\t%d/%d\n", name, 100*float64(right)/float64(max(all, 1)), right, all)
		}
		report("all", o.Kept+o.Dropped, o.Translations+o.Swapped)
		report("translations", o.Kept, o.Translations)
		report("swapped", o.Dropped, o.Swapped)
		return nil
	})
}

func main() {
	cli.Main(cli.Program{
		Name:    "classify-pairs",
		Summary: "Drop sentence pairs whose two sides are not translations of each other.",
		Details: "It needs no labels: a support vector machine learns to tell the pairs from swapped ones, by their lengths, " +
			"word translations and shared words. Case is ignored; order and further columns are kept. Run clean-pairs first, and tokenize or pass --raw.\n\n" +
			`"classify-pairs filter --help" lists the flags.`,
		Examples: []string{
			"classify-pairs < pairs.tsv > kept.tsv",
			"pair-lines train.de train.en | clean-pairs --strict | classify-pairs --raw > kept.tsv",
			"classify-pairs train < pairs.tsv > classifier.bin",
			"pair-lines test.tok.de test.tok.en | classify-pairs --model classifier.bin --scores",
			"classify-pairs evaluate < pairs.tsv",
		},
	}, &command{})
}
