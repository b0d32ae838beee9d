package route

import (
	"bytes"
	"net/http"
	"strconv"
	"sync"

	"github.com/danielgtaylor/huma/v2"
)

// maxPooledBuffer keeps one huge reply from pinning its memory.
const maxPooledBuffer = 256 << 10

var buffers = sync.Pool{New: func() any { return new(bytes.Buffer) }}

func writeReply[R any](call *Call, status int, result *R) error {
	switch reply := any(result).(type) {
	case *None:
		call.Writer.WriteHeader(http.StatusNoContent)
		return nil
	case *File:
		return reply.send(call)
	case *Stream:
		return reply.send(call)
	case interface{ instead() *File }:
		if file := reply.instead(); file != nil {
			return file.send(call)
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
