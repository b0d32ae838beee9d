package route

import (
	"errors"
	"io"
	"net/http"
	"strings"
)

// RawFile is the body of a route that takes a file as it is, whatever its media
// type. A form with the file in it is taken too, as for an [Upload].
type RawFile struct {
	// Content streams from the connection.
	Content io.Reader
}

func (f *RawFile) open(call *Call, maxSize int64) error {
	if strings.HasPrefix(call.HTTP.Header.Get("Content-Type"), formType) {
		var upload Upload
		err := upload.open(call, maxSize)
		f.Content = upload.Content
		return err
	}
	if call.HTTP.ContentLength > maxSize {
		return fileTooLarge(maxSize)
	}
	f.Content = rawContent{body: http.MaxBytesReader(call.Writer, call.HTTP.Body, maxSize), maxSize: maxSize}
	return nil
}

type rawContent struct {
	body    io.Reader
	maxSize int64
}

func (c rawContent) Read(into []byte) (int, error) {
	count, err := c.body.Read(into)
	if errors.Is(err, io.EOF) {
		return count, err
	}
	return count, explainUpload(err, c.maxSize)
}
