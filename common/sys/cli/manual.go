package cli

import (
	"fmt"
	"io"
	"strings"

	"github.com/alecthomas/kong"
)

// describers write a program's man page or completions from its kong definition,
// for make install: PROGRAM --describe=man.
var describers = map[string]func(io.Writer, Program, *kong.Application){
	"--describe=man":  writeManPage,
	"--describe=bash": writeBashCompletion,
	"--describe=zsh":  writeZshCompletion,
	"--describe=fish": writeFishCompletion,
}

var roffEscapes = strings.NewReplacer(`\`, `\e`, "-", `\-`, "'", `\(aq`, "`", `\(ga`, "~", `\(ti`, "^", `\(ha`, "…", "...")

// roff makes text literal, even at the start of a line.
func roff(text string) string {
	var escaped strings.Builder
	for _, r := range roffEscapes.Replace(text) {
		if r < 0x80 {
			escaped.WriteRune(r)
		} else {
			fmt.Fprintf(&escaped, `\[u%04X]`, r)
		}
	}
	return `\&` + strings.ReplaceAll(escaped.String(), "\n", "\n\\&")
}

func writeManPage(w io.Writer, p Program, app *kong.Application) {
	page := fmt.Sprintf(".TH %s 1 \"\" \"phrasepipe %s\"\n.SH NAME\n%s \\- %s\n.SH SYNOPSIS\n", strings.ToUpper(p.Name), Version, p.Name, roff(p.Summary))
	for _, command := range app.Leaves(true) {
		page += roff(p.Name+" "+strings.TrimSpace(command.Summary())) + "\n.br\n"
	}
	if len(app.Children) == 0 {
		page += roff(p.Name+" "+strings.TrimSpace(app.Summary())) + "\n"
	}
	if p.Details != "" {
		page += ".SH DESCRIPTION\n"
	}
	for paragraph := range strings.SplitSeq(p.Details, "\n\n") {
		if strings.HasPrefix(paragraph, " ") || strings.HasPrefix(paragraph, "\t") {
			page += ".PP\n.nf\n" + roff(paragraph) + "\n.fi\n"
		} else if paragraph != "" {
			page += ".PP\n" + roff(paragraph) + "\n"
		}
	}
	for _, command := range app.Children {
		page += ".SH COMMAND " + command.Name + "\n" + roff(command.Help) + "\n" + manOptions(command)
	}
	page += ".SH OPTIONS\n" + manOptions(app.Node)
	page += ".SH EXAMPLES\n.nf\n" + roff(strings.Join(p.Examples, "\n")) + "\n.fi\n"
	page += ".SH EXIT STATUS\n0 on success, 1 for bad data or I/O, 2 for bad usage.\n.SH SEE ALSO\n.BR phrasepipe (1)\n"
	_, _ = io.WriteString(w, page)
}

func manOptions(node *kong.Node) (text string) {
	for _, argument := range node.Positional {
		text += ".TP\n\\fI" + roff(argument.Summary()) + "\\fR\n" + roff(argument.Help) + "\n"
	}
	for _, flag := range node.Flags {
		text += ".TP\n\\fB" + roff(flag.String()) + "\\fR\n" + roff(flag.Help) + "\n"
	}
	return text
}
