package trackerstore

import (
	"strings"

	"github.com/guildhall-hq/guildhall/adapters/store/internal/terms"
	"github.com/guildhall-hq/guildhall/core"
)

const (
	// maxIndexedBytes keeps one ticket's distinct terms within PostgreSQL's 1 MiB for a tsvector.
	maxIndexedBytes = 900 << 10
	// termOverhead is what a tsvector spends on each term besides its text.
	termOverhead = 4
	orgTagLength = 5
)

// orgTag begins every term, so that a search reads only its own org's postings.
// It is for speed alone: two orgs may share one.
func orgTag(org core.OrgID) string {
	return strings.ToLower(string(org[max(len(org)-orgTagLength, 0):]))
}

// document gathers distinct terms until it is full.
type document struct {
	text strings.Builder
	tag  string
	seen map[string]struct{}
}

func newDocument(org core.OrgID) *document {
	// Room for a usual ticket from the start, since this runs while other writes wait.
	const usualTerms, usualTermLength = 48, 12
	d := &document{tag: orgTag(org), seen: make(map[string]struct{}, usualTerms)}
	d.text.Grow(usualTerms * usualTermLength)
	return d
}

func (d *document) addText(texts ...string) {
	for _, text := range texts {
		for _, term := range terms.OfText(text) {
			d.addTerm(term)
		}
	}
}

// addIndexed takes the text of an earlier document of the same org.
func (d *document) addIndexed(indexed string) {
	for term := range strings.FieldsSeq(indexed) {
		d.addTerm(strings.TrimPrefix(term, d.tag))
	}
}

func (d *document) addTerm(term string) {
	if _, seen := d.seen[term]; seen || d.text.Len()+len(d.tag)+len(term)+len(d.seen)*termOverhead > maxIndexedBytes {
		return
	}
	if d.seen[term] = struct{}{}; d.text.Len() > 0 {
		d.text.WriteByte(' ')
	}
	d.text.WriteString(d.tag)
	d.text.WriteString(term)
}
