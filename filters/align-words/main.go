// Command align-words links the words of sentence pairs.
package main

import (
	"phrasepipe/common/align/hmm"
	"phrasepipe/common/align/lexicon"
	"phrasepipe/common/sys/cli"
	"phrasepipe/common/sys/stream"
)

type command struct {
	Align      alignCommand      `cmd:"" default:"withargs" help:"Align pairs, training on them first unless --model is given (the default command)."`
	Train      trainCommand      `cmd:"" help:"Train on pairs and write the model."`
	Split      splitCommand      `cmd:"" help:"Start training on several machines: cut the pairs into shards, and print the number of rounds."`
	Count      countCommand      `cmd:"" help:"Do one shard's part of a round."`
	Merge      mergeCommand      `cmd:"" help:"End a round. The last leaves the model in DIR/aligner.bin."`
	ITG        itgCommand        `cmd:"" name:"itg" help:"Align with a phrasal inversion transduction grammar (pialign's model), which also yields phrase pairs."`
	Diagonal   diagonalCommand   `cmd:"" help:"Align pairs by a table in fast_align's form, as fast_align -f does."`
	Dictionary dictionaryCommand `cmd:"" help:"Write a model's word translations, in the form of score-lexicon."`
}

type alignCommand struct {
	Model     string      `placeholder:"FILE" help:"Apply this model line by line, instead of training."`
	Input     string      `placeholder:"FILE" default:"-" help:"Read the pairs from FILE instead of standard input."`
	Links     hmm.Method  `placeholder:"METHOD" default:"posterior" enum:"posterior,forward,reverse,intersect,union,grow,grow-diag,grow-diag-final,grow-diag-final-and" help:"posterior (default); one direction, forward or reverse; or a heuristic of giza-merge, such as grow-diag-final-and."`
	Threshold float32     `placeholder:"P" default:"0.45" help:"With --links posterior, the mean posterior that a link must exceed (default ${default}). Higher is more precise."`
	NoAttach  bool        `help:"With --links posterior, leave an article or preposition without a counterpart unaligned, instead of linking it as the next word is."`
	LinksOnly bool        `help:"Write the links without the text."`
	Score     bool        `help:"Add a column that says how well the sides explain each other, per word: about 0 or less for unrelated sentences."`
	Training  trainFlags  `embed:"" group:"Training"`
	Space     memoryFlags `embed:"" group:"Training"`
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
	options, err := c.Training.options(env, c.Space)
	if err != nil {
		return nil, nil, err
	}
	env.Threads = options.Budget().Threads
	text := options.Spill.Buffer(options.Budget().Buffer)
	var pair []byte
	c.Column.Spare(in)
	model, err := train(env, options, in, func(line []byte) (_ []byte, err error) {
		pair = append(append(pair[:0], line...), '\n')
		if _, err := text.Write(pair); err != nil {
			return nil, err
		}
		pair, err = c.Column.Pick(pair[:0], line)
		return pair, err
	})
	if err == nil {
		err = text.Finish()
	}
	return model, stream.Replay(in.Name(), text.Reader()), err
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
			"align-words --memory 512M < pairs.tsv > aligned.tsv",
			"align-words dictionary --model aligner.bin > dictionary.tsv",
			"align-words itg --phrases itg.counts < pairs.tsv > itg.aligned",
		},
	}, &command{})
}
