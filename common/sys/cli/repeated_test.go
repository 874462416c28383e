package cli

import (
	"strings"
	"testing"

	"github.com/alecthomas/kong"
)

func TestRepeatedFlags(t *testing.T) {
	type apply struct {
		Top    int      `short:"k" default:"3"`
		Limit  *int     `aliases:"most"`
		Memory Size     `default:"1G"`
		Files  []string `short:"f"`
		Smooth bool     `negatable:""`
		Quiet  bool     `short:"q"`
	}
	for line, want := range map[string]string{
		"--top 5":                   "",
		"--top 5 -k5 --top=5 -q -q": "",
		"-f a -f b":                 "",
		"--top 5 --override --top 6 --override -k 7":     "",
		"--top 5 --override":                             "",
		"--top 5 -qk6":                                   `--top takes one value, so "5" is dropped for the later "6"`,
		"--top 5 --override --top 6 --top 7":             `--top takes one value, so "6" is dropped for the later "7"`,
		"--limit 1 --most 2":                             "--limit",
		"--memory 1G --memory 2G":                        "--memory",
		"--smooth --no-smooth":                           "--smooth",
		"--output a apply --output b":                    "--output",
		"--output a --override apply --top 1 --output b": "",
	} {
		var shared sharedFlags
		var command struct {
			Apply apply `cmd:"" default:"withargs"`
		}
		parser := kong.Must(&command, kong.Embed(&shared))
		got := strings.Join(droppedValues(parser, strings.Fields(line)), "\n")
		if (got == "") != (want == "") || !strings.HasPrefix(got, want) {
			t.Errorf("%s: got %q, want %q", line, got, want)
		}
		if _, err := parser.Parse(strings.Fields(line)); err != nil || strings.Contains(line, "-f a") && len(command.Apply.Files) != 2 {
			t.Errorf("%s: the check disturbed the parser: %v, %+v", line, err, command)
		}
	}
}
