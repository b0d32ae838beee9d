package gateway

import (
	"strings"

	"github.com/guildhall-hq/guildhall/core"
)

const maxModelNameLength = 200

// ModelName is what a caller, or a provider, calls a model. Letter case matters.
type ModelName string

// Format is the API that a provider speaks.
type Format string

// The formats.
const (
	FormatOpenAI    Format = "openai"
	FormatAnthropic Format = "anthropic"
)

// Formats returns every format.
func Formats() []Format { return []Format{FormatOpenAI, FormatAnthropic} }

// Endpoint is a kind of call, named by its path after /v1/.
type Endpoint string

// The endpoints.
const (
	EndpointChat       Endpoint = "chat/completions"
	EndpointEmbeddings Endpoint = "embeddings"
	EndpointResponses  Endpoint = "responses"
	EndpointMessages   Endpoint = "messages"
)

// Endpoints returns every endpoint.
func Endpoints() []Endpoint {
	return []Endpoint{EndpointChat, EndpointEmbeddings, EndpointResponses, EndpointMessages}
}

// Format returns the format to which the endpoint belongs.
func (e Endpoint) Format() Format {
	if e == EndpointMessages {
		return FormatAnthropic
	}
	return FormatOpenAI
}

// Model is a name that can be called.
type Model struct {
	Name ModelName
	// Owner is the name of the provider that serves it, or "local".
	Owner string
}

func checkModelName(check *core.Check, field string, name ModelName) ModelName {
	return ModelName(check.Line(field, string(name), 1, maxModelNameLength))
}

// localRepo returns the repo of a name in the form owner/repo:QUANT.
func (n ModelName) localRepo() (Repo, bool) {
	repo, _, found := strings.Cut(string(n), ":")
	return Repo(repo), found && Repo(repo).valid()
}
