package settingsrest

import (
	"encoding/json"
	"strings"

	"github.com/danielgtaylor/huma/v2"

	"github.com/guildhall-hq/guildhall/adapters/rest/internal/route"
	"github.com/guildhall-hq/guildhall/core/settings"
)

// scalar is a setting's text, which a caller may also write as a JSON number or list.
type scalar string

func (s *scalar) UnmarshalJSON(raw []byte) error {
	var (
		number json.Number
		list   []string
	)
	switch {
	case raw[0] != '"' && json.Unmarshal(raw, &number) == nil:
		*s = scalar(number)
	case json.Unmarshal(raw, &list) == nil:
		*s = scalar(strings.Join(list, ","))
	default:
		return json.Unmarshal(raw, (*string)(s))
	}
	return nil
}

func (scalar) Schema(registry huma.Registry) *huma.Schema { return typedValue{}.Schema(registry) }

// typedValue shows a setting's text as the JSON type that it has.
type typedValue struct {
	kind settings.Type
	text string
}

func (v typedValue) MarshalJSON() ([]byte, error) {
	switch v.kind {
	case settings.TypeInteger:
		return json.Marshal(json.Number(v.text))
	case settings.TypeList:
		return json.Marshal(route.NonNil(strings.FieldsFunc(v.text, func(r rune) bool { return r == ',' })))
	default:
		return json.Marshal(v.text)
	}
}

func (typedValue) Schema(huma.Registry) *huma.Schema {
	text := &huma.Schema{Type: huma.TypeString}
	return &huma.Schema{OneOf: []*huma.Schema{text, {Type: huma.TypeInteger}, {Type: huma.TypeArray, Items: text}}}
}
