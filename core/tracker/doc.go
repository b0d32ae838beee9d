// Package tracker keeps an org's work: projects, their tickets with comments and
// attachments, who is working on which, and the time that it took.
//
// # Vocabulary
//
// A project has a key, such as APP. A ticket has a number within its project,
// and the two make its key, APP-12. The reporter of a ticket is who filed it.
// Labels are free names, compared without regard to letter case.
//
// A ticket is open unless it is done or cancelled. A blocker is a ticket that
// another waits on. A ticket is ready when it is todo, unclaimed, and has no open
// blocker. A claim is one member's hold on a ticket, and its lease is their right
// to renew or release it. A claim that is not renewed in time lapses.
//
// A record is a ticket, a comment or time as a file holds it, with people and links
// by name. An import turns records into entities, and notes the origin of each, by
// which it knows the record when it meets it again.
//
// # Invariants
//
//   - A project's key is unique in its org and never changes.
//   - Ticket numbers count up from 1, and a new ticket never gets a used one. Only
//     an import fills a gap.
//   - An import stores all of its file or none, even if the process dies.
//   - Every change raises the version of what it changed by one. An update that
//     changes nothing leaves the version, and the audit log, as they were.
//   - Neither parents nor blockers form a cycle.
//   - A ticket has at most one claim. A lapsed one is gone for every caller at
//     once, whether or not the lapse has been stored yet.
//   - An approved time entry never changes.
//   - Every attachment has its blob, and a blob without one is soon discarded.
//   - Deleting a project deletes all that is in it. So does deleting a ticket,
//     but the time logged on it stays. So do the tickets linked to it: they lose
//     the link as part of that one change, and keep their versions.
package tracker
