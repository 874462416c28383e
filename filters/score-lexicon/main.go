// Command score-lexicon estimates word translation probabilities from aligned pairs.
package main

import (
	"slices"

	"phrasepipe/common/align/lexicon"
	"phrasepipe/common/sys/cli"
)

type command struct {
	Format    string `enum:"tsv,moses" default:"tsv" placeholder:"tsv|moses" help:"Write both directions as TSV (default), or one as Moses does."`
	Direction string `enum:",f2e,e2f" default:"" placeholder:"f2e|e2f" help:"With --format moses: write lex.f2e (default) or lex.e2f."`
	MinCount  int    `placeholder:"N" help:"Leave out pairs linked fewer than N times. The others keep their probabilities."`
	NoNull    bool   `help:"Leave out the entries of the empty word."`
}

func (c command) Run(env *cli.Env) error {
	form := lexicon.AppendTSV
	switch {
	case c.Format == "moses" && c.Direction == "e2f":
		form = lexicon.AppendE2F
	case c.Format == "moses":
		form = lexicon.AppendF2E
	case c.Direction != "":
		return cli.Usagef("--direction needs --format moses, as the TSV holds both directions")
	}
	counts, err := lexicon.Count(env.Stdin())
	if err != nil {
		return err
	}
	entries := slices.DeleteFunc(counts.Entries(), func(entry lexicon.Entry) bool {
		return entry.Count < c.MinCount || c.NoNull && min(len(entry.Source), len(entry.Target)) == 0
	})
	return lexicon.Write(env.Out, entries, form)
}

func main() {
	cli.Main(cli.Program{
		Name:    "score-lexicon",
		Summary: "Estimate word translation probabilities from aligned pairs.",
		Details: `Each line has five columns: source word f, target word e, w(e|f), w(f|e) and
the number of links. An unaligned word counts with the empty word, which is an
empty field. Lines are sorted by source word, the likeliest translation first.`,
		Examples: []string{
			"score-lexicon < aligned.tsv > lexicon.tsv",
			"score-lexicon --min-count 3 --no-null < aligned.tsv > dictionary.tsv",
			"score-lexicon --format moses --direction e2f < aligned.tsv > lex.e2f",
		},
	}, &command{})
}
