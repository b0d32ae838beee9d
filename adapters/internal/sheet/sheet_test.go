package sheet_test

import (
	"testing"

	"github.com/guildhall-hq/guildhall/adapters/internal/sheet"
	"github.com/guildhall-hq/guildhall/adapters/mocks/servicetest"
)

func TestNoCellIsAFormula(t *testing.T) {
	for _, text := range []string{"=1+1", "+1", "-1", "@SUM(A1)", "  =1", "\t=1", "\r=1", "\n=1", "＝1", "'quoted"} {
		servicetest.WantEqual(t, sheet.Text(text), "'"+text)
	}
	for _, text := range []string{"", " ", "APP-12", "1=1", "日本語"} {
		servicetest.WantEqual(t, sheet.Text(text), text)
	}
}

func TestOnlyAFileBeyondASCIIHasAByteOrderMark(t *testing.T) {
	for want, row := range map[string][]string{"\"a,b\",\"\"\"c\"\"\nd\"\n": {"a,b", "\"c\"\nd"}, "\ufeffcafé,\n": {"café", ""}} {
		file, err := sheet.CSV([][]string{row})

		servicetest.WantSuccess(t, err)
		servicetest.WantEqual(t, string(file), want)
	}
}
