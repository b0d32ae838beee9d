package tracker

import (
	"cmp"
	"fmt"
	"time"

	"github.com/guildhall-hq/guildhall/core"
)

// FileFormat says what wrote a file.
type FileFormat string

// The formats that can be imported.
const (
	FormatJira        FileFormat = "jira"
	FormatLinear      FileFormat = "linear"
	FormatGitHub      FileFormat = "github"
	FormatGuildhall   FileFormat = "guildhall"
	FormatSpreadsheet FileFormat = "spreadsheet"
	FormatToggl       FileFormat = "toggl"
	FormatClockify    FileFormat = "clockify"
)

// DateOrder says how to read a date such as 03/04/2025.
type DateOrder string

// The orders of a date.
const (
	DayFirst   DateOrder = "dmy"
	MonthFirst DateOrder = "mdy"
)

// DateOrders returns every order of a date.
func DateOrders() []DateOrder { return []DateOrder{DayFirst, MonthFirst} }

// ReadOptions settles what a file leaves open.
type ReadOptions struct {
	// DateOrder is needed only if none of the file's dates shows the order.
	DateOrder DateOrder
	// Timezone, such as Europe/Paris, is that of times that name none. The default is UTC.
	Timezone string
}

// RecordFile is what a file holds: tickets, or time.
type RecordFile struct {
	Format  FileFormat
	Tickets []*TicketRecord
	Time    []*TimeRecord
	// Skipped counts rows that are neither, such as pull requests.
	Skipped  int
	Warnings []string
	// Columns says where the file has each field, by the field's name in the API.
	Columns map[string]string
}

// Person is someone as a file names them. Either field may be empty.
type Person struct {
	Name  string
	Email core.Email
	// Kind is known only of members.
	Kind core.ActorKind
}

// String returns the name or, failing that, the address.
func (p Person) String() string { return cmp.Or(p.Name, string(p.Email)) }

// TicketRecord is a ticket as a file holds it. Only Title is required.
type TicketRecord struct {
	// Line is where the file has it.
	Line int
	// Key is the file's name for the ticket, by which Parent and Blockers refer to others.
	Key         string
	Number      int
	Title       string
	Description string
	Status      Status
	Priority    Priority
	Labels      []Label
	Reporter    Person
	Assignee    Person
	DueDate     core.Date
	Parent      string
	Blockers    []string
	Comments    []CommentRecord
	CreatedAt   time.Time
	UpdatedAt   time.Time
}

// CommentRecord is a comment as a file holds it.
type CommentRecord struct {
	Author    Person
	Body      string
	CreatedAt time.Time
}

// TimeRecord is time spent, as a file holds it.
type TimeRecord struct {
	// Line is where the file has it.
	Line   int
	Person Person
	Date   core.Date
	// Start is the time of day. It only tells apart entries that are otherwise alike.
	Start       time.Duration
	Minutes     int
	Description string
}

// maxFaults is how many of a file's faults are reported.
const maxFaults = 20

// ImportFaults gathers what is wrong with a file's rows. The zero value is ready to use.
type ImportFaults struct {
	first []core.FieldProblem
	count int
}

// Add notes a fault. The column may be empty, and the message continues it, as in "must not be blank".
func (f *ImportFaults) Add(line int, column, message string) {
	if f.count++; f.count <= maxFaults {
		f.first = append(f.first, core.FieldProblem{Field: place(line, column), Message: message})
	}
}

// Err returns nil if there was no fault, and otherwise [ErrInvalidImport] with the first of them.
func (f *ImportFaults) Err() error {
	if f.count == 0 {
		return nil
	}
	err := ErrInvalidImport
	if f.count > maxFaults {
		err = err.WithMessage(fmt.Sprintf("%s; these are the first of its %d faults", err.Message, f.count))
	}
	for _, fault := range f.first {
		err = err.WithField(fault.Field, fault.Message)
	}
	return err
}

func place(line int, column string) string {
	if column == "" {
		return fmt.Sprintf("line %d", line)
	}
	return fmt.Sprintf("line %d, column %s", line, column)
}
