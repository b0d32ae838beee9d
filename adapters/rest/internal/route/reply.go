package route

import (
	"bytes"
	"errors"
	"io"
	"mime"
	"net/http"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/danielgtaylor/huma/v2"

	"github.com/guildhall-hq/guildhall/core"
)

// maxPooledBuffer keeps one huge reply from pinning its memory.
const maxPooledBuffer = 256 << 10

var buffers = sync.Pool{New: func() any { return new(bytes.Buffer) }}

// File is a reply that is saved rather than shown.
type File struct {
	Name      string
	MediaType string
	Size      int64
	// Content is closed when it has been sent.
	Content io.ReadCloser
}

// OrFile is embedded in a JSON reply that can be asked for as a file instead.
type OrFile struct {
	// File, when set, is sent in place of the JSON.
	File *File `json:"-"`
}

func (o OrFile) instead() *File { return o.File }

func writeReply[R any](call *Call, status int, result *R) error {
	switch reply := any(result).(type) {
	case *None:
		call.Writer.WriteHeader(http.StatusNoContent)
		return nil
	case *File:
		reply.send(call)
		return nil
	case *Stream:
		return reply.send(call)
	case interface{ instead() *File }:
		if file := reply.instead(); file != nil {
			file.send(call)
			return nil
		}
	}
	buffer, _ := buffers.Get().(*bytes.Buffer)
	defer func() {
		if buffer.Reset(); buffer.Cap() <= maxPooledBuffer {
			buffers.Put(buffer)
		}
	}()
	if err := huma.DefaultJSONFormat.Marshal(buffer, result); err != nil {
		return err
	}
	if bytes.HasPrefix(buffer.Bytes(), []byte("null")) {
		call.Writer.WriteHeader(http.StatusNoContent)
		return nil
	}
	call.begin(status, jsonType, int64(buffer.Len()))
	_, _ = buffer.WriteTo(call.Writer) // It fails only when the caller has gone.
	return nil
}

func (c *Call) begin(status int, mediaType string, size int64) {
	c.Writer.Header().Set("Content-Type", mediaType)
	c.Writer.Header().Set("Content-Length", strconv.FormatInt(size, 10))
	c.Writer.WriteHeader(status)
}

// inertTypes are those that a browser cannot be made to run. Any other is sent as bare bytes.
var inertTypes = []string{
	"image/png", "image/jpeg", "image/gif", "image/webp", "image/avif",
	"text/plain", "text/x-diff", "text/csv", "application/pdf", "application/zip", jsonType,
}

// send cannot report a failure to the caller, who sees a body shorter than its length.
func (f *File) send(call *Call) {
	mediaType := f.MediaType
	if bare, _, _ := strings.Cut(mediaType, ";"); !slices.Contains(inertTypes, bare) {
		mediaType = bytesType
	}
	// Not every client that saves under this name strips folders from it.
	name := strings.NewReplacer("/", "_", `\`, "_").Replace(f.Name)
	call.Writer.Header().Set("Content-Disposition", mime.FormatMediaType("attachment", map[string]string{"filename": name}))
	call.Writer.Header().Set("Content-Security-Policy", "default-src 'none'; sandbox")
	call.begin(http.StatusOK, mediaType, f.Size)
	_, err := io.CopyN(call.Writer, f.Content, f.Size)
	if err := errors.Join(err, f.Content.Close()); err != nil {
		call.Failure = core.AsServiceError(err)
	}
}
