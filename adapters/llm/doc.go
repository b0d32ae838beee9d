// Package llm passes calls through to services that speak the OpenAI or Anthropic
// API. It edits JSON in place and never decodes it whole, so what it does not know
// arrives as it was sent.
package llm
