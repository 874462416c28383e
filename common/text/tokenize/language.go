package tokenize

import "phrasepipe/common/format/langtag"

// Language is the lowercase code, such as "en", that rules are chosen by. One that
// has no rules of its own gets the general ones.
type Language string

// LanguageOf gives the rules for any name of a language: pt for pt-BR, zh for zho.
func LanguageOf(name string) Language {
	switch base := langtag.Base(name); base {
	case "nb", "nn":
		return "no"
	case "yue", "lzh", "wuu":
		return "zh"
	default:
		return Language(base)
	}
}

// UnmarshalText reads a flag's value.
func (l *Language) UnmarshalText(name []byte) error {
	*l = LanguageOf(string(name))
	return nil
}

// isUnspaced reports whether the language is written without spaces.
func (l Language) isUnspaced() bool { return l == "ja" || l == "zh" }

// elides reports whether an apostrophe ends a word, as in l'eau.
func (l Language) elides() bool { return l == "fr" || l == "it" || l == "ga" || l == "ca" }
