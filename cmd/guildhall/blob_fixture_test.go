package main_test

import (
	"fmt"
	"io"
	"net/http"
	"path/filepath"
	"slices"
	"testing"

	"github.com/guildhall-hq/guildhall/adapters/blob"
	"github.com/guildhall-hq/guildhall/adapters/store/storetest"
)

// blobsOnDisk returns the IDs of an org's blobs.
func (m member) blobsOnDisk() []string {
	m.node.t.Helper()
	paths, err := filepath.Glob(filepath.Join(m.node.dir, "blobs", m.orgID, "*", "*", "*"))
	storetest.Must(m.node.t, err)
	return namesOf(paths)
}

func namesOf(paths []string) (names []string) {
	for _, path := range paths {
		names = append(names, filepath.Base(path))
	}
	slices.Sort(names)
	return names
}

func awaitBlobs(t *testing.T, stored func() []string, want ...string) {
	t.Helper()
	slices.Sort(want)
	eventually(t, fmt.Sprint("the blobs are just ", want), func() bool { return slices.Equal(stored(), want) })
}

func (in installation) withBucket(config blob.S3Config) installation {
	return in.with("GUILDHALL_S3_URL="+config.URL, "GUILDHALL_S3_REGION="+config.Region,
		"GUILDHALL_S3_ACCESS_KEY="+config.AccessKey, "GUILDHALL_S3_SECRET_KEY="+config.SecretKey.Reveal())
}

// pendingUpload is a request that has sent the start of its file, and no length.
type pendingUpload struct {
	content *io.PipeWriter
	answer  chan reply
}

// beginUpload returns once the server is writing the blob to its disk.
func (m member) beginUpload(ticket string) pendingUpload {
	t := m.node.t
	t.Helper()
	body, content := io.Pipe()
	upload, stored := pendingUpload{content: content, answer: make(chan reply, 1)}, m.blobsOnDisk()
	request, err := http.NewRequestWithContext(t.Context(), http.MethodPost, m.node.url+basePath+"/tickets/"+ticket+"/attachments", body)
	storetest.Must(t, err)
	request.Header = m.with("Content-Type", formType).header
	go func() {
		got := reply{t: t, request: "a slow upload"}
		if err := m.roundTrip(request, &got); err != nil {
			got.body = err.Error()
		}
		upload.answer <- got
	}()
	_, err = io.WriteString(content, formStart)
	storetest.Must(t, err)
	eventually(t, "the blob is begun", func() bool { return len(m.blobsOnDisk()) > len(stored) })
	return upload
}

// end sends the rest of the body, whole or not.
func (u pendingUpload) end(rest string) reply {
	_, err := io.WriteString(u.content, rest)
	u.content.CloseWithError(err)
	return <-u.answer
}
