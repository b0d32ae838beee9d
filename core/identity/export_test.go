package identity

// Pure rules that have tests of their own.
var (
	DraftAPIKey = draftAPIKey
	SlugFor     = slugFor
)
