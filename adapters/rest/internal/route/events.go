package route

import (
	"context"
	"fmt"
	"net/http"
	"strings"
	"time"

	"github.com/guildhall-hq/guildhall/core"
)

const (
	// EventsType is the media type of server-sent events.
	EventsType = "text/event-stream"
	// quietLimit is how long a stream says nothing before a comment keeps proxies from closing it.
	// It is well within stallLimit.
	quietLimit = 15 * time.Second
)

// Event is one server-sent event.
type Event struct {
	ID   string
	Name string
	// Data may have many lines. Each line ending arrives as a newline.
	Data string
}

// Feed gives the events that have come about since it was last asked, and whether they are the last.
type Feed func(ctx context.Context, actor core.ActorContext) (events []Event, last bool, err error)

// Stream is a reply of text that can be followed as server-sent events, by asking
// for them in Accept. Otherwise it is the Data of the unnamed events so far.
type Stream struct {
	Feed Feed
	// Every is how long a feed that gave nothing is left before it is asked again.
	Every time.Duration
}

var lineEnds = strings.NewReplacer("\r\n", "\ndata: ", "\r", "\ndata: ", "\n", "\ndata: ")

// send ends a stream when the server stops or its credential no longer holds. The
// client can resume, on any node, by Last-Event-ID.
func (s *Stream) send(call *Call) error {
	ctx, following := call.HTTP.Context(), strings.Contains(call.HTTP.Header.Get("Accept"), EventsType)
	events, last, err := s.Feed(ctx, call.Actor)
	if err != nil {
		return err
	}
	call.Writer.Header().Set("Content-Type", map[bool]string{true: EventsType, false: "text/plain; charset=utf-8"}[following])
	call.Writer.Header().Set("X-Accel-Buffering", "no")
	for spoke := (time.Time{}); err == nil; {
		text := render(events, following)
		if following && text == "" && time.Since(spoke) > quietLimit {
			text = ":\n\n"
		}
		if text != "" {
			spoke, err = time.Now(), call.flush(text)
		}
		if err != nil || last || (len(events) == 0 && (!following || !call.pause(s.Every))) {
			break
		}
		var actor core.ActorContext
		if actor, err = call.Reauthenticate(); err == nil {
			events, last, err = s.Feed(ctx, actor)
		}
	}
	if err != nil {
		call.Failure = core.AsServiceError(err)
	}
	return nil
}

func render(events []Event, following bool) string {
	var text strings.Builder
	for _, event := range events {
		switch {
		case following && event.Name != "":
			fmt.Fprintf(&text, "event: %s\ndata: %s\n\n", event.Name, lineEnds.Replace(event.Data))
		case following:
			fmt.Fprintf(&text, "id: %s\ndata: %s\n\n", event.ID, lineEnds.Replace(event.Data))
		case event.Name == "":
			text.WriteString(event.Data)
		}
	}
	return text.String()
}

// flush sends text now.
func (c *Call) flush(text string) error {
	if _, err := c.write([]byte(text)); err != nil {
		return err
	}
	return http.NewResponseController(c.Writer).Flush()
}

// pause waits, and reports whether the caller is still there and the server still serving.
func (c *Call) pause(duration time.Duration) bool {
	select {
	case <-time.After(duration):
		return true
	case <-c.HTTP.Context().Done():
	case <-c.Stopping:
	}
	return false
}
