package identity

import (
	"cmp"
	"regexp"
	"strconv"
	"strings"
)

// Slug is an org's short name in configuration files. It is unique and never changes.
type Slug string

const (
	maxSlugStemLength = 40
	maxSlugsPerName   = 10_000
)

var (
	slugSeparators = regexp.MustCompile(`[^a-z0-9]+`)
	plainLetters   = strings.NewReplacer(
		"à", "a", "á", "a", "â", "a", "ã", "a", "ä", "a", "å", "a", "æ", "ae", "ç", "c",
		"è", "e", "é", "e", "ê", "e", "ë", "e", "ì", "i", "í", "i", "î", "i", "ï", "i", "ñ", "n",
		"ò", "o", "ó", "o", "ô", "o", "õ", "o", "ö", "o", "ø", "o", "œ", "oe", "ß", "ss",
		"ù", "u", "ú", "u", "û", "u", "ü", "u", "ý", "y", "ÿ", "y", "'", "", "’", "",
	)
)

// slugFor returns the nth choice of slug for a name: acme, acme-2, acme-3.
func slugFor(name string, nth int) Slug {
	stem := strings.Trim(slugSeparators.ReplaceAllString(plainLetters.Replace(strings.ToLower(name)), "-"), "-")
	stem = cmp.Or(strings.TrimRight(stem[:min(len(stem), maxSlugStemLength)], "-"), "org")
	if nth > 1 {
		stem += "-" + strconv.Itoa(nth)
	}
	return Slug(stem)
}
