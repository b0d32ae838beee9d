// Package blob keeps the content of attachments, on a local disk or in S3.
package blob

import (
	"fmt"
	"regexp"

	"github.com/guildhall-hq/guildhall/core/tracker"
)

var pathForm = regexp.MustCompile(`^[0-9A-Za-z]+(/[0-9A-Za-z]+)*$`)

// checkPath refuses a path that could name the whole store, or anything outside it.
func checkPath(path tracker.BlobPath) error {
	if !pathForm.MatchString(string(path)) {
		return fmt.Errorf("%q is not a blob's path", path)
	}
	return nil
}
