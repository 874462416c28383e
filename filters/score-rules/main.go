// Command score-rules turns rule counts into a table of scored rules.
package main

import (
	"slices"

	"phrasepipe/common/align/lexicon"
	"phrasepipe/common/format/rule"
	"phrasepipe/common/grammar/scoring"
	"phrasepipe/common/sys/cli"
	"phrasepipe/common/sys/groupby"
	"phrasepipe/common/sys/stream"
)

type command struct {
	Lexicon         string            `required:"" placeholder:"FILE" help:"The word translation probabilities from score-lexicon, or the stem of Moses's lex.f2e and lex.e2f."`
	DomainLexicon   string            `placeholder:"FILE" help:"What score-lexicon gives for the pairs of the domain that matters. Adds two scores: how many times greater each lexical weight is there."`
	Smoothing       scoring.Smoothing `placeholder:"NAME" enum:"none,good-turing,kneser-ney" default:"none" help:"How to smooth p(f|e) and p(e|f): none (default), good-turing or kneser-ney."`
	Format          string            `placeholder:"tsv|moses" enum:"tsv,moses" default:"tsv" help:"Write our form (default) or Moses's."`
	ReorderingTable string            `placeholder:"FILE" help:"Also write a lexicalized reordering table to FILE."`
	Reordering      *rule.Reordering  `placeholder:"TYPE" help:"Its type, by Moses's name, such as hier-mslr-bidirectional-fe (default msd-bidirectional-fe). Give extract-rules the same."`
	ExtraScores     []scoring.Extra   `placeholder:"NAME" help:"Further scores, in the order given."`
	Corpus          string            `placeholder:"FILE" help:"The aligned pairs that the rules came from, for the extraction scores."`
	WordThreshold   float64           `placeholder:"P" default:"0.01" help:"A word counts as inserted or deleted if no word gives it with probability P (default 0.01)."`
	MinGapCount     float64           `placeholder:"C" help:"Leave out rules that have gaps and a count below C, as filter-rules would."`
	Top             int               `placeholder:"N" help:"Write only the N rules of each source with the greatest p(e|f); 0 for all."`
	cli.SortFlags

	Pass     int    `group:"On several machines" and:"shard" placeholder:"1|2|3" help:"Run one pass: 1 reads a share of the counts, 2 merges, 3 writes a share of the table."`
	Shard    int    `group:"On several machines" and:"shard" placeholder:"I" help:"This process's number, from 1."`
	Shards   int    `group:"On several machines" and:"shard" placeholder:"N" help:"How many processes run each pass, up to 256."`
	Exchange string `group:"On several machines" and:"shard" placeholder:"DIR" help:"A directory that they all see, for their files."`
}

func (c command) check() error {
	needsCorpus := slices.ContainsFunc(c.ExtraScores, func(e scoring.Extra) bool { return e.NeedsCorpus })
	switch {
	case c.Reordering != nil && c.ReorderingTable == "":
		return cli.Usagef("--reordering needs --reordering-table FILE to write to")
	case c.Lexicon == "-" || c.DomainLexicon == "-" || c.Corpus == "-" || c.ReorderingTable == "-":
		return cli.Usagef("--lexicon, --domain-lexicon, --corpus and --reordering-table must be files: the rules use the standard streams")
	case needsCorpus != (c.Corpus != ""):
		return cli.Usagef("--extra-scores extraction and --corpus go together")
	case !(c.WordThreshold >= 0 && c.WordThreshold <= 1):
		return cli.Usagef("--word-threshold must be between 0 and 1")
	case !(c.MinGapCount >= 0) || c.Top < 0:
		return cli.Usagef("--min-gap-count and --top must be numbers from 0 up")
	case c.Exchange != "" && (c.Pass < 1 || c.Pass > 3 || c.Shard < 1 || c.Shard > c.Shards || c.Shards > groupby.MaxShards):
		return cli.Usagef("--pass is 1, 2 or 3, --shards is at most %d, and --shard is from 1 to that", groupby.MaxShards)
	}
	return nil
}

func (c command) Run(env *cli.Env) (err error) {
	if err := c.check(); err != nil {
		return err
	}
	scorer := scoring.Scorer{
		Smoothing: c.Smoothing, Extras: c.ExtraScores, Threshold: c.WordThreshold, Moses: c.Format == "moses",
		MinGapCount: c.MinGapCount, Top: c.Top, Memory: int64(c.Memory), Spill: c.Spill(), Threads: env.Threads,
	}
	if scorer.Lexicon, err = lexicon.Open(c.Lexicon); err != nil {
		return err
	}
	if c.DomainLexicon != "" {
		if scorer.Adapted, err = cli.Read(env, c.DomainLexicon, scorer.Lexicon.Adapt); err != nil {
			return err
		}
	}
	if c.Corpus != "" {
		if scorer.Corpus, err = cli.Read(env, c.Corpus, scoring.ReadCorpus); err != nil {
			return err
		}
	}
	if c.ReorderingTable == "" {
		return c.score(env, scorer)
	}
	if scorer.Reordering = c.Reordering; c.Reordering == nil {
		scorer.Reordering = scoring.UsualReordering()
	}
	return stream.WriteFile(c.ReorderingTable, func(out *stream.Writer) error {
		scorer.ReorderingOut = out
		return c.score(env, scorer)
	})
}

func (c command) score(env *cli.Env, scorer scoring.Scorer) (err error) {
	var unlisted int
	if c.Exchange == "" {
		unlisted, err = scorer.Score(env.Stdin(), env.Out)
	} else {
		unlisted, err = scorer.ScorePass(c.Pass, scoring.Shard{Index: c.Shard - 1, Count: c.Shards, Dir: c.Exchange}, env.Stdin, env.Out)
	}
	if err != nil {
		return err
	}
	if unlisted > 0 {
		env.Warnf("the lexicon lacks a word pair in %d rules, so 1e-7 was used; make it from the same aligned pairs", unlisted)
	}
	return env.Out.Flush()
}

func main() {
	cli.Main(cli.Program{
		Name:    "score-rules",
		Summary: "Add up the output of extract-rules, and write a table of scored rules.",
		Details: `A line has the source, the target, the scores p(f|e) lex(f|e) p(e|f) lex(e|f), the links, and the counts of the target, the source and the rule. A left-to-right grammar has two scores more: insertion and deletion. The rules of a source are on consecutive lines, the most frequent first. Moses's extract files are read too.

The extra scores, with how many columns each adds, are:

    counts 3, chi-square 1, dice 1, adjusted-dice 1, extraction 3,
    model1 2, viterbi-model1 2, noisy-or 2, insertion 1, deletion 1,
    monotone 2, swap 1, singleton 2, low-count 3`,
		Examples: []string{
			"extract-rules --grammar hiero < aligned.tsv | score-rules --lexicon lexicon.tsv --smoothing good-turing > hiero.tsv",
			"extract-rules --grammar phrase < aligned.tsv | score-rules --lexicon lexicon.tsv --format moses --reordering-table reordering-table.gz --output phrase-table.gz",
			"extract-rules --grammar phrase < aligned.tsv | score-rules --lexicon lexicon.tsv --extra-scores dice,model1,extraction --corpus aligned.tsv > phrases.tsv",
		},
	}, &command{})
}
