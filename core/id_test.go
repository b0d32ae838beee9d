package core_test

import (
	"testing"

	"github.com/guildhall-hq/guildhall/adapters/mocks/servicetest"
	"github.com/guildhall-hq/guildhall/core"
)

func TestIDValid(t *testing.T) {
	tests := map[string]struct {
		id   core.ID
		want bool
	}{
		"a ULID":                     {"01ARZ3NDEKTSV4RRFFQ69G5FAV", true},
		"the system's":               {core.ID(core.SystemUserID), true},
		"empty":                      {"", false},
		"too short":                  {"01ARZ3NDEKTSV4RRFFQ69G5FA", false},
		"too long":                   {"01ARZ3NDEKTSV4RRFFQ69G5FAV0", false},
		"lower case":                 {"01arz3ndektsv4rrffq69g5fav", false},
		"a letter that ULIDs omit":   {"01ARZ3NDEKTSU4RRFFQ69G5FAV", false},
		"NUL":                        {"01ARZ3NDEKTS\x004RRFFQ69G5FAV", false},
		"26 bytes but 25 characters": {"01ARZ3NDEKTSÉRRFFQ69G5FAV", false},
	}
	for name, tt := range tests {
		t.Run(name, func(t *testing.T) {
			servicetest.WantEqual(t, tt.id.Valid(), tt.want)
		})
	}
}
