// Command rerank reorders k-best lists with a learned model.
package main

import (
	"slices"

	"phrasepipe/common/eval/metric"
	"phrasepipe/common/format/kbest"
	"phrasepipe/common/learn/rerank"
	"phrasepipe/common/learn/sparse"
	"phrasepipe/common/sys/cli"
)

type command struct {
	Apply applyCommand `cmd:"" default:"withargs" help:"Reorder each list (the default command)."`
	Train trainCommand `cmd:"" help:"Learn a reranker from a dev set's lists."`
	Show  showCommand  `cmd:"" help:"Print a reranker's cross-validation and its strongest features."`
}

type applyCommand struct {
	Model   string `required:"" placeholder:"FILE" help:"The reranker, from rerank train."`
	Keep    int    `short:"k" placeholder:"N" help:"Write only the best N hypotheses of each list (default 0: all)."`
	Explain bool   `help:"Add to each list the features that decided its winner."`
}

func (c *applyCommand) Run(env *cli.Env) error {
	if c.Keep < 0 {
		return cli.Usagef("-k must not be negative")
	}
	cli.CollectRarely()
	model, err := rerank.Open(c.Model)
	if err != nil {
		return err
	}
	return kbest.Map(env.Stdin(), env.Out, env.Threads, func() kbest.ListFunc {
		reranker := model.NewReranker()
		reranker.Explain, reranker.Limit = c.Explain, c.Keep
		return func(dst []byte, list *kbest.List, _ int) ([]byte, error) {
			if err := reranker.Rerank(list); err != nil {
				return dst, err
			}
			return append(list.AppendJSON(dst), '\n'), nil
		}
	})
}

type trainCommand struct {
	References     []string         `arg:"" name:"ref" help:"Reference files, tokenized as the hypotheses are."`
	Learner        []rerank.Learner `default:"risk" enum:"risk,perceptron,svm" placeholder:"NAME" help:"Learners to try: risk (default), perceptron, svm."`
	Regularization []float64        `placeholder:"X" help:"Strengths to try; larger ones stay nearer to the decoder (default: ever weaker ones, for dense and then for sparse features, until two in a row gain nothing)."`
	Dense          []string         `placeholder:"NAME" help:"Dense features to weigh beside the decoder's score and the length, or none (default: all). Leave out those that were tuned on these sentences."`
	Sparse         []string         `placeholder:"NAME" help:"Sparse features to try, or none; see below (default: a safe choice of those that the lists support)."`
	WERConstraint  bool             `name:"wer-constraint" default:"true" negatable:"" help:"The perceptron promotes no hypothesis with more word errors (default)."`
	Folds          int              `default:"5" placeholder:"N" help:"Folds of the cross-validation (default 5)."`
	Confidence     float64          `default:"0.9" placeholder:"P" help:"Keep the decoder's order unless held-out folds beat it in this share of bootstrap resamples (default 0.9; 0 skips the test)."`
	CorpusLists    string           `and:"corpus" placeholder:"FILE" help:"More lists to learn from, never held out: the training corpus, decoded by models that have not seen it."`
	CorpusRef      []string         `and:"corpus" sep:"none" placeholder:"FILE" help:"A reference file for --corpus-lists."`
	Seed           uint64           `default:"1" placeholder:"N" help:"Seed of the folds and the resampling."`
	metric.Flags   `embed:""`
	cli.SortFlags  `embed:""`
}

func (c *trainCommand) Run(env *cli.Env) error {
	options, err := c.options(env)
	if err != nil {
		return err
	}
	dev, err := openSource(env, "-", c.References)
	if err != nil {
		return err
	}
	var more []rerank.Source
	if c.CorpusLists != "" {
		source, err := openSource(env, c.CorpusLists, c.CorpusRef)
		if err != nil {
			return err
		}
		defer source.Lists.Close()
		more = append(more, source)
	}
	model, err := rerank.Train(options, dev, more...)
	if err != nil {
		return err
	}
	if model.Report.Chosen == nil {
		env.Warnf("%s", model.Report.Summary())
	}
	return model.Write(env.Out)
}

func (c *trainCommand) options(env *cli.Env) (options rerank.Options, err error) {
	options = rerank.Options{
		Learners: c.Learner, Regularizations: c.Regularization, WERConstraint: c.WERConstraint, Folds: c.Folds,
		Confidence: c.Confidence, Seed: c.Seed, Memory: int64(c.Memory), Spill: c.Spill(), Threads: env.Threads,
	}
	switch {
	case len(c.Learner) == 0:
		return options, cli.Usagef("--learner needs a name")
	case c.Folds < 2:
		return options, cli.Usagef("--folds must be 2 or more")
	case !(c.Confidence >= 0 && c.Confidence <= 1):
		return options, cli.Usagef("--confidence must be between 0 and 1")
	case slices.ContainsFunc(c.Regularization, func(x float64) bool { return !(x >= 1e-9 && x <= 1e9) }):
		return options, cli.Usagef("--regularization must be between 1e-9 and 1e9")
	}
	if len(c.Dense) > 0 {
		options.Dense = withoutNone(c.Dense)
	}
	if len(c.Sparse) > 0 {
		set, err := sparse.Parse(withoutNone(c.Sparse))
		if err != nil {
			return options, cli.Usagef("%w", err)
		}
		options.Templates = &set
	}
	m, err := c.New()
	if err != nil {
		return options, cli.Usagef("%w", err)
	}
	options.Metric, options.Warn = m, func(message string) { env.Warnf("%s", message) }
	for _, warning := range c.Unused([]metric.Reportable{m}) {
		options.Warn(warning)
	}
	return options, nil
}

func withoutNone(names []string) []string {
	return slices.DeleteFunc(names, func(name string) bool { return name == "none" })
}

func openSource(env *cli.Env, lists string, references []string) (source rerank.Source, err error) {
	source.ReferenceName = references[0]
	if source.References, err = metric.ReadReferences(env.Open, references); err == nil {
		source.Lists, err = env.Open(lists)
	}
	return source, err
}

type showCommand struct {
	Model string `required:"" placeholder:"FILE" help:"The reranker, from rerank train."`
	Top   uint32 `default:"20" placeholder:"N" help:"How many features to list (default 20)."`
}

func (c *showCommand) Run(env *cli.Env) error {
	model, err := rerank.Open(c.Model)
	if err != nil {
		return err
	}
	return model.Show(env.Out, int(c.Top))
}

func main() {
	cli.Main(cli.Program{
		Name:    "rerank",
		Summary: "Reorder k-best lists with a model learned on a dev set.",
		Details: `The model corrects the decoder's score with every dense feature in the lists
and with sparse features that rerank works out itself:

  word, skip-bigram          target words; pairs of them up to two words apart
  aligned, aligned-bigram    word pairs from featurize --model1
  link                       word pairs from the decoder's links
  pair, pair-bigram          all source-target pairs of words; of bigrams
  context                    pairs with the last sentence, from featurize --dialogue
  NAME-tags                  any of the above, with tags for target words
  rule, rule-shape           from decode-kbest --rules
  given                      the sparse features already in the lists

Training chooses its setting by cross-validation. Unless held-out folds show a
real gain, the model keeps the decoder's order, and says so.`,
		Examples: []string{
			"featurize train < pairs.tsv > model1.bin",
			"featurize --model1 model1.bin < dev.kbest | rerank train dev.tok.en > reranker",
			"featurize --model1 model1.bin < test.kbest | rerank --model reranker | best",
			"rerank show --model reranker",
		},
	}, &command{})
}
