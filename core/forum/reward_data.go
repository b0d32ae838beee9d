package forum

import (
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/guildhall-hq/guildhall/core"
)

// RewardData is a JSON object that only the effect of a reward's type understands.
type RewardData map[string]json.RawMessage

// ReadData returns defaults, a struct, with the fields that data gives. It fails
// with [core.ErrInvalidInput] for a field that is unknown or of the wrong type.
func ReadData[T any](data RewardData, defaults T) (T, error) {
	for _, name := range slices.Sorted(maps.Keys(data)) {
		decoder := json.NewDecoder(strings.NewReader(RewardData{name: data[name]}.text()))
		decoder.DisallowUnknownFields()
		if err := decoder.Decode(&defaults); err != nil {
			problem := "is not a field that this type of reward takes"
			if _, mistyped := errors.AsType[*json.UnmarshalTypeError](err); mistyped {
				problem = "has the wrong type"
			}
			return defaults, core.ErrInvalidInput.WithField(fmt.Sprintf("data.%.64s", name), problem)
		}
	}
	return defaults, nil
}

// DataOf is the reverse of [ReadData].
func DataOf[T any](fields T) (data RewardData, err error) {
	encoded, err := json.Marshal(fields)
	if err == nil {
		err = json.Unmarshal(encoded, &data)
	}
	return data, err
}

// text is the data as JSON, or empty if there is none or it is not JSON.
func (d RewardData) text() string {
	encoded, err := json.Marshal(d)
	if err != nil || len(d) == 0 {
		return ""
	}
	return string(encoded)
}
