// Command decode-kbest translates sentences into k-best lists.
package main

import (
	"fmt"
	"slices"
	"strings"

	"phrasepipe/common/decode/decoder"
	"phrasepipe/common/format/kbest"
	"phrasepipe/common/learn/attention"
	"phrasepipe/common/sys/cli"
	"phrasepipe/common/sys/stream"
)

type command struct {
	decoder.Flags
	Input        string `arg:"" optional:"" default:"-" help:"The tokenized text (default: standard input)."`
	K            int    `short:"k" name:"k" default:"1" placeholder:"N" help:"Translations for each sentence (default 1)."`
	Repeats      bool   `help:"List derivations, so that a translation may repeat."`
	MBR          bool   `name:"mbr" help:"Rank by expected BLEU over the whole graph (minimum Bayes risk); see --set posterior-scale=X."`
	Guide        string `placeholder:"FILE" help:"Search again, drawn toward the translations of this model from featurize train-attention. That adds up to N more to each list, for a reranker."`
	Force        string `placeholder:"FILE" help:"Derive each line of FILE; the list is empty where the model cannot."`
	Format       string `enum:"json,moses" default:"json" placeholder:"json|moses" help:"Write JSON lines (default) or Moses's n-best lines."`
	Links        bool   `help:"With --format moses, add the word links, which JSON always has."`
	Segmentation bool   `help:"Add each rule's source and target spans."`
	Rules        bool   `help:"Add the rules of each derivation."`
	Unknown      bool   `help:"Add the positions of the source words that were copied or dropped."`
	Graph        bool   `help:"Add each sentence's word graph or hypergraph."`
	FirstID      uint32 `name:"first-id" placeholder:"N" help:"Number the lists from N, for one piece of a longer text (default 0)."`
	AsMoses      bool   `help:"Read and write as Moses's program does, for pipelines/compat/moses: plain translations, and the files that the configuration names."`
	cli.ColumnFlag
	ShowWeights bool `help:"Print the dense weights and stop."`
}

func (c *command) Run(env *cli.Env) error {
	if c.K < 1 {
		return cli.Usagef("-k must be at least 1")
	}
	if c.AsMoses && (c.K > 1 || c.Repeats || c.MBR || c.Links || c.Segmentation || c.Rules || c.Unknown || c.Graph || c.FirstID > 0 || c.Force != "" || c.Guide != "" || c.Format != "json") {
		return cli.Usagef("--as-moses takes its output options from the configuration; give them with --set")
	}
	if c.Guide != "" && (c.MBR || c.Graph || c.Force != "") {
		return cli.Usagef("--guide does not go with --mbr, --graph or --force")
	}
	config, err := c.LoadConfig()
	if err != nil {
		return err
	}
	model, err := decoder.Load(config, env.Threads)
	if err != nil {
		return err
	}
	for _, note := range model.Notes {
		env.Warnf("%s", note)
	}
	weights, untuneable := model.DenseWeights()
	if c.ShowWeights {
		for _, weight := range weights {
			line := weight.String()
			if slices.Contains(untuneable, weight.Name) {
				line = weight.Name + " UNTUNEABLE"
			}
			_, err = fmt.Fprintln(env.Out, line)
		}
		return err
	}
	if c.AsMoses && c.Input == "-" {
		c.Input = model.MosesInput()
	}
	in, err := env.Open(c.Input)
	if err != nil {
		return err
	}
	if err := c.Only(in, 1); err != nil {
		return err
	}
	if c.AsMoses {
		return model.RunAsMoses(decoder.Job{Threads: env.Threads, Warn: env.Warnf}, in, env.Out)
	}
	if names := model.MosesOnly(); len(names) > 0 {
		env.Warnf("only the moses stand-in obeys %s; here the flags choose the input and output", strings.Join(names, ", "))
	}
	return c.writeLists(env, model, in, untuneable)
}

func (c *command) writeLists(env *cli.Env, model *decoder.Model, in *stream.Reader, untuneable []string) (err error) {
	job := decoder.Job{
		Request: decoder.Request{K: c.K, Repeats: c.Repeats, MBR: c.MBR, Rules: c.Rules, Segmentation: c.Segmentation, Unknown: c.Unknown, Graph: c.Graph},
		Threads: env.Threads,
		Warn:    env.Warnf,
		FirstID: int(c.FirstID),
		Print: func(dst []byte, list *kbest.List) []byte {
			if c.Format == "moses" {
				return list.AppendMoses(dst, kbest.MosesOptions{Omit: untuneable, Segmentation: c.Segmentation, Links: c.Links})
			}
			return append(list.AppendJSON(dst), '\n')
		},
	}
	if c.Guide != "" {
		if !model.CanBeGuided() {
			return cli.Usagef("--guide does not go with lattices or [minimum-bayes-risk]")
		}
		guide, err := attention.Open(c.Guide)
		if err != nil {
			return err
		}
		job.Guide = guide.NewDrafter
	}
	if c.Force != "" {
		if job.References, err = env.Open(c.Force); err != nil {
			return err
		}
	}
	return model.Run(job, in, env.Out)
}

func main() {
	cli.Main(cli.Program{
		Name:    "decode-kbest",
		Summary: "Translate tokenized sentences into lists of their k best distinct translations.",
		Details: "The model is a moses.ini: phrase-based, hierarchical or left-to-right. Each translation comes with its " +
			"score, feature values and word links. Flags win over the file. Tables and language models may be text, " +
			"or compiled by compile-model to start at once.",
		Examples: []string{
			"decode-kbest -f moses.ini < test.tok.de | best",
			"decode-kbest -f moses.ini -k 100 --pop-limit 200 --format moses < test.tok.de > test.100best",
			"decode-kbest -f moses.ini --force test.tok.en --rules < test.tok.de > forced.kbest",
		},
	}, &command{})
}
