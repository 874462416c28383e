package gettext

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"phrasepipe/common/sys/stream"
)

// Plurals is what a Plural-Forms header says: which translation serves which number.
type Plurals struct {
	Count int
	form  expression
}

// expression is a C expression in n. Truth is 1.
type expression func(n uint64) uint64

// largestTried bounds the numbers on which a rule is tried, as in msgfmt.
const largestTried = 1000

// Singular is the form that serves 1.
func (p Plurals) Singular() int { return int(p.form(1)) }

// singularIsShared reports whether the form of 1 serves other numbers too, as it
// serves 21 in Russian.
func (p Plurals) singularIsShared() bool {
	for n := range uint64(largestTried + 1) {
		if n != 1 && p.form(n) == p.form(1) {
			return true
		}
	}
	return false
}

var (
	pluralRule  = regexp.MustCompile(`nplurals\s*=\s*(\d{1,2})\s*[;,]?\s*plural\s*=([^;]+)`)
	pluralToken = regexp.MustCompile(`\d+|[=!<>]=|&&|\|\||\S`)
)

// ParsePlurals reads a rule such as "nplurals=2; plural=(n != 1);".
func ParsePlurals(rule string) (Plurals, error) {
	const longest = 1000 // bounds the depth of the parser
	if match := pluralRule.FindStringSubmatch(rule); match != nil && len(match[2]) <= longest {
		count, _ := strconv.Atoi(match[1])
		p := ruleParser{tokens: pluralToken.FindAllString(match[2], -1)}
		if form := p.conditional(); !p.failed && len(p.tokens) == 0 && form(1) < uint64(count) {
			return Plurals{count, form}, nil
		}
	}
	return Plurals{}, fmt.Errorf("the header's Plural-Forms %s cannot be read; write it like \"nplurals=2; plural=(n != 1);\"", stream.Quote(rule))
}

type ruleParser struct {
	tokens []string
	failed bool
}

// take moves over the next token if it is one of those wanted, and returns it.
func (p *ruleParser) take(wanted ...string) (token string) {
	if len(p.tokens) > 0 && slices.Contains(wanted, p.tokens[0]) {
		token, p.tokens = p.tokens[0], p.tokens[1:]
	}
	return token
}

func (p *ruleParser) need(token string) { p.failed = p.take(token) == "" || p.failed }

func (p *ruleParser) conditional() expression {
	test := p.binary(0)
	if p.take("?") == "" {
		return test
	}
	yes := p.conditional()
	p.need(":")
	no := p.conditional()
	return func(n uint64) uint64 {
		if test(n) != 0 {
			return yes(n)
		}
		return no(n)
	}
}

// precedence lists C's operators, the loosest first.
var precedence = [][]string{{"||"}, {"&&"}, {"==", "!="}, {"<", "<=", ">", ">="}, {"+", "-"}, {"*", "/", "%"}}

func (p *ruleParser) binary(level int) expression {
	if level == len(precedence) {
		return p.operand()
	}
	result := p.binary(level + 1)
	for operator := p.take(precedence[level]...); operator != ""; operator = p.take(precedence[level]...) {
		left, right := result, p.binary(level+1)
		result = func(n uint64) uint64 { return apply(operator, left(n), right(n)) }
	}
	return result
}

func (p *ruleParser) operand() expression {
	switch p.take("n", "!", "(") {
	case "n":
		return func(n uint64) uint64 { return n }
	case "!":
		inner := p.operand()
		return func(n uint64) uint64 { return apply("==", inner(n), 0) }
	case "(":
		defer p.need(")")
		return p.conditional()
	}
	token := strings.Join(p.tokens[:min(1, len(p.tokens))], "")
	value, err := strconv.ParseUint(token, 10, 64)
	p.failed = p.take(token) == "" || err != nil || p.failed
	return func(uint64) uint64 { return value }
}

func apply(operator string, a, b uint64) uint64 {
	var holds bool
	switch operator {
	case "+":
		return a + b
	case "-":
		return a - b
	case "*":
		return a * b
	case "/":
		return a / max(b, 1)
	case "%":
		return a % max(b, 1)
	case "||":
		holds = a != 0 || b != 0
	case "&&":
		holds = a != 0 && b != 0
	case "==", "!=":
		holds = (a == b) == (operator == "==")
	case "<", ">=":
		holds = (a < b) == (operator == "<")
	case ">", "<=":
		holds = (a > b) == (operator == ">")
	}
	if holds {
		return 1
	}
	return 0
}
