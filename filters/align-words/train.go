package main

import (
	"cmp"

	"phrasepipe/common/align/hmm"
	"phrasepipe/common/sys/cli"
	"phrasepipe/common/sys/spill"
	"phrasepipe/common/sys/stream"
	"phrasepipe/common/text/wordform"
)

type trainFlags struct {
	Fast       bool   `help:"Train and align several times as quickly, with a few more errors."`
	Iterations *int   `placeholder:"N" help:"Passes of HMM training (default 5, or 3 with --fast). A large corpus starts on a sample and may take more."`
	View       string `placeholder:"SPEC" help:"Align another view of the words, such as prefix4, stem:en or nopunct, as in map-words. Links still number the original tokens."`
	SourceView string `placeholder:"SPEC" help:"--view for the source alone."`
	TargetView string `placeholder:"SPEC" help:"--view for the target alone."`
}

type memoryFlags struct {
	Memory  cli.Size `default:"4G" placeholder:"SIZE" help:"Memory to train within (default 4G, at least 48M). The pairs wait on disk; a model that outgrows it forgets its rarest words and links."`
	TempDir string   `placeholder:"DIR" help:"Where the pairs wait (default: $$TMPDIR or /tmp)."`
}

func (f trainFlags) options(env *cli.Env, space memoryFlags) (options hmm.Options, err error) {
	options = hmm.Options{Fast: f.Fast, Threads: env.Threads, Memory: int64(space.Memory), Spill: spill.Dir(space.TempDir)}
	if options.Memory < hmm.LeastMemory {
		env.Warnf("training needs about %dM, so it may take more than --memory", hmm.LeastMemory>>20)
	}
	hmm.LimitHeap(options.Memory)
	if f.Iterations != nil {
		if options.Iterations = *f.Iterations; options.Iterations == 0 {
			env.Warnf("--iterations 0 stands for the default number")
		} else if options.Iterations < 0 || options.Iterations > 1000 {
			return options, cli.Usagef("--iterations must be between 1 and 1000")
		}
	}
	if options.SourceView, err = parseView(cmp.Or(f.SourceView, f.View)); err != nil {
		return options, err
	}
	options.TargetView, err = parseView(cmp.Or(f.TargetView, f.View))
	return options, err
}

// collect takes each line's pair from pairOf.
func collect(env *cli.Env, options hmm.Options, in *stream.Reader, pairOf func(line []byte) ([]byte, error)) (*hmm.Trainer, error) {
	trainer := hmm.NewTrainer(options)
	err := in.Each(func(line []byte) error {
		pair, err := pairOf(line)
		if err != nil {
			return err
		}
		return trainer.Add(pair)
	})
	if err == nil && trainer.TooLong > 0 {
		env.Warnf("pairs left out of training for a side of over %d words: %d", hmm.MaxLength, trainer.TooLong)
	}
	return trainer, err
}

func wholeLine(line []byte) ([]byte, error) { return line, nil }

func train(env *cli.Env, options hmm.Options, in *stream.Reader, pairOf func(line []byte) ([]byte, error)) (*hmm.Model, error) {
	trainer, err := collect(env, options, in, pairOf)
	if err != nil {
		return nil, err
	}
	model, err := trainer.Train()
	warnIfForgot(env, trainer.Forgot)
	return model, err
}

func warnIfForgot(env *cli.Env, forgot bool) {
	if forgot {
		env.Warnf("the model forgot its rarest words or links, to stay within --memory; with more, rare words may be aligned better")
	}
}

func parseView(spec string) (wordform.View, error) {
	if spec == "" {
		return nil, nil
	}
	v, err := wordform.Parse(spec)
	return v, cli.AsUsage(err)
}

type trainCommand struct {
	Training trainFlags  `embed:""`
	Space    memoryFlags `embed:""`
	cli.ColumnFlag
}

func (c trainCommand) Run(env *cli.Env) error {
	in := env.Stdin()
	if err := c.Only(in, 2); err != nil {
		return err
	}
	options, err := c.Training.options(env, c.Space)
	if err != nil {
		return err
	}
	model, err := train(env, options, in, wholeLine)
	if err != nil {
		return err
	}
	return model.Write(env.Out)
}
