package protect

import (
	"slices"
	"strings"
	"testing"
)

// bracket shows the pieces of a text as ‹piece›, and the ordered ones as ‹‹piece››.
func bracket(text string, pieces []Piece) string {
	for _, p := range slices.Backward(pieces) {
		open, end := "‹", "›"
		if p.Ordered {
			open, end = "‹‹", "››"
		}
		text = text[:p.Start] + open + text[p.Start:p.End] + end + text[p.End:]
	}
	return text
}

var unbracket = strings.NewReplacer("‹", "", "›", "")

var examples = []string{
	"Cannot read ‹‹%s››: ‹‹%.*s›› at ‹‹%-10lld››, ‹‹%<PRIu64>›› or 0x‹‹%08X››",
	"Moved ‹%1$d› of ‹%2$*3$d› to ‹%(folder)s›, ‹%1› and ‹‹%HOME%››; 100‹%%› done",
	"‹‹%s››Author: ‹‹%@›› on ‹‹%Y››-‹‹%m››",
	"Up 50% of the time, 7 % down, 20%off, 100%.",
	"Hi ‹{user}›, ‹{{ count }}› ‹${HOME}› ‹$PATH› ‹‹{}›› ‹{0:>8}› cost $5",
	"You have ‹{n, plural, one {# file} other {# files}}› left",
	"See ‹https://example.org/a_(b)?c=d&e=2›. Or (‹www.example.org/x›), or ‹ann@example.org›!",
	"Edit ‹/etc/app.d/main.conf›, ‹~/.profile›, ‹../up/›, ‹src/main.c› or ‹C:\\Users\\me\\a.txt›.",
	"Read ‹‹/proc/%d/maps›› and ‹notes.txt› and ‹.bashrc›",
	"and/or 1/2 km/h, e.g. 3.5 or z.B. so...what",
	"Use ‹--dry-run›, ‹-v›, ‹--level=9› or '‹-rf›' with ‹‹--%s››.",
	"well-known - so--it is, Ein- und Ausgabe, -5 degrees",
	"-Hola, dijo. -Bien",
	"Tom ‹&amp;› Ann ‹&#x27;› R&D & more; fine",
	`a ‹‹<a href="x>y">››b‹‹</a>››‹‹<br/>›› 1 < 2 > 0 ‹‹<!-- c -->››`,
	"Call ‹open_file› or ‹main()› with ‹`ls -l`›, not `this'",
	`Line‹\n›Next ‹\timing› ‹\?› \‹‹%s››`,
	"設定は‹/etc/app.conf›にあります。‹https://example.org/a›を見て",
}

func TestFind(t *testing.T) {
	for _, want := range examples {
		text := unbracket.Replace(want)
		if got := bracket(text, Find(text)); got != want {
			t.Errorf("got  %s\nwant %s", got, want)
		}
	}
}

func TestTakePairs(t *testing.T) {
	const text = `<b>a <i>b</i><br></b> <code>c <i>d</i></code> <u></u> <x>e<y>f</x></y> <ph id="1">%s</ph> <ph>g</ph>`
	rest, pairs := TakePairs(text, Find(text))
	var opened []string
	for _, pair := range pairs {
		opened = append(opened, text[pair.Open.Start:pair.Close.End])
	}
	if want := []string{"<b>a <i>b</i><br></b>", "<i>b</i>", "<x>e<y>f</x>", "<ph>g</ph>"}; !slices.Equal(opened, want) {
		t.Errorf("pairs: %q", opened)
	}
	want := `<b>a <i>b</i>‹‹<br>››</b> ‹‹<code>c <i>d</i></code>›› ‹‹<u></u>›› <x>e‹‹<y>››f</x>‹‹</y>›› ‹‹<ph id="1">%s</ph>›› <ph>g</ph>`
	if got := bracket(text, rest); got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
}

func TestFindAccelerator(t *testing.T) {
	isKnown := func(word string) bool {
		return slices.Contains(strings.Fields("seconds file name filename"), strings.ToLower(word))
	}
	for text, want := range map[string]int{
		"Save _As": 5, "&File": 0, "E&xit": 1, "Sa_ve %s": 2, "secon_ds": 5, "_Open max_line_size": 0, "Tom &amp; _Ann": 10,
		"file_name": -1, "File_name": -1, "R&D": -1, "You & me": -1, "LC_ALL": -1, "_one_ word": -1, "x86_64": -1, "foo_bar": -1, "Tom &amp; Ann": -1,
	} {
		if got := FindAccelerator(text, isKnown); got != want {
			t.Errorf("%s: got %d, want %d", text, got, want)
		}
	}
}

func TestNumbersAreTheirDigits(t *testing.T) {
	if got := AppendNumbers(nil, "1,000.5 and 1.000,5, ۳٫۵ at 10:30. x86"); !slices.Equal(got, strings.Fields("10005 10005 35 10 30 86")) {
		t.Errorf("got %q", got)
	}
}

func FuzzPiecesAreInOrder(f *testing.F) {
	for _, example := range examples {
		f.Add(unbracket.Replace(example), uint8(3), uint8(9))
	}
	f.Fuzz(func(t *testing.T, text string, start, length uint8) {
		var own [][2]int
		if end := int(start) + int(length); length > 0 && end <= len(text) {
			own = [][2]int{{int(start), end}}
		}
		pieces, pairs := TakePairs(text, Overlay(Find(text), own))
		for _, pair := range pairs {
			pieces = append(pieces, pair.Open, pair.Close)
		}
		slices.SortFunc(pieces, func(a, b Piece) int { return a.Start - b.Start })
		at := 0
		for _, piece := range pieces {
			if piece.Start < at || piece.End <= piece.Start || piece.End > len(text) {
				t.Fatalf("%+v", pieces)
			}
			at = piece.End
		}
		if at := FindAccelerator(text, func(string) bool { return true }); at >= 0 && text[at] != '_' && text[at] != '&' {
			t.Errorf("accelerator at %d", at)
		}
	})
}
