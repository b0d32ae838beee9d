package sheet

import (
	"iter"
	"strings"
)

// maxColumns is as many as Excel has.
const maxColumns = 16_384

// NoSeparator is for a file of one column.
const NoSeparator byte = '\n'

// Row is one row that is not blank.
type Row struct {
	// Line is where it begins, counting from 1.
	Line int
	// Cells is valid until the next row is read. Its strings stay valid.
	Cells []string
	// Flaw, if set, says what is wrong with the cell after those in Cells. No row follows.
	Flaw string
}

// Rows splits text into rows. Package csv would either refuse a quote within a bare cell,
// as in 5" disk, or let an unclosed one swallow the rest of the file without a word.
//
// A line end within a cell becomes a newline, unless the file's own line ends are newlines.
func Rows(text string, separator byte) iter.Seq[Row] {
	return func(yield func(Row) bool) {
		s := scanner{rest: text, separator: separator, ends: string([]byte{separator, '\r', '\n'}), line: 1}
		var row Row
		for s.rest != "" && row.Flaw == "" {
			row = s.row(row.Cells[:0])
			if (row.Flaw != "" || !IsBlank(row.Cells...)) && !yield(row) {
				return
			}
		}
	}
}

// IsBlank reports whether the cells hold nothing but spaces.
func IsBlank(cells ...string) bool {
	for _, cell := range cells {
		if strings.TrimSpace(cell) != "" {
			return false
		}
	}
	return true
}

type scanner struct {
	rest      string
	separator byte
	// ends are the bytes that end a cell.
	ends string
	line int
	// literal is set while rows end in a bare newline.
	literal bool
}

func (s *scanner) row(cells []string) Row {
	row := Row{Line: s.line}
	for {
		cell, flaw := s.cell()
		if flaw == "" && len(cells) == maxColumns {
			flaw = "is past the last column that a spreadsheet has"
		}
		if flaw != "" {
			row.Cells, row.Flaw = cells, flaw
			return row
		}
		cells = append(cells, cell)
		if s.rest == "" || s.rest[0] == '\r' || s.rest[0] == '\n' {
			break
		}
		s.rest = s.rest[1:]
	}
	s.literal = strings.HasPrefix(s.rest, "\n")
	s.rest = strings.TrimPrefix(strings.TrimPrefix(s.rest, "\r"), "\n")
	s.line++
	row.Cells = cells
	return row
}

// cell leaves the scanner at what ends the cell.
func (s *scanner) cell() (cell, flaw string) {
	if body, quoted := strings.CutPrefix(strings.TrimLeft(s.rest, " "), `"`); quoted {
		end := closingQuote(body)
		if end < 0 {
			return "", "opens a quote that is never closed"
		}
		cell = body[:end]
		if rest := strings.TrimLeft(body[end+1:], " "); rest == "" || strings.IndexByte(s.ends, rest[0]) >= 0 {
			s.rest = rest
			return s.unquote(cell), ""
		}
		// Text after the quote shows that it was part of a bare cell, as in "Save" fails.
		if strings.ContainsAny(cell, s.ends) {
			return "", "has a quote within its quotes that is not doubled, or one that is never closed"
		}
	}
	end := strings.IndexAny(s.rest, s.ends)
	if end < 0 {
		end = len(s.rest)
	}
	cell, s.rest = s.rest[:end], s.rest[end:]
	return cell, ""
}

func closingQuote(body string) int {
	for at := 0; ; at += 2 {
		next := strings.IndexByte(body[at:], '"')
		if next < 0 {
			return -1
		}
		if at += next; !strings.HasPrefix(body[at:], `""`) {
			return at
		}
	}
}

var newlines = strings.NewReplacer("\r\n", "\n", "\r", "\n")

func (s *scanner) unquote(cell string) string {
	if !s.literal && strings.Contains(cell, "\r") {
		cell = newlines.Replace(cell)
	}
	s.line += strings.Count(cell, "\n")
	return strings.ReplaceAll(cell, `""`, `"`)
}
