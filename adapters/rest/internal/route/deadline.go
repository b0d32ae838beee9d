package route

import (
	"errors"
	"io"
	"net/http"
	"time"

	"github.com/guildhall-hq/guildhall/core"
)

// stallLimit is how long a transfer may stand still, however long it has in all.
const stallLimit = 30 * time.Second

// WatchBody must be called before anything takes hold of the request's body, so that
// [Call.Extend] can tell a slow sender from one who has stopped.
func (c *Call) WatchBody() {
	if c.HTTP.ContentLength != 0 {
		c.body = &watchedBody{ReadCloser: c.HTTP.Body, writer: c.Writer}
		c.HTTP.Body = c.body
	}
}

// Extend gives a slow request longer than the server gives others, as long as its
// body keeps coming. Zero changes nothing.
func (c *Call) Extend(timeout time.Duration) error {
	if timeout == 0 {
		return nil
	}
	deadline := time.Now().Add(timeout)
	err := http.NewResponseController(c.Writer).SetWriteDeadline(deadline.Add(handlerTimeout))
	if c.body == nil {
		return err
	}
	c.body.deadline = deadline
	return errors.Join(err, c.body.renew())
}

// write sends part of a reply that lasts for as long as the caller keeps reading.
func (c *Call) write(part []byte) (count int, err error) {
	if err = http.NewResponseController(c.Writer).SetWriteDeadline(time.Now().Add(stallLimit)); err == nil {
		count, err = c.Writer.Write(part)
	}
	if err != nil {
		return count, core.ErrInterrupted.WithCause(err)
	}
	return count, nil
}

type watchedBody struct {
	io.ReadCloser
	writer http.ResponseWriter
	// deadline is zero until the request is extended.
	deadline time.Time
	// ended stops the renewals. After a body net/http reads on to learn of a hang-up, and
	// would take a deadline for one; after a stall it would wait all over again.
	ended bool
}

func (b *watchedBody) Read(into []byte) (int, error) {
	if err := b.renew(); err != nil {
		return 0, err
	}
	count, err := b.ReadCloser.Read(into)
	b.ended = b.ended || err != nil
	return count, err
}

func (b *watchedBody) renew() error {
	if b.ended || b.deadline.IsZero() {
		return nil
	}
	return http.NewResponseController(b.writer).SetReadDeadline(time.Now().Add(min(stallLimit, time.Until(b.deadline))))
}
