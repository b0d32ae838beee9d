package blob_test

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/guildhall-hq/guildhall/adapters/blob"
	"github.com/guildhall-hq/guildhall/adapters/blob/blobtest"
	"github.com/guildhall-hq/guildhall/adapters/store/storetest"
	"github.com/guildhall-hq/guildhall/core/tracker"
)

func newS3(t *testing.T, config blob.S3Config) *blob.S3 {
	t.Helper()
	blobs, err := blob.NewS3(config)
	storetest.Must(t, err)
	return blobs
}

func onEachStore(t *testing.T, test func(t *testing.T, blobs tracker.BlobStore)) {
	t.Helper()
	t.Run("disk", func(t *testing.T) { test(t, blob.NewDisk(filepath.Join(t.TempDir(), "blobs"))) })
	t.Run("s3", func(t *testing.T) { test(t, newS3(t, blobtest.NewBucket(t).Config)) })
}

func put(t *testing.T, blobs tracker.BlobStore, paths ...tracker.BlobPath) {
	t.Helper()
	for _, path := range paths {
		storetest.Must(t, blobs.Put(t.Context(), path, strings.NewReader(string(path))))
	}
}

func read(t *testing.T, blobs tracker.BlobStore, path tracker.BlobPath) (string, error) {
	t.Helper()
	content, err := blobs.Open(t.Context(), path)
	if err != nil {
		return "", err
	}
	text, err := io.ReadAll(content)
	return string(text), errors.Join(err, content.Close())
}

func TestContentComesBackAsItWent(t *testing.T) {
	onEachStore(t, func(t *testing.T, blobs tracker.BlobStore) {
		for path, want := range map[tracker.BlobPath]string{"org/empty": "", "org/large": strings.Repeat("\x00\xff\r\nline", 100_000)} {
			storetest.Must(t, blobs.Put(t.Context(), path, iotest.HalfReader(strings.NewReader(want))))

			got, err := read(t, blobs, path)

			storetest.Must(t, err)
			storetest.WantEqual(t, got == want, true)
		}
	})
}

func TestRemoveTakesABlobOrAFolderAndNoNeighbour(t *testing.T) {
	onEachStore(t, func(t *testing.T, blobs tracker.BlobStore) {
		storetest.Must(t, blobs.Remove(t.Context(), "org/never"))
		put(t, blobs, "org/a/t/1", "org/a/u/2", "org/ab/t/1", "org/ab/t/12")

		for _, path := range []tracker.BlobPath{"org/a", "org/ab/t/1", "org/a"} {
			storetest.Must(t, blobs.Remove(t.Context(), path))
		}

		for path, want := range map[tracker.BlobPath]error{"org/a/t/1": fs.ErrNotExist, "org/a/u/2": fs.ErrNotExist, "org/ab/t/1": fs.ErrNotExist, "org/ab/t/12": nil} {
			_, err := read(t, blobs, path)
			storetest.WantError(t, err, want)
		}
	})
}

func TestPutFailsWithItsContent(t *testing.T) {
	onEachStore(t, func(t *testing.T, blobs tracker.BlobStore) {
		err := blobs.Put(t.Context(), "org/cut", io.MultiReader(strings.NewReader("half"), iotest.ErrReader(io.ErrUnexpectedEOF)))
		storetest.WantError(t, err, io.ErrUnexpectedEOF)

		storetest.Must(t, blobs.Remove(t.Context(), "org/cut"))
		_, err = read(t, blobs, "org/cut")
		storetest.WantError(t, err, fs.ErrNotExist)
	})
}

func TestAPathHoldsNothingButIDs(t *testing.T) {
	onEachStore(t, func(t *testing.T, blobs tracker.BlobStore) {
		put(t, blobs, "org/kept")
		for _, path := range []tracker.BlobPath{"", ".", "org/", "org/../org/kept", "org//kept", `org\kept`, "org/kept\n"} {
			_, opened := read(t, blobs, path)
			if opened == nil || blobs.Put(t.Context(), path, strings.NewReader("")) == nil || blobs.Remove(t.Context(), path) == nil {
				t.Errorf("%q was taken for a path", path)
			}
		}
	})
}

func TestBlobsOnDiskAreForTheirOwnerAlone(t *testing.T) {
	dir := t.TempDir()
	put(t, blob.NewDisk(filepath.Join(dir, "blobs")), "org/one")

	for name, want := range map[string]fs.FileMode{"blobs": 0o700, "blobs/org": 0o700, "blobs/org/one": 0o600} {
		info, err := os.Stat(filepath.Join(dir, name))
		storetest.Must(t, err)
		storetest.WantEqual(t, info.Mode().Perm(), want)
	}
}

func TestS3KeepsToItsFolderAndLeavesNoSpool(t *testing.T) {
	bucket, spool := blobtest.NewBucket(t), t.TempDir()
	t.Setenv("TMPDIR", spool)
	inFolder := bucket.Config
	inFolder.URL += "/some/folder"
	put(t, newS3(t, bucket.Config), "org/one")
	put(t, newS3(t, inFolder), "org/one", "other/one")

	storetest.Must(t, newS3(t, inFolder).Remove(t.Context(), "org"))

	storetest.WantEqual(t, bucket.Keys(), []string{"org/one", "some/folder/other/one"})
	left, err := os.ReadDir(spool)
	storetest.Must(t, err)
	storetest.WantEqual(t, len(left), 0)
}

func TestABucketThatIsMissingIsNotTakenForAnEmptyOne(t *testing.T) {
	config := blobtest.NewBucket(t).Config
	storetest.Must(t, newS3(t, config).Check(t.Context()))
	config.URL += "-mistyped"
	missing := newS3(t, config)

	_, opened := read(t, missing, "org/one")
	for step, err := range map[string]error{
		"check": missing.Check(t.Context()), "open": opened, "put": missing.Put(t.Context(), "org/one", strings.NewReader("")), "remove": missing.Remove(t.Context(), "org"),
	} {
		if err == nil || errors.Is(err, fs.ErrNotExist) {
			t.Errorf("%s: error = %v", step, err)
		}
	}
}
