// Command train-lm estimates an n-gram language model.
package main

import (
	"fmt"
	"runtime/debug"
	"strings"

	"phrasepipe/common/lm/arpa"
	"phrasepipe/common/lm/estimate"
	"phrasepipe/common/sys/cli"
	"phrasepipe/common/sys/stream"
)

type command struct {
	Order               int       `short:"o" default:"5" placeholder:"N" help:"Length of the longest n-grams, 1 to 9 (default 5)."`
	Prune               []int     `placeholder:"COUNT" help:"For each order, drop the n-grams seen at most so often; the last count also serves the higher orders. 0,0,1 drops singletons from trigrams up."`
	Vocab               string    `placeholder:"FILE" help:"Keep only the n-grams made of the words in FILE."`
	MapUnknown          bool      `help:"With --vocab, count the other words as <unk> instead, and list every word of FILE."`
	DropMarkers         bool      `help:"Skip <s>, </s> and <unk> in the text, which are otherwise ordinary words."`
	InterpolateUnigrams bool      `negatable:"" default:"true" help:"Spread the unigrams' discounted mass over the vocabulary (default), or give it all to <unk> as SRILM does."`
	FallbackDiscounts   []float64 `default:"0.5,1,1.5" placeholder:"D" help:"Discounts for counts of 1, 2 and more, where the text gives no estimate (default 0.5,1,1.5)."`
	Bytes               bool      `help:"Take words as bytes, as KenLM does: the text need not be UTF-8, and only ASCII's white space parts words."`
	cli.ColumnFlag
	cli.SortFlags
}

// leastMemory is what the buffers need, whatever --memory says.
const leastMemory = 32 << 20

func (c *command) Run(env *cli.Env) error {
	options, err := c.options(env)
	if err != nil {
		return err
	}
	if err := c.Only(env.Stdin(), 1); err != nil {
		return err
	}
	debug.SetMemoryLimit(max(options.Memory, leastMemory))
	fallbackOrders, err := estimate.Train(c.text(env.Stdin()), env.Out, options)
	if err == nil && len(fallbackOrders) > 0 {
		env.Warnf("too few rare n-grams to estimate the discounts of order %s; used %s", list(fallbackOrders), list(c.FallbackDiscounts))
	}
	return err
}

func (c *command) text(in *stream.Reader) *stream.Reader {
	if c.Bytes {
		return arpa.ByteText(in)
	}
	return in
}

func list[T int | float64](values []T) string {
	return strings.ReplaceAll(strings.Trim(fmt.Sprint(values), "[]"), " ", ", ")
}

func (c *command) options(env *cli.Env) (estimate.Options, error) {
	options := estimate.Options{
		Order: c.Order, Prune: c.Prune, MapUnknown: c.MapUnknown, DropMarkers: c.DropMarkers,
		LeftoverToUnknown: !c.InterpolateUnigrams,
		Memory:            max(int64(c.Memory), 1<<20), Spill: c.Spill(), Threads: env.Threads,
	}
	if len(c.FallbackDiscounts) != len(options.Fallback) {
		return options, cli.Usagef("--fallback-discounts takes three numbers")
	}
	options.Fallback = estimate.Discounts(c.FallbackDiscounts)
	if err := options.Check(); err != nil {
		return options, cli.Usagef("%v", err)
	}
	if c.Vocab == "-" {
		return options, cli.Usagef("standard input is the text, so --vocab must be a file")
	}
	if c.Vocab == "" {
		if c.MapUnknown {
			return options, cli.Usagef("--map-unknown needs --vocab")
		}
		return options, nil
	}
	in, err := env.Open(c.Vocab)
	if err != nil {
		return options, err
	}
	defer in.Close()
	options.Vocabulary, err = estimate.ReadVocabulary(c.text(in))
	return options, err
}

func main() {
	cli.Main(cli.Program{
		Name:    "train-lm",
		Summary: "Estimate an n-gram language model from tokenized text, and write it as ARPA.",
		Details: "The smoothing is interpolated modified Kneser-Ney, as in KenLM's lmplz. " +
			"Text that does not fit in --memory is sorted on disk. See also score-lm, mix-lm and compile-model.",
		Examples: []string{
			"train-lm --order 5 < train.tok.en > model.arpa",
			"train-lm --order 4 --prune 0,0,1 --memory 512M --output small.arpa.gz < train.tok.en",
			"train-lm --order 3 --vocab dev.tok.en < train.tok.en > restricted.arpa",
		},
	}, &command{})
}
