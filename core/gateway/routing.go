package gateway

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
)

const localOwner = "local"

// Routes is what decides where one caller's calls go.
type Routes struct {
	Aliases []Alias
	// Providers is oldest first.
	Providers []Provider
	// Limited is whether the caller has a budget or a cap.
	Limited bool
	// TicketID is the ticket that the caller's cap names.
	TicketID TicketID
}

// destination is what a name resolved to: a local file, or else a provider's model.
type destination struct {
	// name is what usage is recorded under, and own what the target calls the model.
	name, own ModelName
	file      *CachedFile
	provider  Provider
}

// alias returns the first alias with the name. Without one, the name stands for itself.
func (r Routes) alias(name ModelName, declared []Alias) Alias {
	for _, aliases := range [][]Alias{r.Aliases, declared} {
		if i := slices.IndexFunc(aliases, func(a Alias) bool { return a.Name == name }); i >= 0 {
			return aliases[i]
		}
	}
	return Alias{Name: name, Model: name}
}

// resolve prefers a local model. Among providers it prefers the longest prefix, then
// one that lists the model, then the format asked for, then the oldest.
func (r Routes) resolve(name ModelName, files []CachedFile, format Format) (destination, bool) {
	if i := slices.IndexFunc(files, func(f CachedFile) bool { return strings.EqualFold(string(f.Name()), string(name)) }); i >= 0 {
		return destination{name: files[i].Name(), own: files[i].Name(), file: &files[i]}, true
	}
	var best destination
	var bestRank []int
	for _, provider := range r.Providers {
		rank := []int{len(provider.namespace()), min(len(provider.Models), 1), 0}
		if provider.Format == format {
			rank[2] = 1
		}
		if own, serves := provider.serves(name); serves && slices.Compare(rank, bestRank) > 0 {
			best, bestRank = destination{name: name, own: own, provider: provider}, rank
		}
	}
	return best, bestRank != nil
}

// models lists every name that resolves, in order.
func (r Routes) models(declared []Alias, files []CachedFile) []Model {
	var names []ModelName
	for _, alias := range slices.Concat(r.Aliases, declared) {
		names = append(names, alias.Name)
	}
	for _, file := range files {
		names = append(names, file.Name())
	}
	for _, provider := range r.Providers {
		for _, model := range provider.Models {
			names = append(names, ModelName(provider.namespace())+model)
		}
	}
	slices.Sort(names)
	var models []Model
	for _, name := range slices.Compact(names) {
		if to, found := r.resolve(r.alias(name, declared).Model, files, FormatOpenAI); found {
			models = append(models, Model{Name: name, Owner: cmp.Or(to.provider.Name, localOwner)})
		}
	}
	return models
}

func (d destination) requireFormat(endpoint Endpoint) error {
	if d.file != nil || d.provider.Format == endpoint.Format() {
		return nil
	}
	instead := EndpointChat
	if d.provider.Format == FormatAnthropic {
		instead = EndpointMessages
	}
	return ErrFormatMismatch.WithMessage(fmt.Sprintf(
		"the model's provider speaks the %s format, and Guildhall does not translate between formats; call /v1/%s", d.provider.Format, instead))
}

// quote prices a local model at nothing.
func (d destination) quote(request Request) quote {
	price, priced := d.provider.price(d.own)
	return quote{request: request, price: price, priced: priced || d.file != nil}
}
