// Command giza-merge symmetrizes the two directions of a word alignment.
package main

import (
	"slices"

	"phrasepipe/common/align/links"
	"phrasepipe/common/format/corpus"
	"phrasepipe/common/sys/cli"
	"phrasepipe/common/sys/stream"
)

type command struct {
	Forward   []string        `sep:"none" placeholder:"FILE" help:"The alignment in which each target word has one link at most: Moses's E-F.A3.final."`
	Reverse   []string        `sep:"none" placeholder:"FILE" help:"The alignment in which each source word has one link at most: F-E.A3.final."`
	Both      string          `placeholder:"FILE" help:"Both directions in one file: each pair's forward line, then its reverse line."`
	Heuristic links.Heuristic `placeholder:"NAME" default:"grow-diag-final-and" enum:"intersect,union,grow,grow-diag,grow-diag-final,grow-diag-final-and" help:"One of ${enum} (default)."`
	Like      string          `placeholder:"symal|atools" default:"symal" enum:"symal,atools" help:"Whose links to give, as the two grow in different orders (default symal). atools takes the links from after a line's last |||."`
	Pairs     string          `placeholder:"FILE" help:"Take the text from these pairs."`
	LinksOnly bool            `help:"Write the links without the text."`
	Invert    bool            `help:"Swap source and target in the output."`
}

func (c command) Run(env *cli.Env) (err error) {
	paths := slices.Concat(c.Forward, c.Reverse)
	if (len(paths) == 0) == (c.Both == "") {
		return cli.Usagef("give --forward and --reverse, or one of them to convert it, or else --both")
	}
	if err := cli.CheckStdinOnce(append(paths, c.Both, c.Pairs)); err != nil {
		return err
	}
	var files links.Files
	if files.Forward, files.Reverse, err = c.directions(env); err != nil {
		return err
	}
	if c.Pairs != "" {
		if files.Pairs, err = env.Open(c.Pairs); err != nil {
			return err
		}
	}
	var line []byte
	return files.Merge(&links.Merger{Heuristic: c.Heuristic, Atools: c.Like == "atools"}, func(record *links.Record) error {
		record.HasText = record.HasText && !c.LinksOnly
		if c.Invert {
			record.Invert()
		}
		if c.Like == "atools" {
			record.Links = corpus.SortLinks(record.Links)
		}
		line = append(record.Append(line[:0]), '\n')
		if _, err := env.Out.Write(line); err != nil || files.Buffered() {
			return err
		}
		return env.Out.Flush()
	})
}

func (c command) directions(env *cli.Env) (forward, reverse *links.Reader, err error) {
	var forwardParts, reverseParts []*stream.Reader
	if c.Both != "" {
		forwardParts, err = open(env, []string{c.Both})
		reverseParts = forwardParts
	} else if forwardParts, err = open(env, c.Forward); err == nil {
		reverseParts, err = open(env, c.Reverse)
	}
	if err != nil {
		return nil, nil, err
	}
	if forward, err = c.reader(forwardParts, false); err == nil {
		reverse, err = c.reader(reverseParts, true)
	}
	return forward, reverse, err
}

func (c command) reader(parts []*stream.Reader, reverse bool) (*links.Reader, error) {
	if parts == nil {
		return nil, nil
	}
	r, err := links.NewReader(parts, reverse)
	if err == nil {
		r.LastField = c.Like == "atools"
	}
	return r, err
}

func open(env *cli.Env, paths []string) (parts []*stream.Reader, err error) {
	for _, path := range paths {
		for _, name := range links.Parts(path) {
			part, err := env.Open(name)
			if err != nil {
				return nil, err
			}
			parts = append(parts, part)
		}
	}
	return parts, nil
}

func main() {
	cli.Main(cli.Program{
		Name:    "giza-merge",
		Summary: "Symmetrize the two directions of a word alignment.",
		Details: `Each direction is a GIZA++ A3 file, lines of source-target links such as
"0-0 1-2", or aligned pairs. For mgiza's parts, give the name without .partNNN,
or repeat the flag. One direction alone is converted.

The output is aligned pairs, or links alone if no input has the text.`,
		Examples: []string{
			"align-words --links forward --links-only < pairs.tsv > forward.links",
			"align-words --links reverse --links-only < pairs.tsv > reverse.links",
			"giza-merge --heuristic grow-diag --forward forward.links --reverse reverse.links --pairs pairs.tsv > merged.tsv",
		},
	}, &command{})
}
