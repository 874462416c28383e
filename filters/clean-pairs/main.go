// Command clean-pairs drops the sentence pairs that are unfit to train on.
package main

import (
	"cmp"
	"runtime/debug"
	"slices"

	"phrasepipe/common/pairs/clean"
	"phrasepipe/common/pairs/strict"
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
	Raw            bool    `help:"The text is not tokenized: allow for scripts without spaces, and give back each line as it came."`
}

type command struct {
	Limits  limits   `embed:""`
	Strict  bool     `help:"Also drop wrong languages, reversed pairs, near copies, different numbers, cut sides, mojibake, and repeats but for case or punctuation. Implies --raw."`
	Allow   []string `enum:"mojibake,near-copy,reversed,language,numbers,cut-short" placeholder:"REASON" help:"With --strict, do not drop pairs for these reasons: ${enum}."`
	Exclude []string `sep:"none" placeholder:"FILE" help:"Drop the pairs that share a sentence with FILE, a test set as text or pairs. May be repeated."`
	Rejects string   `placeholder:"FILE" help:"Write each pair dropped to FILE, with the reason as a last column."`
	cli.ColumnFlag
	KeptNumbers string   `placeholder:"FILE" help:"Write the line number of each pair kept, from 1, to FILE."`
	Memory      cli.Size `default:"64M" placeholder:"SIZE" help:"Memory to stay within (default 64M, which holds 3 million pairs; --strict needs 40M of it); the rest spills to disk."`
	TempDir     string   `placeholder:"DIR" help:"Where to spill (default: $$TMPDIR or /tmp)."`
}

func (c *command) check() error {
	switch l := c.Limits; {
	case min(l.MinLength, l.MaxLength, l.MaxWordLength) < 0:
		return cli.Usagef("a length cannot be negative")
	case l.MaxLength > 0 && l.MinLength > l.MaxLength:
		return cli.Usagef("--min-length %d is above --max-length %d", l.MinLength, l.MaxLength)
	case l.MaxRatio != 0 && !(l.MaxRatio >= 1):
		return cli.Usagef("--max-ratio must be at least 1, or 0 for no limit")
	case l.Moses && (l.Raw || c.Strict):
		return cli.Usagef("--moses changes the text, so it does not go with --raw or --strict")
	case c.Allow != nil && !c.Strict:
		return cli.Usagef("--allow needs --strict")
	case slices.Contains(c.Exclude, "-"):
		return cli.Usagef("standard input is the corpus, so --exclude must name a file")
	}
	return nil
}

func (c *command) Run(env *cli.Env) error {
	in := env.Stdin()
	if err := cmp.Or(c.check(), c.Front(env, in, 2)); err != nil {
		return err
	}
	const overhead = 8 << 20
	if c.Strict {
		debug.SetMemoryLimit(max(int64(c.Memory), strict.Memory+overhead) - overhead)
	} else {
		debug.SetMemoryLimit(max(int64(c.Memory), 4*overhead) + overhead)
	}
	c.Limits.Raw = c.Limits.Raw || c.Strict
	cleaner := clean.Cleaner{
		Limits: clean.Limits(c.Limits), Strict: c.Strict, Allowed: c.Allow,
		Threads: env.Threads, Memory: int64(c.Memory), Spill: spill.Dir(c.TempDir),
	}
	for _, path := range c.Exclude {
		if _, err := cli.Read(env, path, func(in *stream.Reader) (bool, error) { return true, cleaner.Exclude(in) }); err != nil {
			return err
		}
	}
	err := withOutput(c.KeptNumbers, func(numbers *stream.Writer) error {
		return withOutput(c.Rejects, func(rejects *stream.Writer) error {
			if cleaner.KeptNumbers, cleaner.Rejects = numbers, rejects; rejects != nil {
				c.Column.Restore(rejects)
			}
			return cleaner.Clean(in, env.Out)
		})
	})
	for _, message := range []string{cleaner.Caveat(), cleaner.Summary()} {
		if err == nil && message != "" {
			env.Warnf("%s", message)
		}
	}
	return err
}

// withOutput gives write nil if there is no path.
func withOutput(path string, write func(*stream.Writer) error) error {
	if path == "" {
		return write(nil)
	}
	return stream.WriteFile(path, write)
}

func main() {
	cli.Main(cli.Program{
		Name:    "clean-pairs",
		Summary: "Drop sentence pairs that are empty, too long, lopsided, untranslated or duplicated.",
		Details: "It says on standard error how many went for which reason. Lengths are in tokens, so tokenize first, or pass --raw. " +
			"--strict learns the two languages from the corpus itself, and so reads all of it before it writes. " +
			"Order and further columns are kept. To find pairs that are not translations, see classify-pairs.",
		Examples: []string{
			"pair-lines train.tok.de train.tok.en | clean-pairs > clean.tsv",
			"clean-pairs --max-length 10 --max-ratio 2 --keep-duplicates --kept-numbers kept.txt < pairs.tsv > short.tsv",
			"pair-lines train.de train.en | clean-pairs --strict --exclude test.de --rejects rejects.tsv > clean.tsv",
		},
	}, &command{})
}
