package tokenize

import "strings"

// Language is a lowercase code such as "en". One that has no rules of its own
// gets the general ones.
type Language string

// UnmarshalText reads a flag's value. It drops a region, so that pt-BR is pt,
// and knows the longer codes of the languages that have rules.
func (l *Language) UnmarshalText(code []byte) error {
	base, _, _ := strings.Cut(strings.ReplaceAll(strings.ToLower(string(code)), "_", "-"), "-")
	*l = Language(base)
	if short, ok := languageAliases[base]; ok {
		*l = short
	}
	return nil
}

var languageAliases = map[string]Language{
	"cat": "ca", "ces": "cs", "cze": "cs", "cz": "cs", "dan": "da", "deu": "de", "ger": "de",
	"ell": "el", "eng": "en", "spa": "es", "fin": "fi", "fra": "fr", "fre": "fr", "gle": "ga",
	"hun": "hu", "ita": "it", "jpn": "ja", "jp": "ja", "kor": "ko", "nld": "nl", "nor": "no",
	"nob": "no", "nb": "no", "nn": "no", "pol": "pl", "por": "pt", "ron": "ro", "rus": "ru",
	"slk": "sk", "slv": "sl", "som": "so", "swe": "sv", "tur": "tr", "ukr": "uk",
	"zho": "zh", "chi": "zh", "cmn": "zh", "yue": "zh",
}

// isUnspaced reports whether the language is written without spaces.
func (l Language) isUnspaced() bool { return l == "ja" || l == "zh" }

// elides reports whether an apostrophe ends a word, as in l'eau.
func (l Language) elides() bool { return l == "fr" || l == "it" || l == "ga" || l == "ca" }
