package gateway

import "github.com/guildhall-hq/guildhall/core"

// Header is the headers of a call or of its answer, by their canonical names.
type Header map[string][]string

// Call is the input of [CallService.Call].
type Call struct {
	Endpoint Endpoint
	// Body is JSON in the endpoint's own shape.
	Body []byte
	// Header is the caller's. Only those that choose an API's version or features go upstream.
	Header Header
	// Ticket is the ID or key of the ticket that the call is for, if there is one.
	// A credential's cap that names a ticket overrides it.
	Ticket string
}

// Request is a call's body, and what routing and budgets need to know of it.
type Request struct {
	Endpoint Endpoint
	Body     []byte
	Model    ModelName
	Stream   bool
	// InputTokens is an estimate.
	InputTokens int64
	// OutputLimit is for each of Choices answers. It is zero if the request has none.
	OutputLimit int64
	Choices     int64
}

// Target is where a call goes.
type Target struct {
	Format  Format
	BaseURL string
	APIKey  core.Secret
	// Local marks the operator's own server, which no org's address can be.
	Local bool
}

// Dispatch is a request on its way to a target.
type Dispatch struct {
	Target  Target
	Request Request
	Header  Header
	// Model is the target's own name for the model.
	Model ModelName
	// OutputLimit, unless it is zero, is to be set on the request.
	OutputLimit int64
}
