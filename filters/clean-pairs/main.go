// Command clean-pairs drops the sentence pairs that are unfit to train on.
package main

import (
	"runtime/debug"

	"phrasepipe/common/pairs/clean"
	"phrasepipe/common/sys/cli"
	"phrasepipe/common/sys/spill"
	"phrasepipe/common/sys/stream"
)

type limits struct {
	MinLength      int     `default:"1" placeholder:"N" help:"Fewest tokens a side (default 1)."`
	MaxLength      int     `default:"80" placeholder:"N" help:"Most tokens a side (default 80; 0 for no limit)."`
	MaxRatio       float64 `default:"9" placeholder:"R" help:"Greatest ratio of the two lengths (default 9; 0 for no limit)."`
	MaxWordLength  int     `default:"1000" placeholder:"N" help:"Most characters in a word (default 1000; 0 for no limit)."`
	KeepCopies     bool    `help:"Keep pairs whose two sides are the same."`
	KeepDuplicates bool    `help:"Keep pairs that have come before."`
	IgnoreTags     bool    `help:"Leave <tags> out of the lengths."`
	Moses          bool    `help:"Tidy as clean-corpus-n.perl does: split at any Unicode space, and delete | unless the first pair has one."`
}

type command struct {
	Limits      limits   `embed:""`
	KeptNumbers string   `placeholder:"FILE" help:"Write the line number of each pair kept, from 1, to FILE."`
	Memory      cli.Size `default:"64M" placeholder:"SIZE" help:"Memory for finding duplicates (default 64M, which holds 3 million pairs); the rest spills to disk."`
	TempDir     string   `placeholder:"DIR" help:"Where to spill (default: $$TMPDIR or /tmp)."`
}

func (c *command) Run(env *cli.Env) (err error) {
	switch l := c.Limits; {
	case min(l.MinLength, l.MaxLength, l.MaxWordLength) < 0:
		return cli.Usagef("a length cannot be negative")
	case l.MaxLength > 0 && l.MinLength > l.MaxLength:
		return cli.Usagef("--min-length %d is above --max-length %d", l.MinLength, l.MaxLength)
	case l.MaxRatio != 0 && !(l.MaxRatio >= 1):
		return cli.Usagef("--max-ratio must be at least 1, or 0 for no limit")
	}
	const overhead = 8 << 20
	debug.SetMemoryLimit(max(int64(c.Memory), 4*overhead) + overhead)
	cleaner := clean.Cleaner{Limits: clean.Limits(c.Limits), Memory: int64(c.Memory), Spill: spill.Dir(c.TempDir)}
	if c.KeptNumbers == "" {
		err = cleaner.Clean(env.Stdin(), env.Out)
	} else {
		err = stream.WriteFile(c.KeptNumbers, func(numbers *stream.Writer) error {
			cleaner.KeptNumbers = numbers
			return cleaner.Clean(env.Stdin(), env.Out)
		})
	}
	if summary := cleaner.Summary(); err == nil && summary != "" {
		env.Warnf("%s", summary)
	}
	return err
}

func main() {
	cli.Main(cli.Program{
		Name:    "clean-pairs",
		Summary: "Drop sentence pairs that are empty, too long, lopsided, untranslated or duplicated.",
		Details: "It says on standard error how many went for which reason. Lengths are in tokens, so tokenize first. " +
			"Order and further columns are kept. To find pairs that are not translations, see classify-pairs.",
		Examples: []string{
			"pair-lines train.tok.de train.tok.en | clean-pairs > clean.tsv",
			"clean-pairs --max-length 10 --max-ratio 2 --keep-duplicates --kept-numbers kept.txt < pairs.tsv > short.tsv",
		},
	}, &command{})
}
