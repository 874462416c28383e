package cli

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/alecthomas/kong"
)

// scope is the flags that may follow one subcommand, or none.
type scope struct {
	command string // "" before any is named
	flags   []*kong.Flag
}

// scopes has the one without a subcommand last.
func scopes(app *kong.Application) (all []scope) {
	for _, command := range app.Children {
		all = append(all, scope{command.Name, slices.Concat(command.Flags, app.Flags)})
	}
	if app.DefaultCmd != nil {
		return append(all, scope{"", slices.Concat(app.DefaultCmd.Flags, app.Flags)})
	}
	return append(all, scope{"", app.Flags})
}

func commandNames(app *kong.Application) (names []string) {
	for _, command := range app.Children {
		names = append(names, command.Name)
	}
	return names
}

// choices is a flag's values, separated by spaces, if it has a fixed few.
func choices(flag *kong.Flag) string {
	return strings.TrimSpace(strings.ReplaceAll(flag.Enum, ",", " "))
}

func (s scope) pattern() string {
	if s.command == "" {
		return "*"
	}
	return s.command
}

func writeBashCompletion(w io.Writer, p Program, app *kong.Application) {
	function := "_phrasepipe_" + strings.ReplaceAll(p.Name, "-", "_")
	script := function + "() {\n  local word=${COMP_WORDS[COMP_CWORD]} words=\n  case ${COMP_WORDS[1]}:${COMP_WORDS[COMP_CWORD - 1]}:$word in\n"
	for _, s := range scopes(app) {
		var names []string
		for _, flag := range s.flags {
			if names = append(names, "--"+flag.Name); choices(flag) != "" {
				script += fmt.Sprintf("    %s:--%s:*) words='%s' ;;\n", s.pattern(), flag.Name, choices(flag))
			}
		}
		script += fmt.Sprintf("    %s:*:-*) words='%s' ;;\n", s.pattern(), strings.Join(names, " "))
	}
	script += fmt.Sprintf("    *) ((COMP_CWORD > 1)) || words='%s' ;;\n  esac\n", strings.Join(commandNames(app), " "))
	_, _ = fmt.Fprintf(w, "%s  COMPREPLY=($(compgen -W \"$words\" -- \"$word\"))\n}\ncomplete -o default -F %s %s\n", script, function, p.Name)
}

var zshEscapes = strings.NewReplacer(`\`, `\\`, "[", `\[`, "]", `\]`, ":", `\:`, "'", `'\''`)

func writeZshCompletion(w io.Writer, p Program, app *kong.Application) {
	script := "#compdef " + p.Name + "\ncase $words[2] in\n"
	for _, s := range scopes(app) {
		script += "  " + s.pattern() + ") _arguments"
		for _, flag := range s.flags {
			sign, value := "=", ":value:_files"
			if choices(flag) != "" {
				value = ":value:(" + choices(flag) + ")"
			} else if flag.IsBool() {
				sign, value = "", ""
			}
			script += fmt.Sprintf(" \\\n    '*--%s%s[%s]%s'", flag.Name, sign, zshEscapes.Replace(flag.Help), value)
		}
		if s.command == "" && len(app.Children) > 0 {
			script += " '1:command:(" + strings.Join(commandNames(app), " ") + ")'"
		}
		script += " '*:file:_files' ;;\n"
	}
	_, _ = io.WriteString(w, script+"esac\n")
}

var fishEscapes = strings.NewReplacer(`\`, `\\`, "'", `\'`)

func writeFishCompletion(w io.Writer, p Program, app *kong.Application) {
	script := ""
	for _, command := range app.Children {
		script += fmt.Sprintf("complete -c %s -n __fish_use_subcommand -a %s -d '%s'\n", p.Name, command.Name, fishEscapes.Replace(command.Help))
	}
	for _, s := range scopes(app) {
		condition := "__fish_seen_subcommand_from " + s.command
		if s.command == "" {
			condition = "not " + condition + strings.Join(commandNames(app), " ")
		}
		for _, flag := range s.flags {
			script += fmt.Sprintf("complete -c %s -n '%s' -l %s -d '%s'", p.Name, condition, flag.Name, fishEscapes.Replace(flag.Help))
			if choices(flag) != "" {
				script += " -x -a '" + choices(flag) + "'"
			} else if !flag.IsBool() {
				script += " -r"
			}
			script += "\n"
		}
	}
	_, _ = io.WriteString(w, script)
}
