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
)

func (m member) newTicket(project string, fields object) ticket {
	m.node.t.Helper()
	return as[ticket](m.tryTicket(project, fields))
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

const formBoundary = "a-boundary-that-no-content-holds"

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
	return c.with("Content-Type", "multipart/form-data; boundary="+formBoundary).send(http.MethodPost, path, content)
}

func (c client) attach(ticket string, file part) reply {
	return c.sendForm("/tickets/"+ticket+"/attachments", form{file})
}
