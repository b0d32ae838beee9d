package blob

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"net/url"
	"os"
	"strings"
	"time"

	"github.com/minio/minio-go/v7"
	"github.com/minio/minio-go/v7/pkg/credentials"

	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/tracker"
)

const (
	s3Attempts     = 3
	s3CheckTimeout = 5 * time.Second
)

// S3Config says which bucket to use. Without keys, those in AWS_ACCESS_KEY_ID and
// AWS_SECRET_ACCESS_KEY apply.
type S3Config struct {
	// URL is https://HOST/BUCKET, perhaps followed by a folder.
	URL       string
	Region    string
	AccessKey string
	SecretKey core.Secret
}

// S3 is a [tracker.BlobStore] in a bucket.
type S3 struct {
	client         *minio.Client
	bucket, folder string
}

// NewS3 returns a store in a bucket. It makes no request; see [S3.Check].
func NewS3(config S3Config) (*S3, error) {
	address, err := url.Parse(config.URL)
	if err != nil {
		return nil, err
	}
	keys := credentials.NewEnvAWS()
	if config.AccessKey != "" {
		keys = credentials.NewStaticV4(config.AccessKey, config.SecretKey.Reveal(), "")
	}
	client, err := minio.New(address.Host, &minio.Options{Creds: keys, Secure: address.Scheme == "https", Region: config.Region, MaxRetries: s3Attempts})
	bucket, folder, _ := strings.Cut(strings.Trim(address.Path, "/"), "/")
	return &S3{client: client, bucket: bucket, folder: folder}, err
}

// Check reports whether the bucket is there and open to these keys.
func (s *S3) Check(ctx context.Context) error {
	ctx, cancel := context.WithTimeout(ctx, s3CheckTimeout)
	defer cancel()
	exists, err := s.client.BucketExists(ctx, s.bucket)
	if err == nil && !exists {
		err = errors.New("there is no such bucket")
	}
	if err != nil {
		return fmt.Errorf("cannot use the S3 bucket %s: %w", s.bucket, err)
	}
	return nil
}

// Put implements [tracker.BlobStore]. It spools to a temporary file: S3 wants a
// length first, and a multipart upload holds parts in memory and can be left half done.
func (s *S3) Put(ctx context.Context, path tracker.BlobPath, content io.Reader) (err error) {
	key, err := s.key(path)
	if err != nil {
		return err
	}
	spool, err := os.CreateTemp("", "guildhall-upload-")
	if err != nil {
		return err
	}
	// Where an open file can be removed, not even a crash leaves it behind.
	removed := os.Remove(spool.Name()) == nil
	defer func() {
		if err = errors.Join(err, spool.Close()); !removed {
			err = errors.Join(err, os.Remove(spool.Name()))
		}
	}()
	size, err := io.Copy(spool, content)
	if err != nil {
		return err
	}
	_, err = s.client.PutObject(ctx, s.bucket, key, io.NewSectionReader(spool, 0, size), size, minio.PutObjectOptions{DisableMultipart: true})
	return err
}

// Open implements [tracker.BlobStore].
func (s *S3) Open(ctx context.Context, path tracker.BlobPath) (io.ReadCloser, error) {
	key, err := s.key(path)
	if err != nil {
		return nil, err
	}
	content, _, _, err := minio.Core{Client: s.client}.GetObject(ctx, s.bucket, key, minio.GetObjectOptions{})
	if minio.ToErrorResponse(err).Code == minio.NoSuchKey {
		return nil, &fs.PathError{Op: "get", Path: key, Err: fs.ErrNotExist}
	}
	return content, err
}

// Remove implements [tracker.BlobStore].
func (s *S3) Remove(ctx context.Context, path tracker.BlobPath) error {
	key, err := s.key(path)
	if err != nil {
		return err
	}
	for object := range s.client.ListObjectsIter(ctx, s.bucket, minio.ListObjectsOptions{Prefix: key, Recursive: true}) {
		if object.Err != nil {
			return object.Err
		}
		if object.Key != key && !strings.HasPrefix(object.Key, key+"/") {
			continue
		}
		if err := s.client.RemoveObject(ctx, s.bucket, object.Key, minio.RemoveObjectOptions{}); err != nil {
			return err
		}
	}
	// A listing that is cancelled just ends.
	return ctx.Err()
}

func (s *S3) key(path tracker.BlobPath) (string, error) {
	return strings.TrimPrefix(s.folder+"/"+string(path), "/"), checkPath(path)
}
