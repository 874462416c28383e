// Package percolumn reads the flags of a text filter that take a value for each
// column, as in tokenize -l de,en --column 3,4.
package percolumn

import (
	"strings"

	"phrasepipe/common/sys/cli"
	"phrasepipe/common/sys/stream"
	"phrasepipe/common/text/tokenize"
)

// Languages gives the language of each column.
func Languages(columns cli.ColumnFlag, names cli.List) ([]tokenize.Language, error) {
	var languages []tokenize.Language
	for _, name := range names {
		languages = append(languages, tokenize.LanguageOf(name))
	}
	return cli.PerColumn(columns, "--language", languages)
}

// Files reads the file that a flag names for each column. An empty name gives the
// zero value. With one column, a comma is part of the name.
func Files[T any](columns cli.ColumnFlag, flag, names string, read func(*stream.Reader) (T, error)) (_ []T, err error) {
	paths := []string{names}
	if len(columns.Column) > 1 {
		paths = strings.Split(names, ",")
	}
	contents := make([]T, len(paths))
	for i, path := range paths {
		if path != "" {
			if contents[i], err = stream.ReadFile(path, read); err != nil {
				return nil, err
			}
		}
	}
	return cli.PerColumn(columns, flag, contents)
}

// Models is Files for a flag that every column needs.
func Models[T any](columns cli.ColumnFlag, names string, read func(*stream.Reader) (*T, error)) ([]*T, error) {
	models, err := Files(columns, "--model", names, read)
	for _, model := range models {
		if model == nil {
			return nil, cli.Usagef("--model needs one file, or one for each column with commas between them")
		}
	}
	return models, err
}
