package route

import (
	"cmp"
	"errors"
	"io"
	"mime"
	"mime/multipart"
	"net/http"
	"regexp"
	"strings"

	"github.com/guildhall-hq/guildhall/core"
)

const (
	uploadField = "file"
	// formOverhead is what a form may hold besides its file.
	formOverhead = 64 << 10
)

// Upload is the body of a route that takes a file, in the multipart field "file".
type Upload struct {
	// Name and MediaType are as the caller gave them.
	Name      string
	MediaType string
	// Content streams from the connection. It ends cleanly only if the whole form does.
	Content io.Reader
}

func (u *Upload) open(call *Call, maxSize int64) error {
	content := &uploadContent{maxSize: maxSize}
	if call.HTTP.ContentLength > maxSize+formOverhead {
		return fileTooLarge(maxSize)
	}
	mediaType, params, err := mime.ParseMediaType(call.HTTP.Header.Get("Content-Type"))
	if err != nil || mediaType != formType || params["boundary"] == "" {
		return errMediaType.WithMessage("send the file as multipart/form-data, in the field named file")
	}
	content.form = multipart.NewReader(http.MaxBytesReader(call.Writer, call.HTTP.Body, maxSize+formOverhead), params["boundary"])
	content.part, err = content.nextFile()
	switch {
	case err != nil:
		return err
	case content.part == nil:
		return core.ErrInvalidInput.WithField(uploadField, "must be given")
	}
	_, name := namesOf(content.part)
	*u = Upload{Name: name, MediaType: content.part.Header.Get("Content-Type"), Content: content}
	return nil
}

// unescapedNames is how browsers and curl name a file. They escape no backslash,
// so a name that ends in one is not valid MIME.
var unescapedNames = regexp.MustCompile(`^form-data; name="([^"]*)"; filename="([^"]*)"$`)

// namesOf returns a part's field and its whole file name. Part.FileName would keep
// only what follows the last slash.
func namesOf(part *multipart.Part) (field, file string) {
	disposition := part.Header.Get("Content-Disposition")
	_, params, err := mime.ParseMediaType(disposition)
	field, file = params["name"], params["filename"]
	if match := unescapedNames.FindStringSubmatch(disposition); match != nil {
		if err != nil {
			field, file = match[1], match[2]
		}
		// Their way to write a quote.
		file = strings.ReplaceAll(file, "%22", `"`)
	}
	return field, file
}

type uploadContent struct {
	form    *multipart.Reader
	part    *multipart.Part
	maxSize int64
}

//nolint:errorlint // The end is io.EOF itself; package multipart wraps it for a form that is cut short.
func (c *uploadContent) Read(into []byte) (count int, err error) {
	if c.part == nil {
		return 0, io.EOF
	}
	if count, err = c.part.Read(into); err != io.EOF {
		return count, explainUpload(err, c.maxSize)
	}
	if c.part, err = c.nextFile(); c.part != nil {
		return count, core.ErrInvalidInput.WithField(uploadField, "must be given once; upload each file by itself")
	}
	return count, cmp.Or(err, io.EOF)
}

// nextFile passes over other fields. It returns nil at the end of the form.
func (c *uploadContent) nextFile() (*multipart.Part, error) {
	for {
		part, err := c.form.NextPart()
		if err == io.EOF {
			return nil, nil
		}
		if err != nil {
			return nil, explainUpload(err, c.maxSize)
		}
		if field, _ := namesOf(part); field == uploadField {
			return part, nil
		}
	}
}

func fileTooLarge(maxSize int64) error { return tooLarge(uploadField, maxSize) }

func explainUpload(err error, maxSize int64) error {
	if _, over := errors.AsType[*http.MaxBytesError](err); over {
		return fileTooLarge(maxSize)
	}
	if err != nil {
		return errUnreadableBody.WithCause(err)
	}
	return nil
}
