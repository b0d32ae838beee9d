package interchange

import (
	"fmt"
	"io"
	"regexp"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/guildhall-hq/guildhall/core/tracker"
)

// marks are the byte-order marks, each before any that begins it.
var marks = []struct {
	mark     string
	encoding encoding.Encoding
}{
	{"\xff\xfe\x00\x00", utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)},
	{"\x00\x00\xfe\xff", utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)},
	{"\xff\xfe", unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)},
	{"\xfe\xff", unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)},
}

// notText says what to do with the files that people send by mistake, by how they begin.
var notText = map[string]string{
	"PK\x03\x04":       "is a workbook or an archive; save the sheet as CSV",
	"\xd0\xcf\x11\xe0": "is a workbook; save the sheet as CSV",
	"\x1f\x8b":         "is compressed; unpack it",
}

// decode returns the file as UTF-8.
func (r *reading) decode(content io.Reader) (string, error) {
	var raw strings.Builder
	if size, err := io.Copy(&raw, io.LimitReader(content, tracker.MaxImportSize+1)); err != nil {
		return "", err
	} else if size > tracker.MaxImportSize {
		return "", tracker.ErrImportTooLarge.WithField("file", fmt.Sprintf("must be at most %d MiB", tracker.MaxImportSize>>20))
	}
	text := raw.String()
	for beginning, advice := range notText {
		if strings.HasPrefix(text, beginning) {
			return "", refuse(advice)
		}
	}
	var err error
	if wide := wideEncoding(text); wide != nil {
		text, err = wide.NewDecoder().String(text)
	} else if !utf8.ValidString(text) {
		text, err = r.decodeWestern(text)
	}
	// Files that were joined have a mark at each seam, and DOS ends one with a Ctrl-Z.
	text = strings.ReplaceAll(strings.TrimLeft(text, "\ufeff"), "\n\ufeff", "\n")
	return strings.TrimRight(text, "\x1a"), err
}

// wideEncoding knows UTF-16 without a mark by the zero bytes of a header's plain letters.
func wideEncoding(raw string) encoding.Encoding {
	for _, m := range marks {
		if strings.HasPrefix(raw, m.mark) {
			return m.encoding
		}
	}
	var zeros [2]int
	start := raw[:min(len(raw), 64)]
	for i := range len(start) {
		if start[i] == 0 {
			zeros[i%2]++
		}
	}
	switch {
	case zeros[1] > len(start)/4:
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	case zeros[0] > len(start)/4:
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	}
	return nil
}

var (
	// foreign is what text in another script, or in UTF-8, looks like in Windows-1252.
	foreign      = regexp.MustCompile(`\x{FFFD}|[^\x00-\x7F\x{A0}]{4}|[ÂÃ][^\x00-\x7F\x{C0}-\x{FF}]|â€|ï»¿`)
	accentedWord = regexp.MustCompile(`\w*[^\x00-\x7F]\S*`)
)

func (r *reading) decodeWestern(raw string) (string, error) {
	text, err := charmap.Windows1252.NewDecoder().String(raw)
	if at := foreign.FindStringIndex(text); at != nil {
		r.faults.Add(lineAt(text, at[0]), "", "has text that is not in UTF-8, UTF-16 or Windows-1252 throughout; save the file as UTF-8")
		return "", r.faults.Err()
	}
	r.Warnings = append(r.Warnings, "the file is not Unicode, and is read as Windows-1252, as in "+clip(accentedWord.FindString(text)))
	return text, err
}

func lineAt(text string, offset int) int {
	return 1 + strings.Count(text[:min(offset, len(text))], "\n")
}
