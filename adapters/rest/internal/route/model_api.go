package route

import (
	"cmp"
	"encoding/json"
	"net/http"
	"strings"

	"github.com/guildhall-hq/guildhall/core"
)

// ModelPath is where the routes begin that follow the OpenAI and Anthropic APIs.
const ModelPath = "/v1/"

// modelErrorTypes holds the types that Anthropic gives errors. OpenAI's SDKs go by the status.
var modelErrorTypes = map[int]string{
	http.StatusUnauthorized:          "authentication_error",
	http.StatusForbidden:             "permission_error",
	http.StatusNotFound:              "not_found_error",
	http.StatusRequestEntityTooLarge: "request_too_large",
	http.StatusTooManyRequests:       "rate_limit_error",
}

type modelError struct {
	// Type is set only in Anthropic's shape.
	Type  string `json:"type,omitempty"`
	Error struct {
		Message string         `json:"message"`
		Type    string         `json:"type"`
		Param   *string        `json:"param"`
		Code    core.ErrorCode `json:"code"`
	} `json:"error"`
}

// IsModelAPI reports whether the call is to a route under [ModelPath].
func (c *Call) IsModelAPI() bool { return strings.HasPrefix(c.HTTP.URL.Path, ModelPath) }

// IsAnthropic reports whether a call under [ModelPath] expects Anthropic's shapes.
func (c *Call) IsAnthropic() bool {
	path := strings.TrimPrefix(c.HTTP.URL.Path, ModelPath)
	return strings.HasPrefix(path, "messages") || (strings.HasPrefix(path, "models") && c.HTTP.Header.Get("Anthropic-Version") != "")
}

// ModelError returns a problem as JSON, in the shape that the caller's SDK reads.
func (c *Call) ModelError(problem *Problem) []byte {
	var shaped modelError
	if c.IsAnthropic() {
		shaped.Type = "error"
	}
	shaped.Error.Message, shaped.Error.Code = problem.Detail, problem.Code
	shaped.Error.Type = cmp.Or(modelErrorTypes[problem.Status], "invalid_request_error")
	if problem.Status >= http.StatusInternalServerError {
		shaped.Error.Type = "api_error"
	}
	if len(problem.Errors) > 0 {
		shaped.Error.Param = &problem.Errors[0].Field
	}
	encoded, _ := json.Marshal(shaped) // Strings always encode.
	return encoded
}

func (c *Call) writeModelError(problem *Problem) {
	body := c.ModelError(problem)
	c.begin(problem.Status, jsonType, int64(len(body)))
	_, _ = c.Writer.Write(body) // It fails only when the caller has gone.
}
