// Command score-lexicon estimates word translation probabilities from aligned pairs.
package main

import (
	"slices"

	"phrasepipe/common/align/lexicon"
	"phrasepipe/common/sys/cli"
)

type command struct {
	Format    string `enum:"tsv,moses,fast_align" default:"tsv" placeholder:"tsv|moses|fast_align" help:"Write both directions as TSV (default), or one as Moses or fast_align -p does. Marian reads Moses's form as a shortlist."`
	Direction string `enum:",f2e,e2f" default:"" placeholder:"f2e|e2f" help:"With --format moses or fast_align: translations of source words (f2e, the default) or of target words (e2f)."`
	Top       *int   `placeholder:"N" help:"Write a shortlist: the N likeliest translations of each word, without the empty word."`
	MinCount  int    `placeholder:"N" help:"Leave out pairs linked fewer than N times. The others keep their probabilities."`
	NoNull    bool   `help:"Leave out the entries of the empty word."`
	cli.ColumnFlag
}

func (c command) Run(env *cli.Env) error {
	if c.Format == "tsv" && c.Direction != "" {
		return cli.Usagef("--direction needs --format moses or fast_align, as the TSV holds both directions")
	}
	if c.Top != nil && *c.Top < 1 {
		return cli.Usagef("--top must be 1 or more")
	}
	in := env.Stdin()
	if err := c.Only(in, 3); err != nil {
		return err
	}
	counts, err := lexicon.Count(in)
	if err != nil {
		return err
	}
	entries, form := counts.Entries(), lexicon.AppendTSV
	switch c.Format {
	case "moses":
		form = lexicon.AppendF2E
	case "fast_align":
		form = lexicon.AppendFastAlign
	}
	switch {
	case c.Direction == "e2f" && c.Format == "moses" && c.Top == nil:
		form = lexicon.AppendE2F // in the order of lex.f2e, so that the two can be pasted
	case c.Direction == "e2f":
		lexicon.Invert(entries)
	}
	entries = slices.DeleteFunc(entries, c.leavesOut)
	if c.Top != nil {
		entries = lexicon.Shortlist(entries, *c.Top)
	}
	return lexicon.Write(env.Out, entries, form)
}

func (c command) leavesOut(entry lexicon.Entry) bool {
	noNull := c.NoNull || c.Top != nil
	return entry.Count < c.MinCount || noNull && len(entry.Source) == 0 ||
		(noNull || c.Format == "fast_align") && len(entry.Target) == 0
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
			"score-lexicon --top 5 < aligned.tsv > shortlist.tsv",
			"score-lexicon --format moses --direction e2f < aligned.tsv > lex.e2f",
		},
	}, &command{})
}
