// Package blobtest gives tests a stand-in for S3, on loopback. It checks no signature.
package blobtest

import (
	"net/http/httptest"
	"testing"

	"github.com/johannesboyne/gofakes3"
	"github.com/johannesboyne/gofakes3/backend/s3mem"

	"github.com/guildhall-hq/guildhall/adapters/blob"
)

const bucketName = "files"

// Bucket is an empty bucket, which is gone after the test.
type Bucket struct {
	Config blob.S3Config
	// Stop ends the server early, as an outage would.
	Stop func()

	backend *s3mem.Backend
	t       testing.TB
}

// NewBucket starts a server that has one bucket.
func NewBucket(t testing.TB) Bucket {
	t.Helper()
	backend := s3mem.New()
	if err := backend.CreateBucket(bucketName); err != nil {
		t.Fatal(err)
	}
	server := httptest.NewServer(gofakes3.New(backend).Server())
	t.Cleanup(server.Close)
	config := blob.S3Config{URL: server.URL + "/" + bucketName, Region: "test", AccessKey: "access", SecretKey: "the-secret-of-the-bucket"}
	return Bucket{Config: config, Stop: server.Close, backend: backend, t: t}
}

// Keys returns the name of every object, in order.
func (b Bucket) Keys() (keys []string) {
	b.t.Helper()
	listed, err := b.backend.ListBucket(bucketName, nil, gofakes3.ListBucketPage{})
	if err != nil {
		b.t.Fatal(err)
	}
	for _, object := range listed.Contents {
		keys = append(keys, object.Key)
	}
	return keys
}
