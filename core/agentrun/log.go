package agentrun

import (
	"bytes"
	"slices"
	"strings"
	"sync"
	"unicode/utf8"
)

const (
	// maxLogBytes is how much of its processes' output a run keeps.
	maxLogBytes = 4 << 20
	// tailBytes is how much of one process's last output is kept, past the cap too.
	tailBytes = 4 << 10

	keyMask = "[run key]"
)

// LogChunk is a piece of a run's log. Seq counts from 1.
type LogChunk struct {
	Seq  int
	Text string
}

// LogPage is the chunks of a log that follow some point.
type LogPage struct {
	Chunks []LogChunk
	Status Status
	// Complete is whether no chunk will ever follow these.
	Complete bool
}

// transcript gathers a run's output as text, without its key and within the cap.
// It is safe for concurrent use.
type transcript struct {
	key []byte

	mu sync.Mutex
	// held is output that may be the start of the key, or of a character.
	held    []byte
	tail    []byte
	unsaved []byte
	size    int
}

func (t *transcript) Write(output []byte) (int, error) {
	t.mu.Lock()
	defer t.mu.Unlock()
	text := bytes.ReplaceAll(append(t.held, output...), t.key, []byte(keyMask))
	whole := len(text) - t.unfinished(text)
	t.held = slices.Clone(text[whole:])
	t.add(text[:whole])
	return len(output), nil
}

// unfinished returns how many bytes at the end of text cannot be judged yet.
func (t *transcript) unfinished(text []byte) int {
	for count := min(len(t.key)-1, len(text)); count > 0; count-- {
		if bytes.HasSuffix(text, t.key[:count]) {
			return count
		}
	}
	for count := 1; count < utf8.UTFMax && count <= len(text); count++ {
		if end := text[len(text)-count:]; utf8.RuneStart(end[0]) && !utf8.FullRune(end) {
			return count
		}
	}
	return 0
}

func (t *transcript) add(output []byte) {
	t.tail = append(t.tail, output[max(len(output)-tailBytes, 0):]...)
	t.tail = t.tail[max(len(t.tail)-tailBytes, 0):]
	if room := maxLogBytes - t.size; room >= 0 {
		text := asText(output)
		if t.size += len(text); len(text) > room {
			text = asText([]byte(text[:room])) + "\n[guildhall] the log is full; further output is left out\n"
		}
		t.unsaved = append(t.unsaved, text...)
	}
}

// endProcess returns the last output of the process that has just ended.
func (t *transcript) endProcess() string {
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.add(t.held); len(t.tail) > 0 && !bytes.HasSuffix(t.tail, []byte("\n")) {
		t.add([]byte("\n"))
	}
	tail := asText(t.tail)
	t.held, t.tail = nil, nil
	return tail
}

// note adds a line of Guildhall's own, which the cap does not keep out.
func (t *transcript) note(line string) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.unsaved = append(t.unsaved, "[guildhall] "+asText([]byte(line))+"\n"...)
}

// pending returns what is yet to be stored. It stays until saved is called.
func (t *transcript) pending() string {
	t.mu.Lock()
	defer t.mu.Unlock()
	return string(t.unsaved)
}

func (t *transcript) saved(text string) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.unsaved = t.unsaved[len(text):]
}

// masked returns output that did not pass through the transcript, as text without the key.
func (t *transcript) masked(output string) string {
	if len(t.key) > 0 {
		output = strings.ReplaceAll(output, string(t.key), keyMask)
	}
	return asText([]byte(output))
}

func asText(output []byte) string {
	return strings.ReplaceAll(strings.ToValidUTF8(string(output), "\uFFFD"), "\x00", "\uFFFD")
}
