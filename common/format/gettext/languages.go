package gettext

import (
	"slices"
	"strings"

	"golang.org/x/text/feature/plural"
	"golang.org/x/text/language"

	"phrasepipe/common/format/langtag"
)

const (
	oneForm  = "nplurals=1; plural=0;"
	twoForms = "nplurals=2; plural=(n != 1);"
)

// knownRules are the ways in which languages divide the whole numbers. Unicode's
// CLDR tells which one a language has.
var knownRules = []string{
	twoForms,
	"nplurals=2; plural=(n > 1);",
	"nplurals=2; plural=(n%10!=1 || n%100==11);",
	"nplurals=2; plural=(n%10!=1);",
	"nplurals=2; plural=(n%10==4 || n%10==6 || n%10==9);",
	"nplurals=3; plural=(n==1 ? 0 : n==2 ? 1 : 2);",
	"nplurals=3; plural=(n==1 ? 0 : n>=2 && n<=4 ? 1 : 2);",
	"nplurals=3; plural=(n%10==1 && n%100!=11 ? 0 : n%10>=2 && n%10<=4 && (n%100<10 || n%100>=20) ? 1 : 2);",
	"nplurals=3; plural=(n==1 ? 0 : n%10>=2 && n%10<=4 && (n%100<10 || n%100>=20) ? 1 : 2);",
	"nplurals=3; plural=(n%10==1 && n%100!=11 ? 0 : n%10>=2 && (n%100<10 || n%100>=20) ? 1 : 2);",
	"nplurals=3; plural=(n==1 ? 0 : n==0 || (n%100>0 && n%100<20) ? 1 : 2);",
	"nplurals=4; plural=(n%100==1 ? 0 : n%100==2 ? 1 : n%100==3 || n%100==4 ? 2 : 3);",
	"nplurals=4; plural=(n==1 || n==11 ? 0 : n==2 || n==12 ? 1 : n>2 && n<20 ? 2 : 3);",
	"nplurals=4; plural=(n==1 ? 0 : n==0 || (n%100>1 && n%100<11) ? 1 : n%100>10 && n%100<20 ? 2 : 3);",
	"nplurals=5; plural=(n==1 ? 0 : n==2 ? 1 : n>2 && n<7 ? 2 : n>6 && n<11 ? 3 : 4);",
	"nplurals=6; plural=(n==0 ? 0 : n==1 ? 1 : n==2 ? 2 : n%100>=3 && n%100<=10 ? 3 : n%100>=11 ? 4 : 5);",
	"nplurals=6; plural=(n==0 ? 0 : n==1 ? 1 : n==2 ? 2 : n==3 ? 3 : n==6 ? 4 : 5);",
}

// withoutPlural are named because CLDR's answer for them is also its answer for a
// language that it does not know.
var withoutPlural = strings.Fields("bm bo dz id ig ii ja jv km ko lo ms my sah sg su th to vi wo yo yue zh")

// pluralRuleOf is the Plural-Forms for a language. One that is unknown gets a
// singular and a plural, as gettext assumes.
func pluralRuleOf(code string) string {
	tag := langtag.Parse(code)
	switch name := tag.Base(); {
	case slices.Contains(withoutPlural, name):
		return oneForm
	case name == "pt" && tag.Region() != "BR": // in gettext, pt is Portugal's
		return twoForms
	case name == "lv": // gettext's third form is for 0 alone
		return "nplurals=3; plural=(n%10==1 && n%100!=11 ? 0 : n != 0 ? 1 : 2);"
	}
	for _, rule := range knownRules {
		if plurals, _ := ParsePlurals(rule); plurals.agreesWith(language.Make(tag.Base())) {
			return rule
		}
	}
	return twoForms
}

// agreesWith reports whether the rule groups numbers as CLDR does for a language.
func (p Plurals) agreesWith(tag language.Tag) bool {
	formOf := map[plural.Form]uint64{}
	for n := range largestTried {
		category, form := plural.Cardinal.MatchPlural(tag, n, 0, 0, 0, 0), p.form(uint64(n))
		if earlier, seen := formOf[category]; seen && earlier != form {
			return false
		}
		formOf[category] = form
	}
	return len(formOf) == p.Count
}
