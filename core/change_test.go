package core_test

import (
	"encoding/json"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/guildhall-hq/guildhall/adapters/mocks/servicetest"
	"github.com/guildhall-hq/guildhall/core"
)

func TestHowAFieldIsCaptured(t *testing.T) {
	tests := map[string]struct {
		field core.FieldValue
		want  string
	}{
		"text":             {core.Field("f", `a "b"`), `"a \"b\""`},
		"the text null":    {core.Field("f", "null"), `"null"`},
		"zero":             {core.Field("f", 0), `0`},
		"false":            {core.Field("f", false), `false`},
		"a list":           {core.ListField("f", []string{"a", "b"}), `["a","b"]`},
		"an empty list":    {core.ListField("f", []string{}), `[]`},
		"a time, in UTC":   {core.TimeField("f", now.In(time.FixedZone("UTC-8", -8*60*60))), `"2030-01-15T12:00:00Z"`},
		"a secret, masked": {core.Field("f", password), `"********"`},
	}
	for name, tt := range tests {
		t.Run(name, func(t *testing.T) {
			snapshot := core.Snapshot{tt.field}
			servicetest.WantEqual(t, core.Diff(nil, snapshot), []core.Change{{Field: "f", New: json.RawMessage(tt.want)}})
			servicetest.WantEqual(t, core.Diff(snapshot, nil), []core.Change{{Field: "f", Old: json.RawMessage(tt.want)}})
		})
	}
}

func TestAbsentValuesAreNotChanges(t *testing.T) {
	absent := core.Snapshot{
		core.Field("text", ""),
		core.ListField[string]("list", nil),
		core.TimeField("time", time.Time{}),
		core.SecretField("secret", ""),
	}

	servicetest.WantEqual(t, core.Diff(nil, absent), nil)
	servicetest.WantEqual(t, core.Diff(absent, nil), nil)
}

func TestDiffListsOnlyWhatDiffersInOrder(t *testing.T) {
	before := core.Snapshot{core.Field("kept", "a"), core.Field("edited", "b"), core.Field("cleared", "c"), core.Field("filled", "")}
	after := core.Snapshot{core.Field("kept", "a"), core.Field("edited", "B"), core.Field("cleared", ""), core.Field("filled", "d")}

	servicetest.WantEqual(t, core.Diff(before, after), []core.Change{
		{Field: "edited", Old: json.RawMessage(`"b"`), New: json.RawMessage(`"B"`)},
		{Field: "cleared", Old: json.RawMessage(`"c"`)},
		{Field: "filled", New: json.RawMessage(`"d"`)},
	})
}

func TestOfASecretOnlyTheFactOfAChangeIsKept(t *testing.T) {
	first := core.Snapshot{core.SecretField("password", password)}
	second := core.Snapshot{core.SecretField("password", password+"!")}
	changed := []core.Change{{Field: "password", Secret: true}}

	servicetest.WantEqual(t, core.Diff(nil, first), changed)
	servicetest.WantEqual(t, core.Diff(first, second), changed)
	servicetest.WantEqual(t, core.Diff(second, nil), changed)
	servicetest.WantEqual(t, core.Diff(first, first), nil)
}

func TestReplayingADiffGivesTheLaterState(t *testing.T) {
	states := rapid.Custom(func(t *rapid.T) map[string]string {
		text := rapid.OneOf(rapid.Just(""), rapid.Just("same"), rapid.String())
		return map[string]string{"title": text.Draw(t, "title"), "body": text.Draw(t, "body")}
	})
	snapshot := func(state map[string]string) core.Snapshot {
		return core.Snapshot{core.Field("title", state["title"]), core.Field("body", state["body"])}
	}
	rapid.Check(t, func(t *rapid.T) {
		state, later := states.Draw(t, "earlier"), states.Draw(t, "later")
		for _, change := range core.Diff(snapshot(state), snapshot(later)) {
			var text string
			if change.New != nil {
				servicetest.WantSuccess(t, json.Unmarshal(change.New, &text))
			}
			state[change.Field] = text
		}
		servicetest.WantEqual(t, state, later)
	})
}
