// Command convert-kbest translates k-best lists between toolkits.
package main

import (
	"fmt"

	"phrasepipe/common/format/kbest"
	"phrasepipe/common/sys/cli"
)

type command struct {
	Format   kbest.Format `default:"json" enum:"json,moses,cdec,marian,fairseq" placeholder:"NAME" help:"What to write: json (default), moses, cdec, marian or fairseq."`
	Source   string       `placeholder:"FILE" help:"Source sentences to put into the lists, one a line; each list gets the line that its id names."`
	Distinct bool         `help:"Keep only the first hypothesis with each text."`
	K        int          `short:"k" name:"k-best" placeholder:"N" help:"Keep at most N hypotheses of each list (default, or 0: all)."`

	sources []string
}

func (c *command) Run(env *cli.Env) error {
	if c.K < 0 {
		return cli.Usagef("-k must not be negative")
	}
	if err := c.readSources(env); err != nil {
		return err
	}
	reader, newFunc := kbest.NewReader(env.Stdin()), func() kbest.ListFunc { return c.convert }
	switch {
	case reader.MayBeFairseq():
		return c.convertFairseq(env, reader)
	case c.Source == "":
		return reader.Map(env.Out, env.Threads, newFunc)
	}
	return kbest.NewMatcher(reader, len(c.sources), c.Source).Map(env.Out, env.Threads, newFunc)
}

func (c *command) readSources(env *cli.Env) error {
	if c.Source == "" {
		return nil
	}
	if err := cli.CheckStdinOnce([]string{"-", c.Source}); err != nil {
		return err
	}
	in, err := env.Open(c.Source)
	if err != nil {
		return err
	}
	defer in.Close()
	return in.Each(func(line []byte) error {
		c.sources = append(c.sources, string(line))
		return nil
	})
}

func (c *command) convertFairseq(env *cli.Env, reader *kbest.Reader) error {
	lists, err := reader.ReadFairseq()
	if err != nil {
		return err
	}
	if c.Source != "" && len(lists) != len(c.sources) {
		return fmt.Errorf("stdin has %d lists but %s has %d lines; they must match line by line", len(lists), c.Source, len(c.sources))
	}
	for i, list := range lists {
		line, _ := c.convert(env.Out.AvailableBuffer(), list, i)
		if _, err := env.Out.Write(line); err != nil {
			return err
		}
	}
	return nil
}

func (c *command) convert(dst []byte, list *kbest.List, sentence int) ([]byte, error) {
	if c.Source != "" {
		list.SetSource(c.sources[sentence])
	}
	if c.Distinct {
		list.Distinct()
	}
	if c.K > 0 {
		list.Hyps = list.Hyps[:min(c.K, len(list.Hyps))]
	}
	return c.Format.Append(dst, list), nil
}

func main() {
	cli.CollectRarely()
	cli.Main(cli.Program{
		Name:    "convert-kbest",
		Summary: "Convert k-best lists between JSON lines and the forms of Moses, cdec, Marian and fairseq.",
		Details: `The input's form is recognised. fairseq's sentences are put in order, its log lines
are skipped and its scores become natural logarithms. The other toolkits' lists
lack the source sentence, which featurize needs: add it with --source.`,
		Examples: []string{
			"convert-kbest --format moses -k 10 < test.kbest > test.nbest",
			"convert-kbest --source test.tok.de < test.nbest | best",
		},
	}, &command{})
}
