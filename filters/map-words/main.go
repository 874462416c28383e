// Command map-words replaces each word by another view of it.
package main

import (
	"slices"
	"strings"

	"phrasepipe/common/format/corpus"
	"phrasepipe/common/sys/cli"
	"phrasepipe/common/sys/stream"
	"phrasepipe/common/text/wordform"
)

type command struct {
	Views  []string `arg:"" name:"view" help:"Views to apply in turn; a+b is the same as a b."`
	Fields []int    `short:"f" placeholder:"N" help:"Like --column, but a line may lack them (default 1,2: both sides of a pair, but not its links)."`
	Links  bool     `help:"Read and write aligned pairs, and renumber the links where words are dropped."`
	cli.ColumnFlag
}

func (c *command) Run(env *cli.Env) error {
	// With --links, three columns say where the aligned pair is, and --fields counts within it.
	if len(c.Column) > 0 && (!c.Links || len(c.Column) != 3) {
		if len(c.Fields) > 0 || c.Links && slices.Max(c.Column) > 2 {
			return cli.Usagef("give --column or --fields, not both; with --links, --column names a side (1 or 2), or all of source,target,links")
		}
		if c.Fields = []int{1}; c.Links {
			c.Fields, c.Column = c.Column, nil
		}
	}
	if len(c.Fields) == 0 {
		c.Fields = []int{1, 2}
	}
	if slices.Min(c.Fields) < 1 {
		return cli.Usagef("--fields are counted from 1")
	}
	v, err := wordform.Parse(strings.Join(c.Views, "+"))
	if err != nil {
		return cli.AsUsage(err)
	}
	if c.Links {
		return c.mapAligned(env, v)
	}
	return c.MapEach(env, env.Stdin(), func(int) stream.LineFunc {
		own := wordform.Cached(v)
		return func(dst, line []byte, _ int) ([]byte, error) {
			return wordform.AppendFields(dst, own, line, c.Fields), nil
		}
	})
}

func (c *command) mapAligned(env *cli.Env, v wordform.View) error {
	return c.MapTogether(env, env.Stdin(), 3, func() stream.LineFunc {
		var views [2]wordform.View
		for side := range views {
			if slices.Contains(c.Fields, side+1) {
				views[side] = wordform.Cached(v)
			}
		}
		var pair corpus.AlignedPair
		return func(dst, line []byte, _ int) ([]byte, error) {
			if err := pair.Parse(line); err != nil {
				return dst, err
			}
			return wordform.AppendAligned(dst, views, &pair), nil
		}
	})
}

func main() {
	cli.Main(cli.Program{
		Name:    "map-words",
		Summary: "Replace each word by its prefix, suffix, stem or class.",
		Details: `Views:

	surface      the word itself
	lowercase    Violate → violate
	prefixN      prefix4: violate → viol+
	suffixN      suffix4: violate → +late
	digits       2007/6/27 → @@@@/@/@@
	stem:LANG    the Snowball stem of a lowercase word
	class:FILE   its class from cluster-words or mkcls, or UNK
	nopunct      drops punctuation`,
		Examples: []string{
			"map-words prefix4 < test.tok.en",
			"tokenize -l de < test.de | map-words lowercase stem:de",
			"map-words --fields 1 --links nopunct < aligned.tsv",
		},
	}, &command{})
}
