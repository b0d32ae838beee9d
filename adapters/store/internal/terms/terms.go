// Package terms splits text into search terms, so that both databases find the
// same tickets. A term holds no space, quote or operator of either's query syntax.
//
// Indexes store these terms: a change to them needs a migration that rebuilds those.
package terms

import (
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/cases"
	"golang.org/x/text/unicode/norm"
)

// maxWordLength is in characters. A longer word is known by its beginning.
const maxWordLength = 48

// unspaced are the scripts in which spaces do not set words apart, or not from
// their particles. Their text is indexed by single characters and by pairs.
var unspaced = []*unicode.RangeTable{
	unicode.Han, unicode.Hiragana, unicode.Katakana, unicode.Hangul, unicode.Bopomofo,
	unicode.Thai, unicode.Lao, unicode.Khmer, unicode.Myanmar,
	// The long-vowel mark of kana belongs to no one script.
	{R16: []unicode.Range16{{Lo: 'ー', Hi: 'ー', Stride: 1}}},
}

// ignorable is what a reader would not call a different letter: accents, Hebrew
// and Arabic vowel marks, soft hyphens, joiners and variation selectors.
var ignorable = &unicode.RangeTable{R16: []unicode.Range16{
	{Lo: 0x00AD, Hi: 0x00AD, Stride: 1},
	{Lo: 0x0300, Hi: 0x036F, Stride: 1},
	{Lo: 0x0591, Hi: 0x05BD, Stride: 1},
	{Lo: 0x05C1, Hi: 0x05C2, Stride: 1},
	{Lo: 0x064B, Hi: 0x0652, Stride: 1},
	{Lo: 0x200C, Hi: 0x200D, Stride: 1},
	{Lo: 0xFE00, Hi: 0xFE0F, Stride: 1},
}, LatinOffset: 1}

// struck are the letters whose mark Unicode does not take apart from them.
var struck = strings.NewReplacer("ø", "o", "ł", "l", "đ", "d", "ħ", "h", "ı", "i", "æ", "ae", "œ", "oe")

// OfText returns the terms under which text is found, with repeats.
func OfText(text string) []string { return split(text, true) }

// OfQuery returns the terms that text must all have to match a query, each once.
func OfQuery(query string) []string {
	terms := split(query, false)
	slices.Sort(terms)
	return slices.Compact(terms)
}

func split(text string, indexing bool) []string {
	const usualWordLength = 5
	terms := slices.Grow([]string(nil), len(text)/usualWordLength)
	for text = fold(text); text != ""; {
		first, size := utf8.DecodeRuneInString(text)
		switch {
		case isUnspaced(first):
			size = span(text, isUnspaced)
			terms = appendGrams(terms, []rune(text[:size]), indexing)
		case isWordPart(first):
			size = span(text, isWordPart)
			word := clip(text[:size])
			if suffix := languageSuffix(text[size:]); suffix == "" {
				terms = append(terms, word)
			} else if terms = append(terms, word+suffix); indexing {
				terms = append(terms, word)
			}
		case first >= utf8.RuneSelf && first != utf8.RuneError && unicode.Is(unicode.So, first):
			terms = append(terms, string(first))
		}
		text = text[size:]
	}
	return terms
}

func fold(text string) string {
	if !strings.ContainsFunc(text, func(r rune) bool { return r >= utf8.RuneSelf }) {
		return strings.ToLower(text)
	}
	bare := strings.Map(func(r rune) rune {
		if unicode.Is(ignorable, r) {
			return -1
		}
		return r
	}, norm.NFKD.String(cases.Fold().String(norm.NFKD.String(text))))
	return struck.Replace(norm.NFC.String(bare))
}

func isUnspaced(r rune) bool { return r >= 'ก' && unicode.In(r, unspaced...) }

func isWordPart(r rune) bool {
	return (unicode.IsLetter(r) || unicode.IsNumber(r) || unicode.IsMark(r)) && !isUnspaced(r)
}

// span returns the length in bytes of the start of text that is all in a class.
func span(text string, in func(rune) bool) int {
	return len(text) - len(strings.TrimLeftFunc(text, in))
}

func clip(word string) string {
	if len(word) <= maxWordLength {
		return word
	}
	return fmt.Sprintf("%.*s", maxWordLength, word)
}

// languageSuffix returns the ++ or # that sets C++ and C# apart from C, but not
// the # of a reference such as bug#12.
func languageSuffix(rest string) string {
	if strings.HasPrefix(rest, "++") {
		return "++"
	}
	if after, sharp := strings.CutPrefix(rest, "#"); sharp && span(after, isWordPart) == 0 {
		return "#"
	}
	return ""
}

// appendGrams adds each pair of neighbours. A query has single characters only
// when it is one, since its pairs say more.
func appendGrams(terms []string, run []rune, indexing bool) []string {
	for i := range run {
		if indexing || len(run) == 1 {
			terms = append(terms, string(run[i]))
		}
		if i > 0 {
			terms = append(terms, string(run[i-1:i+1]))
		}
	}
	return terms
}
