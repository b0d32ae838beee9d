// Package sheet writes files for spreadsheets, and reads them as people save them.
package sheet

import (
	"bytes"
	"encoding/csv"
	"io"
	"strings"
	"unicode/utf8"
)

// MediaType is that of what a [Writer] writes.
const MediaType = "text/csv; charset=utf-8"

// heldBack is how much of a file is seen before its first byte is sent.
const heldBack = 64 << 10

// Escape returns text as a cell that no spreadsheet runs as a formula. Text that
// begins with an apostrophe gets another, so that the step can be undone.
func Escape(text string) string {
	if start := strings.TrimLeft(text, " "); strings.IndexAny(start, "=+-@'\t\r\n＝＋－＠") == 0 {
		return "'" + text
	}
	return text
}

// Unescape undoes [Escape], and leaves any other text as it is.
func Unescape(cell string) string {
	if text, marked := strings.CutPrefix(cell, "'"); marked && Escape(text) == cell {
		return text
	}
	return cell
}

// Writer streams rows as CSV, and escapes every cell. Unless the file is short and plain
// ASCII, it begins with a byte-order mark, without which Excel would not read it as UTF-8.
type Writer struct {
	out     io.Writer
	pending bytes.Buffer
	rows    *csv.Writer
	begun   bool
}

// NewWriter begins a file with its header.
func NewWriter(out io.Writer, header ...string) *Writer {
	w := &Writer{out: out}
	w.rows = csv.NewWriter(&w.pending)
	_ = w.rows.Write(header) // A buffer takes everything.
	return w
}

// Row adds a row.
func (w *Writer) Row(cells ...string) error {
	for i, cell := range cells {
		cells[i] = Escape(cell)
	}
	if err := w.rows.Write(cells); err != nil || w.pending.Len() < heldBack {
		return err
	}
	return w.send(true)
}

// Close sends what is left.
func (w *Writer) Close() error {
	w.rows.Flush()
	return w.send(bytes.ContainsFunc(w.pending.Bytes(), func(r rune) bool { return r >= utf8.RuneSelf }))
}

func (w *Writer) send(marked bool) error {
	if marked && !w.begun {
		if _, err := io.WriteString(w.out, "\ufeff"); err != nil {
			return err
		}
	}
	w.begun = true
	_, err := w.pending.WriteTo(w.out)
	return err
}
