package console

import "github.com/guildhall-hq/guildhall/core/tracker"

const importSuffix = "/import"

// transfer is what the page of imports and exports shows.
type transfer struct {
	project tracker.Project
	running tracker.Import
}

func showTransfer(r *request) page {
	t := transfer{project: r.project()}
	if r.may(tracker.OpGetImportProgress) {
		t.running = ask(r, r.Tracker.Imports.Progress, t.project.ID)
	}
	return page{title: t.project.Name, section: boardPath(t.project.Key), body: r.transferPage(t)}
}

func importFile(r *request) string {
	if file := r.upload(tracker.ImportTimeout); r.ok() {
		r.imported = ask(r, r.Tracker.Imports.Import, tracker.ImportFile{
			ProjectID: r.project().ID, Content: file, DryRun: r.checked("dry_run"),
			ReadOptions: tracker.ReadOptions{DateOrder: value[tracker.DateOrder](r, "date_order"), Timezone: r.text("timezone")},
		})
	}
	return ""
}

// importFields has the file last, so that the options have arrived when it is read.
func (r *request) importFields() []field {
	orders := []option{{string(tracker.DayFirst), "3 April (dmy)"}, {string(tracker.MonthFirst), "March 4 (mdy)"}}
	return []field{
		choice("date_order", "03/04 means", orders).or("As in the file").is(r.text("date_order")).half(),
		line("timezone", "Time zone").is(r.text("timezone")).help("Of times that name none, such as Europe/Paris. Blank is UTC.").half(),
		tick("dry_run", "Only report what would happen", false),
		input(kindFile, "file", "File").needed().help("Up to " + size(tracker.MaxImportSize) + "."),
	}
}
