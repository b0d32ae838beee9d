package console

import (
	"io"
	"mime/multipart"
	"net/url"
	"strings"
	"time"
)

// The limits of the fields that come before a form's file.
const (
	maxUploadFields     = 10
	maxUploadFieldBytes = 1 << 10
)

func carriesFile(formPath string) bool {
	return strings.HasSuffix(formPath, uploadSuffix) || strings.HasSuffix(formPath, importSuffix)
}

// upload reads a form up to its file, and returns that to be streamed to a service,
// which bounds its size.
func (r *request) upload(timeout time.Duration) uploadedFile {
	parts, err := r.HTTP.MultipartReader()
	if err != nil {
		r.err = errUnreadableForm.WithCause(err)
		return uploadedFile{}
	}
	r.posted = url.Values{}
	part, err := parts.NextPart()
	for count := 0; err == nil && part.FormName() != "file" && count < maxUploadFields; count++ {
		text, _ := io.ReadAll(io.LimitReader(part, maxUploadFieldBytes)) // The next part reports a form that is cut short.
		r.posted.Add(part.FormName(), string(text))
		part, err = parts.NextPart()
	}
	if r.check.That(err == nil && part.FileName() != "", "file", "choose a file"); r.ok() {
		r.err = r.Extend(timeout)
	}
	return uploadedFile{part}
}

// uploadedFile blames the visitor for a form that ends early.
type uploadedFile struct{ *multipart.Part }

func (f uploadedFile) Read(into []byte) (int, error) {
	count, err := f.Part.Read(into)
	if err != nil && err != io.EOF { //nolint:errorlint // The end is io.EOF itself.
		err = errUnreadableForm.WithCause(err)
	}
	return count, err
}
