package core

import "fmt"

// Version counts the changes to an entity, starting at 1.
type Version int

// Require fails with [ErrVersionConflict] when the caller expects another
// version than v. A caller who expects none overwrites any.
func (v Version) Require(expected Optional[Version]) error {
	if expected.Or(v) == v {
		return nil
	}
	return ErrVersionConflict.WithField("version", fmt.Sprintf("is now %d", v))
}
