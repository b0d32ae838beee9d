// Package interchange reads the files that trackers and spreadsheets export, and
// writes Guildhall's own. It knows their spellings; the rules are the tracker's.
package interchange

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"
	"time"
	_ "time/tzdata" // Not every machine has the zones.

	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/tracker"
)

type reader struct{}

// NewReader returns a reader that detects a file's encoding and format.
func NewReader() tracker.RecordReader { return reader{} }

// reading is the state of one file.
type reading struct {
	tracker.RecordFile
	dates  dates
	faults tracker.ImportFaults
	// unknown holds, by the warning that they need, values that mean nothing here.
	unknown map[string][]string
}

func (reader) Read(content io.Reader, options tracker.ReadOptions) (tracker.RecordFile, error) {
	r, err := newReading(options)
	if err != nil {
		return tracker.RecordFile{}, err
	}
	text, err := r.decode(content)
	if err != nil {
		return tracker.RecordFile{}, err
	}
	if isJSON(text) {
		err = r.readJSON(text)
	} else {
		err = r.readTable(text)
	}
	if err := cmp.Or(err, r.faults.Err(), r.dates.doubt); err != nil {
		return tracker.RecordFile{}, err
	}
	r.warnOfUnknown()
	return r.RecordFile, nil
}

func newReading(options tracker.ReadOptions) (*reading, error) {
	var check core.Check
	r := &reading{unknown: map[string][]string{}}
	if r.dates.order = core.Fold(options.DateOrder); r.dates.order != "" {
		core.OneOf(&check, "date_order", r.dates.order, tracker.DateOrders())
	}
	name := strings.TrimSpace(options.Timezone)
	zone, err := time.LoadLocation(name)
	// Local would be the server's zone, which the caller cannot know.
	check.That(err == nil && name != "Local", "timezone", "must name a zone, such as UTC or Europe/Paris")
	r.dates.zone = zone
	return r, check.Err()
}

// refuse is for a fault of the file as a whole.
func refuse(message string) error { return tracker.ErrInvalidImport.WithField("file", message) }

func (r *reading) checkLength() error {
	if len(r.Tickets)+len(r.Time) > tracker.MaxImportRows {
		return tracker.ErrImportTooLarge.WithField("file", fmt.Sprintf("must have at most %d rows; split it", tracker.MaxImportRows))
	}
	return nil
}

// maxNamed is how many values one warning names.
const maxNamed = 30

func (r *reading) note(warning, value string) {
	if named := r.unknown[warning]; len(named) <= maxNamed && !slices.Contains(named, clip(value)) {
		r.unknown[warning] = append(named, clip(value))
	}
}

func (r *reading) warnOfUnknown() {
	var warnings []string
	for warning, values := range r.unknown {
		if len(values) > maxNamed {
			values[maxNamed] = "and more"
		}
		warnings = append(warnings, warning+": "+strings.Join(values, ", "))
	}
	slices.Sort(warnings)
	r.Warnings = append(r.Warnings, warnings...)
}

// clip makes a file's text fit to be repeated in a message, which a terminal may show.
func clip(text string) string {
	const most = 60
	if len(text) > most {
		text = strings.ToValidUTF8(text[:most], "") + "…"
	}
	quoted := fmt.Sprintf("%q", text)
	return quoted[1 : len(quoted)-1]
}
