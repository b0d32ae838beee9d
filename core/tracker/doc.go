// Package tracker keeps an org's work: projects, their tickets, and the comments
// on those.
//
// # Vocabulary
//
// A project has a key, such as APP. A ticket has a number within its project,
// and the two make its key, APP-12. The reporter of a ticket is who filed it.
// Labels are free names, compared without regard to letter case.
//
// # Invariants
//
//   - A project's key is unique in its org and never changes.
//   - Ticket numbers count up from 1 and are never used twice.
//   - Every change raises the version of what it changed by one. An update that
//     changes nothing leaves the version, and the audit log, as they were.
//   - Deleting a project or a ticket deletes all that is in it.
package tracker
