package interchange_test

import (
	"bytes"
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp/cmpopts"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"github.com/guildhall-hq/guildhall/adapters/interchange"
	"github.com/guildhall-hq/guildhall/adapters/mocks/servicetest"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/tracker"
)

type (
	options = tracker.ReadOptions
	records = []*tracker.TicketRecord
)

var anyLine = cmpopts.IgnoreFields(tracker.TicketRecord{}, "Line")

func sample(t testing.TB, name string) string {
	text, err := os.ReadFile(filepath.Join("testdata", name))
	servicetest.WantSuccess(t, err)
	return string(text)
}

func try(text string, o options) (tracker.RecordFile, error) {
	return interchange.NewReader().Read(strings.NewReader(text), o)
}

func read(t *testing.T, text string, o options) tracker.RecordFile {
	t.Helper()
	file, err := try(text, o)
	servicetest.WantSuccess(t, err)
	return file
}

func at(text string) time.Time {
	instant, _ := time.Parse(time.RFC3339, text) // A mistake here fails the comparison.
	return instant
}

func encoded(t *testing.T, in encoding.Encoding, text string) string {
	text, err := in.NewEncoder().String(text)
	servicetest.WantSuccess(t, err)
	return text
}

func TestJira(t *testing.T) {
	file, user := read(t, sample(t, "jira.csv"), options{}), tracker.Person{Name: "Sample User"}

	servicetest.WantEqual(t, file.Format, tracker.FormatJira)
	servicetest.WantEqual(t, file.Tickets, records{
		{
			Line: 2, Key: "SHOP-9", Number: 9, Title: "Round totals per line", Description: "First line\nsecond line, with a \"quote\"",
			Status: "in_review", Priority: "urgent", Labels: []tracker.Label{"billing", "tax"}, Reporter: user, DueDate: "2025-03-10",
			Parent: "SHOP-2", CreatedAt: at("2025-03-04T00:05:00Z"), Comments: []tracker.CommentRecord{
				{Author: tracker.Person{Name: "acct-1"}, Body: "Seen in two shops; both use CHF", CreatedAt: at("2025-03-05T14:47:00Z")},
				{Author: tracker.Person{Name: "acct-2"}, Body: "Fix is up", CreatedAt: at("2025-03-06T09:00:00Z")},
			},
		},
		{
			Line: 4, Key: "SHOP-2", Number: 2, Title: "Invoice rewrite", Status: "todo", Priority: "medium", Labels: []tracker.Label{"billing"},
			Reporter: user, Assignee: user, CreatedAt: at("2025-02-01T12:30:00Z"),
		},
		{Line: 5, Key: "SHOP-5", Number: 5, Title: "Café menu shows twice", Status: "done", Priority: "low", Reporter: user, CreatedAt: at("2025-02-15T18:10:00Z")},
	})
	servicetest.WantEqual(t, file.Warnings, []string{"these columns are not imported: Issue Type"})
}

func TestAFileAsPeopleSaveItReadsAsACleanOne(t *testing.T) {
	clean := sample(t, "jira.csv")
	header, rows, _ := strings.Cut(clean, "\n")
	replaced := func(pairs ...string) string { return strings.NewReplacer(pairs...).Replace(clean) }
	// The comments hold semicolons, so they need quotes.
	split := func(separator string) string {
		return replaced("line, with", "line, with", "05/Mar/25 2:47", `"05/Mar/25 2:47`, "CHF,", `CHF"`+separator+`"`, "is up", `is up"`, ",", separator)
	}
	for name, text := range map[string]string{
		"a byte-order mark": "\ufeff" + clean,
		"UTF-16":            encoded(t, unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), split("\t")),
		"UTF-16, unmarked":  encoded(t, unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), clean),
		"Windows-1252":      encoded(t, charmap.Windows1252, clean),
		"semicolons":        split(";"),
		"a sep= line":       "sep=|\r\n" + split("|"),
		"CRLF":              replaced("\n", "\r\n"),
		"blank rows":        "\n,,,\n" + header + "\n\n, ,\n" + rows + ",,,,\n\x1a",
		"a title":           "[Shop] tickets, March\nTitle\n\n" + clean,
		"untidy headers":    strings.ReplaceAll(strings.ToUpper(header), ",", " ,\u00a0") + "\n" + rows,
		"short rows":        replaced(",,,,,,,,Done", "", ",,,,,,To Do", ""),
		"two files joined":  replaced("Invoice rewrite", header+"\nInvoice rewrite"),
		"a formatted ID":    replaced(",10007,In", `,"10,007",In`, ",10007,Epic", ",10007.0,Epic"),
		"French": replaced(header, "Résumé,Clé de ticket,ID de ticket,Type,État,Priorité,Responsable,Rapporteur,Création,Date d’échéance,Étiquettes,Étiquettes,Description,Commentaire,Commentaire,Parent,Catégorie d'état",
			"/Mar/", "/mars/", "/Feb/", "/févr./", "Code Review", "En revue", "To Do", "À faire", "Done", "Terminé(e)", "Highest", "La plus haute"),
		"German": replaced(header, "Zusammenfassung,Vorgangsschlüssel,Vorgangs-ID,Vorgangstyp,Status,Priorität,Zugewiesene Person,Autor,Erstellt,Fälligkeitsdatum,Stichwörter,Stichwörter,Beschreibung,Kommentar,Kommentar,Übergeordnet,Statuskategorie",
			"/Mar/", "/Mär/", "6:10 PM", "18:10", "Done", "Fertig", "Medium", "Mittel"),
		"Spanish": replaced(header, "Resumen,Clave de incidencia,ID de la incidencia,Tipo,Estado,Prioridad,Persona asignada,Informador,Creada,Fecha de vencimiento,Etiquetas,Etiquetas,Descripción,Comentario,Comentario,Principal,Categoría de estado",
			"/Mar/", "/mar./", " PM", " p. m.", "To Do", "Tareas por hacer", "Low", "Baja"),
	} {
		t.Run(name, func(t *testing.T) {
			file := read(t, text, options{})
			servicetest.WantEqual(t, file.Format, tracker.FormatJira)
			servicetest.WantEqual(t, file.Tickets, read(t, clean, options{}).Tickets, anyLine)
		})
	}
}

func TestJirasLinks(t *testing.T) {
	file := read(t, "Summary,Issue key,Issue id,Parent id,Custom field (Epic Link),Inward issue link (Blocks),Inward issue link (Blocks)\n"+
		"Epic,X-1,101\nStory,X-2,102,,X-1\nSub-task,X-3,103,102\nLast,X-4,104,,,X-2,103", options{})

	servicetest.WantEqual(t, file.Tickets[1:], records{
		{Key: "X-2", Number: 2, Title: "Story", Parent: "X-1"},
		{Key: "X-3", Number: 3, Title: "Sub-task", Parent: "X-2"},
		{Key: "X-4", Number: 4, Title: "Last", Blockers: []string{"X-2", "X-3"}},
	}, anyLine)
}

func TestJiraWithNoCategoriesAndItsOwnDateFormat(t *testing.T) {
	file := read(t, "Summary;Issue key;Status;Resolution;Comment\n"+
		"A;X-1;Deployed;Fixed;\"Mar 4, 2025 9:05 AM;b;Hi\"\nB;X-2;Parked;Unresolved;\"4. März 2025 09:05;b;Hi\"", options{})

	said := []tracker.CommentRecord{{Author: tracker.Person{Name: "b"}, Body: "Hi", CreatedAt: at("2025-03-04T09:05:00Z")}}
	servicetest.WantEqual(t, file.Tickets, records{
		{Key: "X-1", Number: 1, Title: "A", Status: "done", Comments: said},
		{Key: "X-2", Number: 2, Title: "B", Status: "backlog", Comments: said},
	}, anyLine)
}

func TestLinearsOwnStatusesAndApostrophes(t *testing.T) {
	file := read(t, "ID,Team,Title,Description,Status,Creator,Started,Completed,Canceled\n"+
		"A-1,A,'Tis done,'- one,Shipped,,2025-01-01,2025-01-02\nA-2,A,'@team,'> said,Building,,2025-01-01\nA-3,A,No,,Dropped,,2025-01-01,,2025-01-02", options{})

	servicetest.WantEqual(t, file.Format, tracker.FormatLinear)
	servicetest.WantEqual(t, file.Tickets, records{
		{Key: "A-1", Number: 1, Title: "'Tis done", Description: "- one", Status: "done"},
		{Key: "A-2", Number: 2, Title: "@team", Description: "> said", Status: "in_progress"},
		{Key: "A-3", Number: 3, Title: "No", Status: "cancelled"},
	}, anyLine)
}

func TestLinear(t *testing.T) {
	file, user := read(t, sample(t, "linear.csv"), options{}), tracker.Person{Email: "user1@example.com"}

	servicetest.WantEqual(t, file.Format, tracker.FormatLinear)
	servicetest.WantEqual(t, file.Tickets, records{
		{
			Line: 2, Key: "APP-4", Number: 4, Title: "Offline mode", Description: "Queue writes.\n\nReplay them later.", Status: "in_progress", Priority: "high",
			Labels: []tracker.Label{"Feature", "Mobile"}, Reporter: user, Assignee: user, CreatedAt: at("2024-06-05T23:15:00Z"),
		},
		{
			Line: 5, Key: "APP-7", Number: 7, Title: "=SUM(A1:A2) in a title", Status: "cancelled", Priority: "none",
			Labels: []tracker.Label{"Mobile"}, Reporter: user, Parent: "APP-4", CreatedAt: at("2024-06-07T08:00:00Z"),
		},
	})
}

func TestGitHub(t *testing.T) {
	const fromGH = `[{"number": 3, "title": "A", "state": "CLOSED", "stateReason": "COMPLETED", "author": {"login": "a"}, "labels": ["x"],
		"assignees": [{"login": "b"}], "createdAt": "2025-01-01T00:00:00Z", "comments": [{"author": {"login": "b"}, "body": "Hi", "createdAt": "2025-01-02T00:00:00Z"}]}]`
	file, user := read(t, sample(t, "github.json")+fromGH, options{}), tracker.Person{Name: "user1"}

	servicetest.WantEqual(t, []any{file.Format, file.Skipped, len(file.Warnings)}, []any{tracker.FormatGitHub, 1, 2})
	servicetest.WantEqual(t, file.Tickets, records{
		{Line: 2, Key: "#41", Number: 41, Title: "Crash on empty config", Status: "todo", Labels: []tracker.Label{"bug"}, Reporter: user, CreatedAt: at("2025-01-02T03:04:05Z")},
		{Line: 4, Key: "#12", Number: 12, Title: "Support XML", Description: "one\ntwo", Status: "cancelled", Reporter: user, CreatedAt: at("2024-11-30T10:00:00Z")},
		{
			Line: 6, Key: "#3", Number: 3, Title: "A", Status: "done", Labels: []tracker.Label{"x"}, Reporter: tracker.Person{Name: "a"}, Assignee: tracker.Person{Name: "b"},
			CreatedAt: at("2025-01-01T00:00:00Z"), Comments: []tracker.CommentRecord{{Author: tracker.Person{Name: "b"}, Body: "Hi", CreatedAt: at("2025-01-02T00:00:00Z")}},
		},
	})
}

func TestOnlyAPullRequestsAddressMakesItOne(t *testing.T) {
	file := read(t, `[{"number": 1, "url": "https://example.com/o/pull/issues/1"}, {"number": 2, "url": "https://example.com/o/r/pull/2"}]`, options{})
	servicetest.WantEqual(t, file.Tickets, records{{Key: "#1", Number: 1}}, anyLine)
}

func TestASpreadsheet(t *testing.T) {
	for _, header := range []string{"#;Name;Task", "N°;Nom;Tâche", "Nr.;Name;Aufgabe", "Nº;Nombre;Tarea"} {
		servicetest.WantEqual(t, read(t, header+"\n7;A B;Fix it", options{}).Tickets, records{{Key: "7", Number: 7, Title: "Fix it"}}, anyLine)
	}
	servicetest.WantEqual(t, read(t, "Title\nOne, and more\n\"Two\nlines\"", options{}).Tickets, records{{Title: "One, and more"}, {Title: "Two lines"}}, anyLine)

	file := read(t, "Name;Title;Status;Priority;Owner;Tags\nx;Fix it;Parked;Soonish;A B <AB@example.com>;a, b", options{})
	servicetest.WantEqual(t, file.Tickets, records{
		{Line: 2, Title: "Fix it", Status: "backlog", Labels: []tracker.Label{"a", "b"}, Assignee: tracker.Person{Name: "A B", Email: "ab@example.com"}},
	})
	servicetest.WantEqual(t, file.Warnings, []string{
		"these columns are not imported: Name", "these priorities are unknown, and become none: Soonish", "these statuses are unknown, and become backlog: Parked",
	})
}

func TestTime(t *testing.T) {
	user := tracker.Person{Name: "User One", Email: "user1@example.com"}
	toggl := read(t, sample(t, "toggl.csv")+"User One,,,,,Slip,No,2025-03-04,,,,00:00:09", options{Timezone: "Asia/Tokyo"})
	servicetest.WantEqual(t, []any{toggl.Format, toggl.Skipped}, []any{tracker.FormatToggl, 1})
	servicetest.WantEqual(t, toggl.Time, []*tracker.TimeRecord{
		{Line: 2, Person: user, Date: "2025-03-03", Start: 23*time.Hour + 30*time.Minute, Minutes: 75, Description: "Pairing"},
		{Line: 3, Person: user, Date: "2025-03-04", Start: 9 * time.Hour, Minutes: 20, Description: "Review"},
	})

	ambiguous := sample(t, "clockify-ambiguous.csv")
	_, err := try(ambiguous, options{})
	servicetest.WantError(t, err, tracker.ErrAmbiguousDate, "date_order")
	for _, text := range []string{ambiguous, strings.Replace(ambiguous, "Duration (h)", "Other", 1)} {
		clockify := read(t, text, options{DateOrder: " DMY"})
		servicetest.WantEqual(t, clockify.Format, tracker.FormatClockify)
		servicetest.WantEqual(t, clockify.Time, []*tracker.TimeRecord{
			{Line: 2, Person: user, Date: "2025-04-03", Start: 10 * time.Hour, Minutes: 90, Description: "Planning"},
			{Line: 3, Person: user, Date: "2025-04-05", Start: 14 * time.Hour, Minutes: 45, Description: "Release"},
		})
	}
}

func TestTimeInOtherLanguages(t *testing.T) {
	for _, header := range []string{
		"Description;Tâche;Utilisateur;Adresse e-mail;Date de début;Heure de début;Durée (décimal)",
		"Beschreibung;Aufgabe;Benutzer;E-Mail;Datum;Startzeit;Dauer (dezimal)",
		"Descripción;Tarea;Usuario;Correo electrónico;Fecha de inicio;Hora de inicio;Duración (decimal)",
	} {
		file := read(t, header+"\nPlanning;Release;A B;ab@example.com;14/03/2025;09:00;1,50", options{})
		servicetest.WantEqual(t, file.Time, []*tracker.TimeRecord{
			{Line: 2, Person: tracker.Person{Name: "A B", Email: "ab@example.com"}, Date: "2025-03-14", Start: 9 * time.Hour, Minutes: 90, Description: "Release: Planning"},
		})
		servicetest.WantEqual(t, file.Warnings, nil)
	}
}

func TestNothingIsGuessedSilently(t *testing.T) {
	for text, warning := range map[string]string{
		"Date,Duration\n2025-03-14,15":         "durations with no unit are read as hours: column 2 (Duration)",
		"Title,Due\nA,25-03-14":                "dates such as 15-01-30 are read with the year last: column 2 (Due)",
		"Title,Due\nA,3/25/2025\nB,03.04.2025": "dates with dots are read with the month first, as the file's other dates are: column 2 (Due)",
	} {
		servicetest.WantEqual(t, read(t, text, options{}).Warnings, []string{warning})
	}
}

func TestDates(t *testing.T) {
	created := func(o options, cells ...string) (tracker.RecordFile, error) {
		return try("title\tcreated\nA\t"+strings.Join(cells, "\nB\t"), o)
	}
	for want, spellings := range map[string][]string{
		"2025-03-14T00:00:00+01:00": {"2025-03-14", "2025/3/14", "20250314", "14/03/2025", "3/14/25", "14.03.2025", "14-Mar-25", "March 14th, 2025", "14. März 2025", "14 de marzo de 2025", "45730", "vendredi 14 mars 2025", "Freitag, 14. März 2025", "14/Mär/25 12:00 vorm.", "14/Mar/25 12:00 AM"},
		"2025-03-14T12:00:00+01:00": {"2025-03-14 12:00", "14/Mar/25 12:00 PM", "45730,5", "14/Mär/25 12:00 nachm.", "viernes, 14 de marzo de 2025 a las 12:00", "2025-03-14T11:00:00Z", "2025-03-14 06:00:00 -0500", "Fri Mar 14 2025 16:30:00 GMT+0530 (India)", "Mar 14, 2025 at 11:00 UTC"},
		"2025-03-30T12:00:00+02:00": {"30/03/2025 12:00"},
		"2025-04-03T00:00:00+02:00": {"03.04.2025"},
	} {
		for _, spelling := range spellings {
			file, err := created(options{Timezone: "Europe/Paris"}, spelling)
			if err != nil || !file.Tickets[0].CreatedAt.Equal(at(want)) {
				t.Errorf("%s: got %v, %v; want %s", spelling, file.Tickets, err, want)
			}
		}
	}
	for _, bad := range []string{"soon", "2025-02-30", "31/31/2025", "14/Mar/25 25:00", "2025-03-14 9:00 EST", "Mar 2025", "12"} {
		_, err := created(options{}, bad)
		servicetest.WantError(t, err, tracker.ErrInvalidImport, "line 2, column 2 (created)")
	}
	for other, want := range map[string]core.Date{"25/04/2025": "2025-04-03", "04/25/2025": "2025-03-04"} {
		file, err := created(options{}, "03/04/2025", other)
		servicetest.WantSuccess(t, err)
		servicetest.WantEqual(t, core.DateOf(file.Tickets[0].CreatedAt), want)
	}
	_, err := created(options{}, "03/04/2025", "25/04/2025", "04/25/2025")
	servicetest.WantError(t, err, tracker.ErrAmbiguousDate, "date_order")
	_, err = created(options{DateOrder: "mdy"}, "25/04/2025")
	servicetest.WantError(t, err, tracker.ErrInvalidImport, "line 2, column 2 (created)")
	_, err = created(options{DateOrder: "ymd", Timezone: "Mars"}, "")
	servicetest.WantError(t, err, core.ErrInvalidInput, "date_order", "timezone")
}

func TestFaultsNameTheirPlace(t *testing.T) {
	for text, place := range map[string]string{
		"":                                        "file",
		"a,b\n1,2":                                "file",
		"PK\x03\x04":                              "file",
		`[{"title": "A"},`:                        "file",
		"title,status\nA,done,more":               "line 2, column 3",
		"title,status\nA,done\nB,\"op":            "line 3, column 2 (status)",
		"title\nA\n\xcf\xf0\xe8\xe2":              "line 3",
		"title\ncafé\ncaf\xe9":                    "line 2",
		"[{\"title\": \"A\"},\n{oops":             "line 2, column 2",
		`{"title": 5}`:                            "line 1, column title",
		"Summary,Issue key\nA,X-1\nTotal,":        "line 3, column 2 (Issue key)",
		"Email,Start date,Duration\n,2025-01-01,": "line 2, column 3 (Duration)",
	} {
		_, err := try(text, options{})
		servicetest.WantError(t, err, tracker.ErrInvalidImport, place)
	}
	_, err := try("title\n"+strings.Repeat("a\n", tracker.MaxImportRows+1), options{})
	servicetest.WantError(t, err, tracker.ErrImportTooLarge, "file")
}

func TestOurExportReadsBackAsItWas(t *testing.T) {
	want := &tracker.TicketRecord{
		Key: "APP-2", Number: 2, Title: "'=1+1", Description: " - one\r\n\"two\", é\n", Status: "in_review", Priority: "low",
		Labels: []tracker.Label{"-x", "a, b"}, Reporter: tracker.Person{Email: "a@example.com"}, Assignee: tracker.Person{Name: "@triage"},
		DueDate: "2030-01-15", Parent: "APP-1", Blockers: []string{"APP-1", "APP-3"}, CreatedAt: at("2030-01-01T00:00:00.123Z"), UpdatedAt: at("2030-01-02T00:00:00Z"),
		Comments: []tracker.CommentRecord{{Author: tracker.Person{Name: "B"}, Body: "<b>;\n", CreatedAt: at("2030-01-03T00:00:00Z")}},
	}
	for _, write := range []func(io.Writer, interchange.Source) error{interchange.WriteCSV, interchange.WriteJSONLines} {
		var out bytes.Buffer
		servicetest.WantSuccess(t, write(&out, func(each func(tracker.TicketRecord) error) error { return each(*want) }))

		file := read(t, out.String(), options{})
		servicetest.WantEqual(t, file.Format, tracker.FormatGuildhall)
		servicetest.WantEqual(t, file.Tickets, records{want}, anyLine)
		servicetest.WantEqual(t, file.Warnings, nil)
	}
}

func FuzzAnyFileIsReadOrRefusedInPlainText(f *testing.F) {
	for _, name := range []string{"jira.csv", "linear.csv", "github.json", "toggl.csv", "clockify-ambiguous.csv"} {
		f.Add(sample(f, name))
	}
	f.Add(`{"key": "A-1", "comments": [{}]}`)
	f.Add("key,number,title,blockers,created_at,comments\nA-1,1,'=,[],1 Jan 25 1:00 +1,[{}]")
	f.Fuzz(func(t *testing.T, text string) {
		file, err := try(text, options{})
		said := strings.Join(file.Warnings, " ")
		if failure, ok := errors.AsType[*core.ServiceError](err); ok {
			said = failure.Error()
		} else if err != nil || file.Format == "" {
			t.Fatalf("got the format %q and %v", file.Format, err)
		}
		if !core.IsText(said) || strings.Contains(said, "\x1b") {
			t.Fatalf("said %q", said)
		}
	})
}
