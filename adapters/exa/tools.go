package exa

import (
	"cmp"
	"encoding/json"
	"fmt"
	"strconv"

	"github.com/google/jsonschema-go/jsonschema"
)

// defaultTextLength keeps ten whole pages from filling a model's context.
const defaultTextLength = 3000

// tool is one of Exa's endpoints. Its arguments have the names that Exa gives them.
type tool struct {
	name, title, description, path string
	required                       string
	properties                     properties
	// shape turns arguments into the request's body.
	shape func(arguments)
}

type (
	properties = map[string]*jsonschema.Schema
	arguments  map[string]json.RawMessage
)

func tools() []tool {
	return []tool{
		{
			name: "search", title: "Search the web", path: "/search", required: "query", shape: nestText,
			description: "Search the web, and get the title, URL and opening text of each result.",
			properties: withResultOptions(properties{
				"query":    text("What to look for, in natural language."),
				"category": text("Narrows the search to one kind of page, such as news or company."),
			}),
		},
		{
			name: "find_similar", title: "Find similar pages", path: "/findSimilar", required: "url", shape: nestText,
			description: "Find web pages that are like a given one.",
			properties:  withResultOptions(properties{"url": text("The page to start from.")}),
		},
		{
			name: "contents", title: "Read pages", path: "/contents", required: "urls", shape: askForText,
			description: "Get the text of web pages. The statuses in the answer say which could not be read.",
			properties:  properties{"urls": list("The pages to read."), "maxCharacters": textLength()},
		},
		{
			name: "answer", title: "Answer a question", path: "/answer", required: "query", shape: func(arguments) {},
			description: "Get a direct answer to a question from the web, with citations.",
			properties: properties{
				"query": text("The question."),
				"text":  {Type: "boolean", Description: "Whether to include the whole text of each citation."},
			},
		},
	}
}

func (t tool) schema() *jsonschema.Schema {
	return &jsonschema.Schema{
		Type: "object", Properties: t.properties, Required: []string{t.required},
		AdditionalProperties: &jsonschema.Schema{Not: &jsonschema.Schema{}},
	}
}

func withResultOptions(own properties) properties {
	own["numResults"] = number("How many results to return; 10 by default.", 100)
	own["includeDomains"] = list("Only results from these domains.")
	own["excludeDomains"] = list("No results from these domains.")
	own["startPublishedDate"] = text("Only pages published after this ISO 8601 time.")
	own["endPublishedDate"] = text("Only pages published before this ISO 8601 time.")
	own["maxCharacters"] = textLength()
	return own
}

func text(description string) *jsonschema.Schema {
	return &jsonschema.Schema{Type: "string", Description: description, MinLength: new(1)}
}

func list(description string) *jsonschema.Schema {
	return &jsonschema.Schema{Type: "array", Description: description, Items: text(""), MinItems: new(1), MaxItems: new(100)}
}

func number(description string, most float64) *jsonschema.Schema {
	return &jsonschema.Schema{Type: "integer", Description: description, Minimum: new(1.0), Maximum: &most}
}

func textLength() *jsonschema.Schema {
	return number(fmt.Sprintf("How much of each page's text to return; %d by default.", defaultTextLength), 100_000)
}

// askForText puts the options for text at the top level, where /contents takes them.
func askForText(in arguments) {
	length := cmp.Or(string(in["maxCharacters"]), strconv.Itoa(defaultTextLength))
	delete(in, "maxCharacters")
	in["text"] = json.RawMessage(`{"maxCharacters":` + length + `}`)
}

// nestText puts them within contents, where a search takes them.
func nestText(in arguments) {
	askForText(in)
	in["contents"] = json.RawMessage(`{"text":` + string(in["text"]) + `}`)
	delete(in, "text")
}
