package filters

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
)

var (
	// copiesNoLine matches the commands whose output is a model, a score or another
	// kind of stream, so that the other columns have nowhere to go.
	copiesNoLine = regexp.MustCompile(`^(\S+ (train|online|evaluate|dictionary)|cluster-words|train-lm|score-lexicon|extract-rules|decode-kbest|bleu|report)`)
	// readsWholeFiles matches those that take each side or direction from a file of its own,
	// and the programs inside the pipelines.
	readsWholeFiles = regexp.MustCompile(`^(pair-lines|align-sentences|giza-merge|score-links|convert-sgml|\S+-system)`)
)

// checkColumns puts a column before the input and one after it, with white space that
// no filter of text would leave alone.
func checkColumns(t trial) {
	width := map[string]int{"text": 1, "pairs": 2, "aligned": 3}[t.kind()]
	if width == 0 || readsWholeFiles.MatchString(t.command) {
		return
	}
	const before, after = " Id\u2028A.b/%d  ", "\f|||  Ünchanged\r, "
	var input strings.Builder
	for i, line := range strings.Split(strings.TrimSuffix(t.clean, "\n"), "\n") {
		fmt.Fprintf(&input, before+"\t%s\t%s\n", i, line, after)
	}
	script := fmt.Sprint("CMD --column 2-", 1+width)
	if strings.HasPrefix(t.command, "score-lm") {
		script = "CMD --column 2 | cut -f 1,2" // its scores come before the line
	}
	if width == 1 {
		script = strings.Replace(script, "2-2", "2", 1)
	}
	got := t.succeeds("--column", script, input.String())
	if got.status != 0 {
		return
	}
	if !copiesNoLine.MatchString(t.command) && !strings.HasPrefix(t.command, "score-lm") {
		var chosen strings.Builder
		for i, line := range strings.Split(strings.TrimSuffix(got.stdout, "\n"), "\n") {
			cells := strings.Split(line, "\t")
			start, _, _ := strings.Cut(before, "%")
			if len(cells) < width+2 || cells[width+1] != after || !strings.HasPrefix(cells[0], start) || t.is(keepsLines) && cells[0] != fmt.Sprintf(before, i) {
				t.Errorf("--column: the other columns have changed in %q", line)
				return
			}
			chosen.WriteString(strings.Join(slices.Delete(cells, width+1, width+2)[1:], "\t") + "\n")
		}
		got.stdout = chosen.String()
	}
	if got.stdout != t.want {
		t.Errorf("--column: another result than for those columns alone")
	}
	t.stops("missing column", strings.NewReplacer(" | cut -f 1,2", "").Replace(script), "a\n"+input.String(), "stdin:1: .*column")
}
