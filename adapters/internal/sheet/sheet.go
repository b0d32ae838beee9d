// Package sheet writes files for spreadsheets.
package sheet

import (
	"bytes"
	"encoding/csv"
	"strings"
	"unicode/utf8"
)

// Text returns a user's text as a cell that no spreadsheet runs as a formula. Text
// that begins with an apostrophe gets another, so that the step can be undone.
func Text(text string) string {
	if start := strings.TrimLeft(text, " "); strings.IndexAny(start, "=+-@'\t\r\n＝＋－＠") == 0 {
		return "'" + text
	}
	return text
}

// CSV returns rows as a file. One that is not plain ASCII begins with a byte-order
// mark, without which Excel would not read it as UTF-8.
func CSV(rows [][]string) ([]byte, error) {
	var file bytes.Buffer
	err := csv.NewWriter(&file).WriteAll(rows)
	if bytes.ContainsFunc(file.Bytes(), func(r rune) bool { return r >= utf8.RuneSelf }) {
		return append([]byte("\ufeff"), file.Bytes()...), err
	}
	return file.Bytes(), err
}
