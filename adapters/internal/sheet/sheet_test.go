package sheet_test

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/guildhall-hq/guildhall/adapters/internal/sheet"
	"github.com/guildhall-hq/guildhall/adapters/mocks/servicetest"
)

func TestNoCellIsAFormula(t *testing.T) {
	for _, text := range []string{"=1+1", "+1", "-1", "@SUM(A1)", "  =1", "\t=1", "\r=1", "\n=1", "＝1", "'quoted", "'=1"} {
		servicetest.WantEqual(t, sheet.Escape(text), "'"+text)
		servicetest.WantEqual(t, sheet.Unescape("'"+text), text)
	}
	for _, text := range []string{"", " ", "APP-12", "1=1", "日本語"} {
		servicetest.WantEqual(t, sheet.Escape(text), text)
		servicetest.WantEqual(t, sheet.Unescape("'"+text), "'"+text)
	}
}

func written(t *testing.T, cells ...string) string {
	var file strings.Builder
	rows := sheet.NewWriter(&file, "h")
	servicetest.WantSuccess(t, errors.Join(rows.Row(cells...), rows.Close()))
	return file.String()
}

func TestOnlyAShortFileOfASCIILacksAByteOrderMark(t *testing.T) {
	long := strings.Repeat("x", 100_000)
	servicetest.WantEqual(t, written(t, "a,b", "\"c\"\nd", "=1"), "h\n\"a,b\",\"\"\"c\"\"\nd\",'=1\n")
	servicetest.WantEqual(t, written(t, "café", ""), "\ufeffh\ncafé,\n")
	servicetest.WantEqual(t, written(t, long), "\ufeffh\n"+long+"\n")
}

func read(text string, separator byte) (rows []string) {
	for row := range sheet.Rows(text, separator) {
		rows = append(rows, fmt.Sprintf("%d %q %t", row.Line, row.Cells, row.Flaw != ""))
	}
	return rows
}

func TestRows(t *testing.T) {
	for text, want := range map[string][]string{
		"a,b\r\n\r\n , \rc":                {`1 ["a" "b"] false`, `4 ["c"] false`},
		"h\r\n\"a\r\nb\", \"c\"\"\" \r\nd": {`1 ["h"] false`, `2 ["a\nb" "c\""] false`, `4 ["d"] false`},
		"h\n\"a\r\nb\"":                    {`1 ["h"] false`, `2 ["a\r\nb"] false`},
		`5" disk,"Save" fails,`:            {`1 ["5\" disk" "\"Save\" fails" ""] false`},
		"a,\"b\nc,d":                       {`1 ["a"] true`},
		"a,\"b\nc,\"d\"\ne":                {`1 ["a"] true`},
	} {
		servicetest.WantEqual(t, read(text, ','), want)
	}
	servicetest.WantEqual(t, read("a, b\nc", sheet.NoSeparator), []string{`1 ["a, b"] false`, `2 ["c"] false`})
}

func FuzzWhatIsWrittenIsReadBack(f *testing.F) {
	f.Add("=1", "a,\"b\"\r\n")
	f.Add("' x", " \"")
	f.Fuzz(func(t *testing.T, a, b string) {
		var got []string
		for row := range sheet.Rows(strings.TrimPrefix(written(t, "x", a, b), "\ufeff"), ',') {
			got = slices.Clone(row.Cells)
		}
		servicetest.WantEqual(t, len(got), 3)
		servicetest.WantEqual(t, []string{sheet.Unescape(got[1]), sheet.Unescape(got[2])}, []string{a, b})
	})
}
