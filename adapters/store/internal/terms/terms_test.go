package terms_test

import (
	"regexp"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/guildhall-hq/guildhall/adapters/store/internal/terms"
)

var examples = []struct{ text, indexed, sought string }{
	{"Fix the LOGIN, fix", "fix the login fix", "fix login the"},
	{`"a" -b c* (d|e) f:g_h`, "a b c d e f g h", "a b c d e f g h"},
	{"C++ c# bug#12 1+1", "c++ c c# c bug 12 1 1", "1 12 bug c# c++"},
	{"Crème Straße İSTANBUL Łódź", "creme strasse istanbul lodz", "creme istanbul lodz strasse"},
	{"cafe\u0301 soft\u00adware ＡＢＣ ﬁle", "cafe software abc file", "abc cafe file software"},
	{"ΟΔΌΣ οδός Ёлка", "οδοσ οδοσ елка", "οδοσ елка"},
	{"हिन्दी", "हिन्दी", "हिन्दी"},
	{"登录页", "登 录 登录 页 录页", "录页 登录"},
	{"慢", "慢", "慢"},
	{"ﾊﾞｸﾞとDB", "バ グ バグ と グと db", "db グと バグ"},
	{"한글", "한 글 한글", "한글"},
	{"ok🎉 \xff!", "ok 🎉", "ok 🎉"},
	{strings.Repeat("я", 49), strings.Repeat("я", 48), strings.Repeat("я", 48)},
	{`'\&|!*`, "", ""},
}

func TestTextIsSplitAndFolded(t *testing.T) {
	for _, example := range examples {
		if got := strings.Join(terms.OfText(example.text), " "); got != example.indexed {
			t.Errorf("OfText(%q) = %q, want %q", example.text, got, example.indexed)
		}
		if got := strings.Join(terms.OfQuery(example.text), " "); got != example.sought {
			t.Errorf("OfQuery(%q) = %q, want %q", example.text, got, example.sought)
		}
	}
}

// inert matches what is one token to FTS5 and one lexeme to PostgreSQL, in the quotes of either.
var inert = regexp.MustCompile(`^([a-z0-9+#]|[^\x00-\x7F\x{85}\p{Z}]){1,50}$`)

func FuzzTextFindsItselfAndIsNeverSyntax(f *testing.F) {
	for _, example := range examples {
		f.Add(example.text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		indexed := terms.OfText(text)
		for _, term := range indexed {
			if !utf8.ValidString(term) || !inert.MatchString(term) {
				t.Errorf("%q has the term %q", text, term)
			}
		}
		for _, term := range terms.OfQuery(text) {
			if !slices.Contains(indexed, term) {
				t.Errorf("%q is sought by %q, but not indexed under it", text, term)
			}
		}
	})
}
