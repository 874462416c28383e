// Command featurize adds reranking features to k-best lists.
package main

import (
	"phrasepipe/common/align/model1"
	"phrasepipe/common/learn/featurize"
	"phrasepipe/common/learn/joint"
	"phrasepipe/common/learn/sparse"
	"phrasepipe/common/sys/cli"
	"phrasepipe/common/sys/stream"
)

type command struct {
	Apply          applyCommand     `cmd:"" default:"withargs" help:"Add features to each list (the default command)."`
	Train          trainCommand     `cmd:"" help:"Train Model 1, in both directions, on sentence pairs."`
	TrainJoint     jointCommand     `cmd:"" help:"Train the neural joint model on aligned pairs."`
	TrainAttention attentionCommand `cmd:"" help:"Train the attention model on pairs, aligned or not, within a time budget."`
}

type applyCommand struct {
	Model1      string   `name:"model1" aliases:"model" placeholder:"FILE" help:"Add Model 1's scores and links, in both directions."`
	Model1Links bool     `name:"model1-links" default:"true" negatable:"" help:"Write Model 1's links, which the aligned features need (default)."`
	Joint       string   `placeholder:"FILE" help:"Add the scores of a model from featurize train-joint."`
	Attention   string   `placeholder:"FILE" help:"Add the scores of a model from featurize train-attention."`
	LM          []string `name:"lm" sep:"none" placeholder:"FILE" help:"Add a language model's score. Repeatable, as are the next two."`
	ReverseLM   []string `name:"reverse-lm" sep:"none" placeholder:"FILE" help:"Add the score of a model trained on text read from right to left."`
	ViewLM      []string `name:"view-lm" sep:"none" placeholder:"VIEW=FILE" help:"Add the score of a model of a map-words view, as in class:classes.tsv=class.arpa."`
	Add         []string `enum:"length,posterior" placeholder:"NAME" help:"Add features of the list itself: length, posterior."`
	Sharpness   float64  `default:"1" placeholder:"X" help:"How much the posteriors favour high scores, per standard deviation (default 1)."`

	Tagger      string   `xor:"tags" placeholder:"FILE" help:"Add tags, from a model of tag-words."`
	TagView     string   `xor:"tags" placeholder:"VIEW" help:"Add a map-words view as tags, such as class:classes.tsv."`
	OneDialogue bool     `xor:"dialogue" help:"As --dialogue, for a text that is all one."`
	Dialogue    string   `xor:"dialogue" placeholder:"FILE" help:"Add each list's dialogue, named on its line of FILE, and the words of the sentence before."`
	Source      string   `placeholder:"FILE" help:"Take the source sentences from FILE, for lists that lack them."`
	Sparse      []string `placeholder:"NAME" help:"Spell out sparse features (see rerank --help) for other programs. rerank does not need it."`
	Keep        int      `short:"k" placeholder:"N" help:"Keep only the first N hypotheses of each list (default 0: all)."`
}

func (c *applyCommand) Run(env *cli.Env) (err error) {
	switch {
	case c.Keep < 0:
		return cli.Usagef("-k must not be negative")
	case !(c.Sharpness >= 0 && c.Sharpness <= 1e6):
		return cli.Usagef("--sharpness must be between 0 and a million")
	}
	cli.CollectRarely()
	job := featurize.Job{Limit: c.Keep, OneDialogue: c.OneDialogue, Threads: env.Threads}
	job.Warn = func(message string) { env.Warnf("%s", message) }
	if job.Steps, err = c.steps(env.Threads); err != nil {
		return err
	}
	if job.Sources, err = openIfNamed(env, c.Source); err != nil {
		return err
	}
	if job.Dialogues, err = openIfNamed(env, c.Dialogue); err != nil {
		return err
	}
	return job.Run(env.Stdin(), env.Out)
}

func openIfNamed(env *cli.Env, path string) (*stream.Reader, error) {
	switch path {
	case "":
		return nil, nil
	case "-":
		return nil, cli.Usagef("standard input is already in use; name the other files")
	}
	return env.Open(path)
}

func (c *applyCommand) steps(threads int) ([]featurize.Step, error) {
	set, err := sparse.Parse(c.Sparse)
	if err != nil {
		return nil, cli.Usagef("%w", err)
	}
	steps, err := featurize.Models{
		Model1: c.Model1, NoModel1Links: !c.Model1Links, Joint: c.Joint, Attention: c.Attention,
		LMs: c.LM, ReverseLMs: c.ReverseLM, ViewLMs: c.ViewLM, Add: c.Add, Sharpness: c.Sharpness, Tagger: c.Tagger, TagView: c.TagView,
	}.Open(func(path string) string { return path }, threads)
	if len(set) > 0 {
		steps = append(steps, featurize.Sparse(set))
	}
	return steps, cli.AsUsage(err)
}

type trainCommand struct {
	cli.ColumnFlag
	Iterations int  `default:"5" placeholder:"N" help:"Iterations of EM (default 5)."`
	Compact    bool `help:"Round the probabilities, for an eighth of the size."`
}

func (c *trainCommand) Run(env *cli.Env) error {
	if c.Iterations < 1 {
		return cli.Usagef("--iterations must be 1 or more")
	}
	trainer := model1.NewTrainer()
	in := env.Stdin()
	if err := c.Only(in, 2); err != nil {
		return err
	}
	if err := trainer.Read(in); err != nil {
		return err
	}
	if trainer.TooLong > 0 {
		env.Warnf("left out %d pairs with a side of over %d words", trainer.TooLong, model1.MaxLength)
	}
	model, err := trainer.Train(model1.Options{Iterations: c.Iterations, Threads: env.Threads})
	if err != nil {
		return err
	}
	if c.Compact {
		return model.WriteCompact(env.Out)
	}
	return model.Write(env.Out)
}

type jointCommand struct {
	cli.ColumnFlag
	Hidden     int    `default:"192" placeholder:"N" help:"Hidden units of each network (default 192)."`
	Vocabulary int    `default:"8000" placeholder:"N" help:"Words to tell apart in each language (default 8000)."`
	Epochs     int    `default:"8" placeholder:"N" help:"Passes over the pairs (default 8)."`
	MaxWords   int    `default:"10000000" placeholder:"N" help:"Stop after N target words in all (default ten million)."`
	Seed       uint64 `default:"1" placeholder:"N" help:"Seed of the starting weights and the order of the pairs."`
}

func (c *jointCommand) Run(env *cli.Env) error {
	const maxEpochs = 1000
	switch {
	case c.Hidden < 1 || c.Hidden > joint.MaxHidden:
		return cli.Usagef("--hidden must be between 1 and %d", joint.MaxHidden)
	case c.Vocabulary < 1 || c.Vocabulary > joint.MaxVocabulary:
		return cli.Usagef("--vocabulary must be between 1 and %d", joint.MaxVocabulary)
	case c.Epochs < 1 || c.Epochs > maxEpochs:
		return cli.Usagef("--epochs must be between 1 and %d", maxEpochs)
	case c.MaxWords < 1:
		return cli.Usagef("--max-words must be 1 or more")
	}
	in := env.Stdin()
	if err := c.Only(in, 3); err != nil {
		return err
	}
	model, err := joint.Train(in, joint.Options{
		Hidden: c.Hidden, Vocabulary: c.Vocabulary, Epochs: c.Epochs, MaxWords: c.MaxWords, Seed: c.Seed, Threads: env.Threads,
	})
	if err != nil {
		return err
	}
	return model.Write(env.Out)
}

func main() {
	cli.Main(cli.Program{
		Name:    "featurize",
		Summary: "Add reranking features to k-best lists.",
		Details: `Dense features join each hypothesis's "features". Links, tags and context go
in fields of their own, from which rerank works out its sparse features. Give
the same flags when training a reranker and when applying it.`,
		Examples: []string{
			"featurize train < pairs.tsv > model1.bin",
			"featurize train-joint --epochs 1 < aligned.tsv > joint.bin",
			"featurize train-attention --minutes 0.002 < aligned.tsv > attention.bin",
			"featurize --model1 model1.bin --joint joint.bin --add length,posterior < dev.kbest > dev.featurized",
			"featurize --attention attention.bin -k 2 < dev.kbest > dev.featurized",
			"featurize --model1 model1.bin --sparse aligned -k 1 < dev.kbest",
		},
	}, &command{})
}
