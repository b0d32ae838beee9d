package tracker

import (
	"crypto/sha256"
	"encoding/base32"
	"encoding/binary"
	"fmt"
	"strconv"

	"github.com/guildhall-hq/guildhall/core"
)

// Origins are stored. If what goes into one changed, files would be imported twice.

var idEncoding = base32.NewEncoding("0123456789ABCDEFGHJKMNPQRSTVWXYZ").WithPadding(base32.NoPadding)

// fingerprint returns 24 characters that stand for the parts.
func fingerprint(parts ...string) string {
	var joined []byte
	for _, part := range parts {
		joined = append(binary.AppendUvarint(joined, uint64(len(part))), part...)
	}
	sum := sha256.Sum256(joined)
	return idEncoding.EncodeToString(sum[:15])
}

// originator gives each of a file's records its origin, and counts those that look alike.
type originator map[string]int

func (seen originator) next(parts ...string) Origin {
	origin := fingerprint(parts...)
	if seen[origin]++; seen[origin] > 1 {
		origin = fingerprint(origin, strconv.Itoa(seen[origin]))
	}
	return Origin(origin)
}

// originOfKey is for the formats whose keys say which tracker project they are from.
func originOfKey(format FileFormat, key string) Origin {
	return Origin(fingerprint(string(format), core.Fold(key)))
}

func (seen originator) ticket(format FileFormat, r *TicketRecord) Origin {
	switch {
	case r.Key == "":
		return seen.next("row", r.Title, r.Description)
	case format == FormatJira || format == FormatLinear:
		return originOfKey(format, r.Key)
	case format == FormatSpreadsheet || r.CreatedAt.IsZero():
		// Every sheet has a row 1, and one must not overwrite another's.
		return seen.next("keyed row", core.Fold(r.Key), r.Title)
	}
	// Repositories and installations reuse each other's keys too, so the time tells them apart.
	return seen.next(string(format), core.Fold(r.Key), strconv.FormatInt(r.CreatedAt.UnixMilli(), 10))
}

// comment leaves out the time, which depends on the zone in which the file is read.
func (seen originator) comment(ticket TicketID, r CommentRecord) Origin {
	return seen.next("comment", string(ticket), r.Body)
}

func (seen originator) time(r *TimeRecord) Origin {
	return seen.next("time", identify(r.Person), string(r.Date), r.Start.String(), strconv.Itoa(r.Minutes), r.Description)
}

// digest stands for the part of a ticket that a later import may update.
func (t Ticket) digest() string {
	return fingerprint(t.Title, t.Description, string(t.Status), string(t.Priority), string(t.AssigneeID),
		t.ImportedAssignee, string(t.DueDate), string(t.ParentID), fmt.Sprintf("%q", t.Labels))
}
