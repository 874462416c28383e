// Command align-words links the words of sentence pairs.
package main

import (
	"bytes"
	"cmp"

	"phrasepipe/common/align/hmm"
	"phrasepipe/common/align/lexicon"
	"phrasepipe/common/sys/cli"
	"phrasepipe/common/sys/stream"
	"phrasepipe/common/text/wordform"
)

type command struct {
	Align      alignCommand      `cmd:"" default:"withargs" help:"Align pairs, training on them first unless --model is given (the default command)."`
	Train      trainCommand      `cmd:"" help:"Train on pairs and write the model."`
	ITG        itgCommand        `cmd:"" name:"itg" help:"Align with a phrasal inversion transduction grammar (pialign's model), which also yields phrase pairs."`
	Diagonal   diagonalCommand   `cmd:"" help:"Align pairs by a table in fast_align's form, as fast_align -f does."`
	Dictionary dictionaryCommand `cmd:"" help:"Write a model's word translations, in the form of score-lexicon."`
}

type trainFlags struct {
	Fast       bool   `help:"Train and align several times as quickly, with a few more errors."`
	Iterations *int   `placeholder:"N" help:"Passes of HMM training (default 5, or 3 with --fast). A large corpus starts on a sample and may take more."`
	View       string `placeholder:"SPEC" help:"Align another view of the words, such as prefix4, stem:en or nopunct, as in map-words. Links still number the original tokens."`
	SourceView string `placeholder:"SPEC" help:"--view for the source alone."`
	TargetView string `placeholder:"SPEC" help:"--view for the target alone."`
}

type alignCommand struct {
	Model     string     `placeholder:"FILE" help:"Apply this model line by line, instead of training."`
	Input     string     `placeholder:"FILE" default:"-" help:"Read the pairs from FILE instead of standard input."`
	Links     hmm.Method `placeholder:"METHOD" default:"posterior" enum:"posterior,forward,reverse,intersect,union,grow,grow-diag,grow-diag-final,grow-diag-final-and" help:"posterior (default); one direction, forward or reverse; or a heuristic of giza-merge, such as grow-diag-final-and."`
	Threshold float32    `placeholder:"P" default:"0.45" help:"With --links posterior, the mean posterior that a link must exceed (default ${default}). Higher is more precise."`
	NoAttach  bool       `help:"With --links posterior, leave an article or preposition without a counterpart unaligned, instead of linking it as the next word is."`
	LinksOnly bool       `help:"Write the links without the text."`
	Score     bool       `help:"Add a column that says how well the sides explain each other, per word: about 0 or less for unrelated sentences."`
	Training  trainFlags `embed:"" group:"Training"`
	cli.ColumnFlag
}

func (c *alignCommand) Run(env *cli.Env) error {
	if !(c.Threshold > 0 && c.Threshold < 1) {
		return cli.Usagef("--threshold must lie between 0 and 1")
	}
	if err := c.Need(2); err != nil {
		return err
	}
	model, in, err := c.modelAndInput(env)
	if err != nil {
		return err
	}
	decoding := hmm.Decoding{Method: c.Links, Threshold: c.Threshold, Attach: !c.NoAttach}
	return c.MapTogether(env, in, 2, func() stream.LineFunc {
		return model.NewAligner(decoding).Lines(hmm.Columns{LinksOnly: c.LinksOnly, Score: c.Score})
	})
}

// modelAndInput loads the model, or trains it on the input and replays that.
func (c *alignCommand) modelAndInput(env *cli.Env) (*hmm.Model, *stream.Reader, error) {
	if c.Model != "" && c.Training != (trainFlags{}) {
		return nil, nil, cli.Usagef("a model keeps the --fast, --iterations and views that it was trained with; give them to align-words train")
	}
	in, err := env.Open(c.Input)
	if err != nil {
		return nil, nil, err
	}
	if c.LinksOnly {
		c.Column.Only(in)
		c.Column = nil
	}
	if c.Model != "" {
		model, err := hmm.Open(c.Model)
		return model, in, err
	}
	var text bytes.Buffer
	var pair []byte
	c.Column.Spare(in)
	model, err := c.Training.train(env, in, func(line []byte) (_ []byte, err error) {
		text.Write(line)
		text.WriteByte('\n')
		pair, err = c.Column.Pick(pair[:0], line)
		return pair, err
	})
	return model, stream.Replay(in.Name(), &text), err
}

// train takes each line's pair from pairOf.
func (f trainFlags) train(env *cli.Env, in *stream.Reader, pairOf func(line []byte) ([]byte, error)) (model *hmm.Model, err error) {
	options := hmm.Options{Fast: f.Fast, Threads: env.Threads}
	if f.Iterations != nil {
		if options.Iterations = *f.Iterations; options.Iterations == 0 {
			env.Warnf("--iterations 0 stands for the default number")
		} else if options.Iterations < 0 || options.Iterations > 1000 {
			return nil, cli.Usagef("--iterations must be between 1 and 1000")
		}
	}
	if options.SourceView, err = parseView(cmp.Or(f.SourceView, f.View)); err != nil {
		return nil, err
	}
	if options.TargetView, err = parseView(cmp.Or(f.TargetView, f.View)); err != nil {
		return nil, err
	}
	trainer := hmm.NewTrainer(options)
	err = in.Each(func(line []byte) error {
		pair, err := pairOf(line)
		if err != nil {
			return err
		}
		return trainer.Add(pair)
	})
	if err != nil {
		return nil, err
	}
	if trainer.TooLong > 0 {
		env.Warnf("pairs left out of training for a side of over %d words: %d", hmm.MaxLength, trainer.TooLong)
	}
	return trainer.Train()
}

func parseView(spec string) (wordform.View, error) {
	if spec == "" {
		return nil, nil
	}
	v, err := wordform.Parse(spec)
	return v, cli.AsUsage(err)
}

type trainCommand struct {
	Training trainFlags `embed:""`
	cli.ColumnFlag
}

func (c trainCommand) Run(env *cli.Env) error {
	in := env.Stdin()
	if err := c.Only(in, 2); err != nil {
		return err
	}
	model, err := c.Training.train(env, in, func(line []byte) ([]byte, error) { return line, nil })
	if err != nil {
		return err
	}
	return model.Write(env.Out)
}

type dictionaryCommand struct {
	Model string `required:"" placeholder:"FILE" help:"The model, from align-words train."`
}

func (c dictionaryCommand) Run(env *cli.Env) error {
	model, err := hmm.Open(c.Model)
	if err != nil {
		return err
	}
	return lexicon.Write(env.Out, model.Dictionary(), lexicon.AppendTSV)
}

func main() {
	cli.Main(cli.Program{
		Name:    "align-words",
		Summary: "Link the words of tokenized sentence pairs.",
		Details: `Each line of source<TAB>target, or source ||| target, comes back with a third
column of source-target links, counted from 0. Case is ignored.

"align-words align --help" lists the flags.`,
		Examples: []string{
			"align-words < pairs.tsv > aligned.tsv",
			"align-words train < pairs.tsv > aligner.bin",
			"pair-lines test.tok.de test.tok.en | align-words --model aligner.bin --score",
			"align-words dictionary --model aligner.bin > dictionary.tsv",
			"align-words itg --phrases itg.counts < pairs.tsv > itg.aligned",
		},
	}, &command{})
}
