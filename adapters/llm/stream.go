package llm

import (
	"bufio"
	"bytes"
	"cmp"
	"encoding/json"
	"io"
	"slices"

	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/gateway"
)

const (
	eventStream = "text/event-stream"
	// readBytes is small because every open stream has a buffer.
	readBytes     = 2 << 10
	maxEventBytes = 64 << 20
)

// relay passes on a stream of server-sent events, each as soon as it is whole.
type relay struct {
	count          *counter
	key            core.Secret
	dropUsageChunk bool
}

func (r relay) run(content io.Reader, reply gateway.Reply) error {
	events, cut := bufio.NewScanner(content), new(splitter)
	events.Buffer(make([]byte, readBytes), maxEventBytes)
	events.Split(cut.split)
	for events.Scan() {
		event := events.Bytes()
		if cut.unended && (events.Err() != nil || isHalf(dataOf(event))) {
			return cmp.Or(events.Err(), io.ErrUnexpectedEOF)
		}
		if onlyUsage := r.count.event(dataOf(event)); onlyUsage && r.dropUsageChunk {
			continue
		}
		if isFailure(event) {
			event = redact(event, r.key)
		}
		if err := reply.Send(event); err != nil {
			return core.ErrInterrupted.WithCause(err)
		}
	}
	return events.Err()
}

// isHalf tells a last event that was cut from one that only lacks its blank line.
func isHalf(data []byte) bool {
	data = bytes.TrimSpace(data)
	return len(data) > 0 && string(data) != "[DONE]" && !json.Valid(data)
}

// splitter ends each event after its blank line. It remembers how far it has looked, so
// that a large event is searched once.
type splitter struct {
	searched int
	// unended is whether the stream ended before the last event's blank line.
	unended bool
}

func (s *splitter) split(data []byte, atEOF bool) (advance int, event []byte, err error) {
	for {
		length := bytes.IndexByte(data[s.searched:], '\n')
		if length < 0 {
			break
		}
		s.searched += length + 1
		if before := bytes.TrimSuffix(data[:s.searched-1], []byte("\r")); len(before) == 0 || before[len(before)-1] == '\n' {
			advance, s.searched = s.searched, 0
			return advance, data[:advance], nil
		}
	}
	if s.searched = len(data); !atEOF || len(data) == 0 {
		return 0, nil, nil
	}
	s.searched, s.unended = 0, true
	return len(data), data, nil
}

func dataOf(event []byte) (data []byte) {
	for line := range bytes.Lines(event) {
		if rest, found := bytes.CutPrefix(line, []byte("data:")); found && data == nil {
			data = rest
		} else if found {
			data = append(slices.Clip(data), rest...)
		}
	}
	return data
}
