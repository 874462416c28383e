// Command convert-sgml takes sentences out of a test set in SGML or XML, and puts
// translations back.
package main

import (
	"phrasepipe/common/eval/testset"
	"phrasepipe/common/format/langtag"
	"phrasepipe/common/sys/cli"
	"phrasepipe/common/sys/stream"
)

type command struct {
	Extract extract `cmd:"" default:"withargs" help:"Print the sentences, one a line."`
	Wrap    wrap    `cmd:"" help:"Put translations into the SGML of their source."`
}

type extract struct {
	Reference  bool        `xor:"reference" help:"Print the reference, even where the file has the source."`
	Translator []string    `xor:"translator" placeholder:"NAME" help:"Print the reference by NAME."`
	Language   langtag.Tag `short:"l" xor:"language" placeholder:"LANG" help:"The language of the references, where the file has several."`
	AsMoses    bool        `xor:"reference,translator,language" help:"Give the bytes of input-from-sgm.perl: every segment, with entities such as &amp; left in."`
}

func (c *extract) Run(env *cli.Env) error {
	in := env.Stdin()
	if c.AsMoses {
		keepBytes(env, in)
		passed, err := testset.CopySegments(in, env.Out)
		if passed > 0 {
			env.Warnf("left out %d <seg> without an id, as input-from-sgm.perl does; convert-sgml without --as-moses reads them", passed)
		}
		return err
	}
	options := testset.Options{Translator: c.Translator, Language: c.Language}
	lines, warnings, err := options.Sentences(in, !c.Reference && len(c.Translator) == 0)
	for _, line := range lines {
		_, _ = env.Out.WriteString(line + "\n") // the error sticks until Commit
	}
	for _, warning := range warnings {
		env.Warnf("%s", warning)
	}
	return err
}

type wrap struct {
	Source   string `arg:"" help:"The source's SGML, with each <seg> starting a line of its own."`
	Language string `short:"l" required:"" placeholder:"LANG" help:"The language of the translations."`
	System   string `default:"phrasepipe" placeholder:"NAME" help:"What to call the system (default phrasepipe)."`
	AsMoses  bool   `help:"Give the bytes of wrap-xml.perl, which escapes < and > twice."`
}

func (c *wrap) Run(env *cli.Env) error {
	if err := cli.CheckStdinOnce([]string{"-", c.Source}); err != nil {
		return err
	}
	frame, err := env.Open(c.Source)
	if err != nil {
		return err
	}
	defer frame.Close()
	if c.AsMoses {
		keepBytes(env, frame, env.Stdin())
	}
	return testset.Frame{Language: c.Language, System: c.System, AsMoses: c.AsMoses}.Wrap(frame, env.Stdin(), env.Out)
}

// keepBytes passes on whatever comes, as Perl does.
func keepBytes(env *cli.Env, inputs ...*stream.Reader) {
	env.Out.Verbatim()
	for _, in := range inputs {
		in.Keep = stream.KeepAll
	}
}

func main() {
	cli.Main(cli.Program{
		Name:    "convert-sgml",
		Summary: "Take the sentences out of a test set in the SGML or XML of NIST, IWSLT or WMT, or put translations in.",
		Details: `It prints the source, or the reference if the file has no source. The lines are
those that bleu expects translations of when it is given the same file.`,
		Examples: []string{
			`{ printf '<srcset>\n<doc docid="a">\n'; awk '{ print "<seg id=" NR ">" $0 "</seg>" }' test.de; printf '</doc>\n</srcset>\n'; } > test.sgm`,
			"convert-sgml < test.sgm",
			"convert-sgml wrap -l en test.sgm < test.en",
		},
	}, &command{})
}
