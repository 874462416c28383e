// Package langtag reads the names that people give to languages: BCP 47 tags
// (pt-BR), locales (pt_BR.UTF-8, sr@latin), ISO 639 codes of three letters (deu,
// ger) and FLORES codes (azj_Latn), in any case.
//
// Nothing is refused. A name that is no language, such as src or l1, stands for
// itself, since a corpus may call its sides anything.
package langtag

import (
	"strings"

	"golang.org/x/text/language"
)

// Tag is a language, perhaps narrowed to a script, a region or a variant. The
// zero value is no language.
type Tag struct {
	name                          string
	base, script, region, variant string
	known                         bool
}

// Parse reads the name of a language.
func Parse(name string) Tag {
	code, modifier, _ := strings.Cut(strings.ToLower(strings.TrimSpace(name)), "@")
	code, _, _ = strings.Cut(code, ".") // a locale's encoding
	parts := strings.Split(strings.ReplaceAll(code, "_", "-"), "-")
	t := Tag{name: name}
	if parts[0] == "x" || parts[0] == "i" { // wholly private: x-one is not x-two
		t.base = strings.Join(parts, "-")
		return t
	}
	t.base, t.known = parseBase(parts[0])
	for _, part := range append(parts[1:], modifier) {
		t.narrow(part)
	}
	return t
}

// Base is Parse(name).Base().
func Base(name string) string { return Parse(name).base }

// respelled holds the codes that x/text would read otherwise than their users mean.
var respelled = map[string]string{
	"cz": "cs", "jp": "ja", // countries, often typed for their languages
	"nb": "nb", "nob": "nb", "no": "no", "nor": "no", "tl": "tl", "tgl": "tl", "sh": "sh",
}

// sides are names for the sides of a corpus that are also codes of rare languages.
var sides = map[string]bool{"src": true, "tgt": true, "trg": true, "ref": true, "und": true}

func parseBase(code string) (base string, known bool) {
	if base, ok := respelled[code]; ok {
		return base, true
	}
	if sides[code] || len(code) > 3 {
		return code, false
	}
	tag, err := language.All.Parse(code)
	if err != nil {
		return code, false
	}
	parsed, _, _ := tag.Raw()
	return parsed.String(), true
}

// scriptNames are how locales and Windows name scripts.
var scriptNames = map[string]string{"latin": "latn", "cyrillic": "cyrl", "devanagari": "deva", "chs": "hans", "cht": "hant"}

// narrow takes in a subtag.
func (t *Tag) narrow(part string) {
	if code, ok := scriptNames[part]; ok {
		part = code
	}
	if part == "" || part == "euro" {
		return
	}
	if script, err := language.ParseScript(part); err == nil && t.script == "" && t.variant == "" {
		t.script = script.String()
	} else if region, err := language.ParseRegion(part); err == nil && t.region == "" && t.variant == "" {
		t.region = region.Canonicalize().String()
	} else {
		t.variant += "-" + part
	}
}

// UnmarshalText reads a flag's value.
func (t *Tag) UnmarshalText(name []byte) error {
	*t = Parse(string(name))
	return nil
}

// MarshalText gives the name as it was written.
func (t Tag) MarshalText() ([]byte, error) { return []byte(t.name), nil }

// String is the name as it was written, which is what file names have.
func (t Tag) String() string { return t.name }

// IsZero reports whether no language was named.
func (t Tag) IsZero() bool { return t.base == "" }

// Known reports whether the tag starts with a code of ISO 639. Many short words
// do, such as "id" and "key".
func (t Tag) Known() bool { return t.known }

// Base is the language's shortest code, in lower case: zh for ZH, zho, cmn and
// zh_Hans. For a name that is no language, it is that name up to any hyphen.
func (t Tag) Base() string { return t.base }

// Region is the country that was named, such as BR, if any.
func (t Tag) Region() string { return t.region }

// Script is the script that was named, such as Hant, or else the usual one for
// the language and region. It is empty if neither is known.
func (t Tag) Script() string {
	if t.script != "" || !t.known {
		return t.script
	}
	likely, confidence := language.Make(strings.TrimSuffix(t.base+"-"+t.region, "-")).Script()
	if confidence == language.No {
		return ""
	}
	return likely.String()
}

// Canonical spells the tag as BCP 47 does: pt-BR for por_br.
func (t Tag) Canonical() string {
	canonical := t.base
	for _, part := range []string{t.script, t.region} {
		if part != "" {
			canonical += "-" + part
		}
	}
	return canonical + t.variant
}
