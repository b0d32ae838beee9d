package main_test

import (
	"bytes"
	"errors"
	"io"
	"maps"
	"mime"
	"mime/multipart"
	"net/http"
	"net/textproto"

	"github.com/guildhall-hq/guildhall/adapters/store/storetest"
	"github.com/guildhall-hq/guildhall/core"
)

func (m member) newTicket(project string, fields object) ticket {
	m.node.t.Helper()
	return as[ticket](m.tryTicket(project, fields))
}

func (m member) ticket(ref string) ticket {
	m.node.t.Helper()
	return as[ticket](m.get("/tickets/" + ref))
}

// wantTickets checks which tickets a query lists.
func (m member) wantTickets(query string, want ...ticket) {
	m.node.t.Helper()
	storetest.WantEqual(m.node.t, keysOf(itemsOf[ticket](m.get("/tickets?"+query))), keysOf(want))
}

func keysOf(tickets []ticket) (keys []string) {
	for _, t := range tickets {
		keys = append(keys, t.Key)
	}
	return keys
}

// hasSweptClaim reports whether the last thing to happen to a ticket was the stored lapse of its claim.
func (m member) hasSweptClaim(ref string) bool {
	m.node.t.Helper()
	return itemsOf[auditEntry](m.get("/tickets/" + ref + "/activity"))[0].ActorKind == core.ActorSystem
}

// logTime logs half an hour, unless the fields say otherwise.
func (m member) logTime(fields object) reply {
	request := object{"date": "2030-01-15", "minutes": 30}
	maps.Copy(request, fields)
	return m.post("/time-entries", request)
}

// submitTime returns the ID of a new entry that awaits review.
func (m member) submitTime(fields object) string {
	m.node.t.Helper()
	id := m.logTime(fields).id()
	m.post("/time-entries/"+id+"/submit", nil).want(http.StatusOK)
	return id
}

const (
	formBoundary = "a-boundary-that-no-content-holds"
	formType     = "multipart/form-data; boundary=" + formBoundary
	formStart    = "--" + formBoundary + "\r\nContent-Disposition: form-data; name=file; filename=slow\r\n\r\nThe start"
	formEnd      = "\r\n--" + formBoundary + "--\r\n"
)

type (
	// form is a multipart body.
	form []part
	part struct{ field, name, mediaType, content string }
)

var textFile = part{field: "file", name: "notes.txt", mediaType: "text/plain", content: "Some notes."}

func (f form) encode() ([]byte, error) {
	var encoded bytes.Buffer
	writer := multipart.NewWriter(&encoded)
	failure := writer.SetBoundary(formBoundary)
	for _, p := range f {
		into, err := writer.CreatePart(textproto.MIMEHeader{
			"Content-Disposition": {mime.FormatMediaType("form-data", map[string]string{"name": p.field, "filename": p.name})},
			"Content-Type":        {p.mediaType},
		})
		if err == nil {
			_, err = io.WriteString(into, p.content)
		}
		failure = errors.Join(failure, err)
	}
	failure = errors.Join(failure, writer.Close())
	return encoded.Bytes(), failure
}

func (c client) sendForm(path string, content body) reply {
	return c.with("Content-Type", formType).send(http.MethodPost, path, content)
}

func (c client) attach(ticket string, file part) reply {
	return c.sendForm("/tickets/"+ticket+"/attachments", form{file})
}
