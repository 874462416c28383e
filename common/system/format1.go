package system

import (
	"fmt"
	"strings"

	"phrasepipe/common/sys/stream"
)

// Format 1 kept the flags of decode-kbest and featurize as they were typed. Each
// flag that only shapes a translation has a line of format 2; any other is refused.
// A line that ends in a space or = takes the flag's value.
var linesOfFlags = map[string]map[string]string{
	"decode": {
		"--mbr": "mbr yes", "--rules": "rules yes", "--repeats": "repeats yes",
		"--guide":            "guide ",
		"--set":              "decoder-setting ",
		"--search":           "decoder-setting search-algorithm=",
		"--pop-limit":        "decoder-setting cube-pruning-pop-limit=",
		"--stack":            "decoder-setting stack=",
		"--beam-threshold":   "decoder-setting beam-threshold=",
		"--distortion-limit": "decoder-setting distortion-limit=",
		"--itg":              "decoder-setting itg-constraint=true",
		"--drop-unknown":     "decoder-setting drop-unknown=true",
	},
	"featurize": {
		"--model1": "model1 ", "--model": "model1 ", "--joint": "joint ", "--attention": "attention ",
		"--no-model1-links": "no-model1-links yes", "--model1-links": "no-model1-links no",
		"--lm": "lm ", "--reverse-lm": "reverse-lm ", "--view-lm": "view-lm ",
		"--add": "add ", "--sharpness": "sharpness ", "--tagger": "tagger ", "--tag-view": "tag-view ",
	},
}

// setWithFlags reads a line of format 1.
func (r manifestReader) setWithFlags(name, value string) error {
	lines, hasFlags := linesOfFlags[name]
	switch {
	case name == "dialogues" && value == "":
		return nil
	case !hasFlags:
		return r.set(name, value)
	}
	for words := strings.Fields(value); len(words) > 0; words = words[1:] {
		flag, value, hasValue := strings.Cut(words[0], "=")
		line, known := lines[flag]
		takesValue := strings.HasSuffix(line, " ") || strings.HasSuffix(line, "=")
		if takesValue && !hasValue && len(words) > 1 {
			value, hasValue, words = words[1], true, words[1:]
		}
		if !known || hasValue != takesValue {
			return fmt.Errorf("a system cannot give %s to %s; remove it, or train the system again", stream.Quote(flag), name)
		}
		values := []string{value}
		if flag == "--add" {
			values = strings.Split(value, ",")
		}
		for _, value := range values {
			key, value, _ := strings.Cut(line+value, " ")
			if err := r.set(key, value); err != nil {
				return err
			}
		}
	}
	return nil
}
