// Command extract-rules finds the translation rules of aligned pairs.
package main

import (
	"cmp"

	"phrasepipe/common/format/rule"
	"phrasepipe/common/grammar/extract"
	"phrasepipe/common/sys/cli"
)

type command struct {
	Grammar      string           `placeholder:"NAME" enum:"phrase,hiero,left-to-right" default:"hiero" help:"The kind of rules: phrase, hiero (default) or left-to-right."`
	MaxSpan      *int             `placeholder:"N" help:"Most words on each side of the phrase pair that a rule comes from."`
	MaxSymbols   *int             `placeholder:"N" help:"Most words and gaps in a rule's source."`
	MaxGaps      *int             `placeholder:"N" help:"Most gaps in a rule."`
	MinHole      *int             `placeholder:"N" help:"Fewest source words that a gap replaces."`
	Slack        *int             `placeholder:"N" help:"Most unlinked words at the edges of a phrase pair that gaps are cut from."`
	HoleSlack    *int             `placeholder:"N" help:"Most unlinked words at the edges of a phrase pair that a gap replaces. With sparse links, 0 makes the grammar several times smaller."`
	AdjacentGaps bool             `help:"Let gaps touch in the source, unless they touch in the same order in the target."`
	Tight        bool             `help:"Use only phrase pairs whose edge words are linked, even for rules without gaps."`
	MaxUnique    *int             `and:"unique" placeholder:"N" help:"Leave out a source that only one pair gives, if it has a gap or over N words. Such rules are most of a large grammar, and seldom used."`
	Corpus       string           `and:"unique" placeholder:"FILE" help:"For --max-unique: all the aligned pairs, of which the input is the whole or a part."`
	Reordering   *rule.Reordering `placeholder:"TYPE" help:"For phrase pairs: the reordering model that score-rules will make, such as hier-mslr-bidirectional-fe (default msd-bidirectional-fe)."`
	Format       string           `placeholder:"tsv|moses" enum:"tsv,moses" default:"tsv" help:"Write our rule counts (default) or Moses's extract file, which lacks orientations."`
	cli.ColumnFlag
}

func (c command) Run(env *cli.Env) (err error) {
	grammar, _ := rule.ParseGrammar(c.Grammar)
	if grammar == rule.Phrase && (c.MaxGaps != nil || c.MinHole != nil || c.Slack != nil || c.HoleSlack != nil || c.AdjacentGaps) {
		return cli.Usagef("--max-gaps, --min-hole, --slack, --hole-slack and --adjacent-gaps do not apply to --grammar phrase, which has no gaps")
	}
	options := extract.Defaults(grammar)
	options.AdjacentGaps, options.Tight, options.Moses = c.AdjacentGaps, c.Tight, c.Format == "moses"
	if c.Reordering != nil {
		if grammar != rule.Phrase || options.Moses {
			return cli.Usagef("--reordering needs --grammar phrase and our own format, the only one with orientations")
		}
		options.Basis, options.Sided = c.Reordering.Basis, c.Reordering.Outcomes.Sided()
	}
	in := env.Stdin()
	if err := cmp.Or(
		c.Only(in, 3),
		setLimit(&options.MaxSpan, "--max-span", c.MaxSpan, 1, rule.MaxSymbols),
		setLimit(&options.MaxSymbols, "--max-symbols", c.MaxSymbols, 1, rule.MaxSymbols),
		setLimit(&options.MaxGaps, "--max-gaps", c.MaxGaps, 0, rule.MaxGaps),
		setLimit(&options.MinHole, "--min-hole", c.MinHole, 1, rule.MaxSymbols),
		setLimit(&options.Slack, "--slack", c.Slack, 0, extract.AnySlack),
		setLimit(&options.HoleSlack, "--hole-slack", c.HoleSlack, 0, extract.AnySlack),
		setLimit(&options.MaxUnique, "--max-unique", c.MaxUnique, 1, rule.MaxSymbols),
	); err != nil {
		return err
	}
	if c.MaxUnique != nil {
		if c.Corpus == "-" || len(c.Column) > 0 {
			return cli.Usagef("--corpus must be a file of aligned pairs, and does not go with --column")
		}
		if options.Repeats, err = extract.FindRepeats(env.Opener, c.Corpus, options, env.Threads); err != nil {
			return err
		}
	}
	return extract.Run(in, env.Out, options, env.Threads)
}

func setLimit(limit *int, flag string, given *int, least, most int) error {
	if given == nil {
		return nil
	}
	if *limit = *given; *limit < least || *limit > most {
		return cli.Usagef("%s must be between %d and %d", flag, least, most)
	}
	return nil
}

func main() {
	cli.Main(cli.Program{
		Name:    "extract-rules",
		Summary: "Find the phrase pairs or hierarchical rules of aligned pairs.",
		Details: `Writes a line for each occurrence of a rule, for score-rules to add up: source, target, links, count, grammar and, for phrase pairs, the orientations to the previous and the next phrase. To extract from several alignments of one corpus, concatenate the aligned files.

The default limits are:

    grammar        span  symbols  gaps  hole  slack  hole slack
    phrase         7
    hiero          10    5        2     2     any    any
    left-to-right  20    10       3     1     2      0`,
		Examples: []string{
			"extract-rules --grammar hiero < aligned.tsv | score-rules --lexicon lexicon.tsv > hiero.tsv",
			"extract-rules --grammar hiero --hole-slack 0 --min-hole 1 < aligned.tsv | score-rules --lexicon lexicon.tsv > small.tsv",
			"extract-rules --max-unique 2 --corpus aligned.tsv < aligned.tsv | score-rules --lexicon lexicon.tsv > repeated.tsv",
			`printf 'das haus\tthe house\t0-0 1-1\n' | extract-rules --grammar phrase`,
		},
	}, &command{})
}
