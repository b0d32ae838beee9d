package route

import (
	"encoding/json"
	"reflect"

	"github.com/danielgtaylor/huma/v2"

	"github.com/guildhall-hq/guildhall/core"
)

// Patch is a field of a PATCH body: absent leaves it as it is, and null clears it.
type Patch[T any] core.Optional[T]

// Optional returns the field for a service.
func (p Patch[T]) Optional() core.Optional[T] { return core.Optional[T](p) }

// UnmarshalJSON implements [json.Unmarshaler]. It is called only for a field that is present.
func (p *Patch[T]) UnmarshalJSON(raw []byte) error {
	*p = Patch[T]{IsSet: true}
	return json.Unmarshal(raw, &p.Value)
}

// Schema implements [huma.SchemaProvider].
func (Patch[T]) Schema(registry huma.Registry) *huma.Schema {
	return registry.Schema(reflect.TypeFor[T](), true, "")
}

// Nullable returns a reply's field that is null when value is zero.
func Nullable[T comparable](value T) *T {
	var zero T
	if value == zero {
		return nil
	}
	return new(value)
}

// NonNil returns a reply's list that is [] rather than null when it is empty.
func NonNil[T any](items []T) []T {
	if items == nil {
		return []T{}
	}
	return items
}

// Flag is a query parameter that is true, false or absent.
type Flag core.Optional[bool]

// Optional returns the parameter for a service.
func (f Flag) Optional() core.Optional[bool] { return core.Optional[bool](f) }

// Receiver implements [huma.ParamWrapper].
func (f *Flag) Receiver() reflect.Value { return reflect.ValueOf(&f.Value).Elem() }

// OnParamSet implements [huma.ParamReactor].
func (f *Flag) OnParamSet(isSet bool, _ any) { f.IsSet = isSet }

// Schema implements [huma.SchemaProvider].
func (Flag) Schema(huma.Registry) *huma.Schema { return &huma.Schema{Type: huma.TypeBoolean} }
