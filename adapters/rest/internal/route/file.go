package route

import (
	"cmp"
	"context"
	"errors"
	"io"
	"mime"
	"net/http"
	"slices"
	"strconv"
	"strings"

	"github.com/guildhall-hq/guildhall/adapters/internal/sheet"
	"github.com/guildhall-hq/guildhall/core"
)

// LinesType is the media type of JSON Lines.
const LinesType = "application/jsonl"

// inertTypes are those that a browser cannot be made to run. Any other is sent as bare bytes.
var inertTypes = []string{
	"image/png", "image/jpeg", "image/gif", "image/webp", "image/avif",
	"text/plain", "text/x-diff", "text/csv", "application/pdf", "application/zip", jsonType, LinesType,
}

// File is a reply that is saved rather than shown. It has a Size and Content, or else Write.
type File struct {
	Name      string
	MediaType string
	Size      int64
	// Content is closed when it has been sent.
	Content io.ReadCloser
	// Write makes the file as it is sent, for as long as the caller keeps reading.
	Write func(ctx context.Context, out io.Writer) error
}

// OrFile is embedded in a JSON reply that can be asked for as a file instead.
type OrFile struct {
	// File, when set, is sent in place of the JSON.
	File *File `json:"-"`
}

func (o OrFile) instead() *File { return o.File }

// Format is the parameter of a route whose reply can be asked for as CSV.
type Format struct {
	Format string `query:"format" enum:"json,csv" doc:"CSV has the whole of a list, whatever limit says."`
}

// IsCSV reports whether CSV was asked for. It fails with [core.ErrInvalidInput].
func (f Format) IsCSV() (bool, error) {
	var check core.Check
	return core.OneOf(&check, "format", cmp.Or(f.Format, "json"), []string{"json", "csv"}) == "csv", check.Err()
}

// Sheet returns a CSV file with a row for each item of a list, which it reads page by page as it is sent.
func Sheet[T any](name string, header []string, row func(T) []string, list func(context.Context, core.PageRequest) (core.Page[T], error)) *File {
	return &File{Name: name, MediaType: sheet.MediaType, Write: func(ctx context.Context, out io.Writer) error {
		rows := sheet.NewWriter(out, header...)
		for next := (core.PageRequest{Limit: core.MaxPageSize}); ; {
			page, err := list(ctx, next)
			for _, item := range page.Items {
				err = cmp.Or(err, rows.Row(row(item)...))
			}
			if err != nil {
				return err
			}
			if next.Cursor = page.Next; page.Next == "" {
				return rows.Close()
			}
		}
	}}
}

// send reports a failure only before the first byte. After it, the caller sees the transfer break off.
func (f *File) send(call *Call) (err error) {
	out := &download{call: call, file: f}
	if f.Write != nil {
		if err = f.Write(call.HTTP.Context(), out); err != nil && !out.begun {
			return err
		}
		out.begin()
	} else {
		call.Writer.Header().Set("Content-Length", strconv.FormatInt(f.Size, 10))
		out.begin()
		_, err = io.CopyN(out, f.Content, f.Size)
		err = errors.Join(err, f.Content.Close())
	}
	if err != nil {
		call.Failure, call.BreakOff = core.AsServiceError(err), true
	}
	return nil
}

// download sends a file's headers with its first bytes.
type download struct {
	call  *Call
	file  *File
	begun bool
}

func (d *download) Write(content []byte) (int, error) {
	d.begin()
	return d.call.write(content)
}

func (d *download) begin() {
	if d.begun {
		return
	}
	d.begun = true
	mediaType, header := d.file.MediaType, d.call.Writer.Header()
	if bare, _, _ := strings.Cut(mediaType, ";"); !slices.Contains(inertTypes, bare) {
		mediaType = bytesType
	}
	// Not every client that saves under this name strips folders from it.
	name := strings.NewReplacer("/", "_", `\`, "_").Replace(d.file.Name)
	header.Set("Content-Disposition", mime.FormatMediaType("attachment", map[string]string{"filename": name}))
	header.Set("Content-Security-Policy", "default-src 'none'; sandbox")
	header.Set("Content-Type", mediaType)
	d.call.Writer.WriteHeader(http.StatusOK)
}
