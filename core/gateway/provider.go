package gateway

import (
	"fmt"
	"slices"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"github.com/guildhall-hq/guildhall/core"
)

// EntityProvider is a provider's type in the audit log.
const EntityProvider core.EntityType = "provider"

const (
	maxProviderNameLength = 100
	maxPrefixLength       = 50
	maxKeyLength          = 4096
	maxModels             = 5000
)

// ProviderID identifies a provider.
type ProviderID core.ID

// Provider is an outside service that serves models.
type Provider struct {
	ID      ProviderID
	OrgID   core.OrgID
	Name    string
	Format  Format
	BaseURL string
	// APIKey is a mask in what services return, or empty if there is no key.
	APIKey core.Secret
	// Prefix begins the names by which its models are called. If it ends in a letter
	// or a digit, a slash follows it.
	Prefix string
	// Models holds the provider's own names. If it is empty, any name is passed on.
	Models    []ModelName
	Prices    map[ModelName]Price
	Version   core.Version
	CreatedAt time.Time
	UpdatedAt time.Time
}

// CreateProvider is the input of [ProviderService.Create].
type CreateProvider struct {
	Name    string
	Format  Format
	BaseURL string
	APIKey  core.Secret
	Prefix  string
	Models  []ModelName
	Prices  map[ModelName]Price
}

// UpdateProvider is the input of [ProviderService.Update]. A provider that has a
// key gets a new BaseURL only together with APIKey.
type UpdateProvider struct {
	ID      ProviderID
	Version core.Optional[core.Version]
	Name    core.Optional[string]
	Format  core.Optional[Format]
	BaseURL core.Optional[string]
	APIKey  core.Optional[core.Secret]
	Prefix  core.Optional[string]
	Models  core.Optional[[]ModelName]
	Prices  core.Optional[map[ModelName]Price]
}

// Position returns the provider's place in a list.
func (p Provider) Position() core.Position { return core.Position{ID: core.ID(p.ID)} }

func newProvider(org core.OrgID, in CreateProvider, id core.ID, now time.Time) (Provider, error) {
	return Provider{
		ID: ProviderID(id), OrgID: org, Name: in.Name, Format: in.Format, BaseURL: in.BaseURL, APIKey: in.APIKey,
		Prefix: in.Prefix, Models: in.Models, Prices: in.Prices, Version: 1, CreatedAt: now, UpdatedAt: now,
	}.checked()
}

func (p Provider) updated(in UpdateProvider, now time.Time) (Provider, error) {
	if err := p.Version.Require(in.Version); err != nil {
		return Provider{}, err
	}
	address := p.BaseURL
	p.Name, p.Format, p.BaseURL = in.Name.Or(p.Name), in.Format.Or(p.Format), in.BaseURL.Or(p.BaseURL)
	p.APIKey, p.Prefix = in.APIKey.Or(p.APIKey), in.Prefix.Or(p.Prefix)
	p.Models, p.Prices = in.Models.Or(p.Models), in.Prices.Or(p.Prices)
	p.Version, p.UpdatedAt = p.Version+1, now
	p, err := p.checked()
	if err == nil && p.BaseURL != address && p.APIKey != "" && !in.APIKey.IsSet {
		return Provider{}, core.ErrInvalidInput.WithField("api_key", "must be given again, or cleared, when base_url changes")
	}
	return p, err
}

func (p Provider) checked() (Provider, error) {
	var check core.Check
	p.Name = check.Line("name", p.Name, 1, maxProviderNameLength)
	p.Format = core.OneOf(&check, "format", p.Format, Formats())
	p.BaseURL = strings.TrimRight(check.URL("base_url", p.BaseURL), "/")
	check.That(strings.HasSuffix(p.BaseURL, "/v1") && !strings.Contains(p.BaseURL, "?"), "base_url", "must end in /v1")
	key := strings.TrimSpace(p.APIKey.Reveal())
	check.That(len(key) <= maxKeyLength && !strings.ContainsFunc(key, func(r rune) bool { return r < ' ' || r > '~' }),
		"api_key", fmt.Sprintf("must be at most %d printable ASCII characters", maxKeyLength))
	p.APIKey = core.Secret(key)
	p.Prefix = check.Line("prefix", p.Prefix, 0, maxPrefixLength)
	check.That(len(p.Models) <= maxModels, "models", fmt.Sprintf("must be at most %d", maxModels))
	var models []ModelName
	for i := 0; i < len(p.Models) && check.Err() == nil; i++ {
		models = append(models, checkModelName(&check, "models", p.Models[i]))
	}
	slices.Sort(models)
	p.Models, p.Prices = slices.Compact(models), checkPrices(&check, p.Prices)
	return p, check.Err()
}

// namespace returns what precedes the provider's own name for a model.
func (p Provider) namespace() string {
	if last, _ := utf8.DecodeLastRuneInString(p.Prefix); unicode.IsLetter(last) || unicode.IsDigit(last) {
		return p.Prefix + "/"
	}
	return p.Prefix
}

// serves returns the provider's own name for a model, if it has the model.
func (p Provider) serves(name ModelName) (ModelName, bool) {
	own, found := strings.CutPrefix(string(name), p.namespace())
	return ModelName(own), found && own != "" && (len(p.Models) == 0 || slices.Contains(p.Models, ModelName(own)))
}

func (p Provider) price(model ModelName) (price Price, priced bool) {
	if price, priced = p.Prices[model]; !priced {
		price, priced = p.Prices[AnyModel]
	}
	return price, priced
}

func (p Provider) target() Target {
	return Target{Format: p.Format, BaseURL: p.BaseURL, APIKey: p.APIKey}
}

func (p Provider) masked() Provider {
	if p.APIKey != "" {
		p.APIKey = core.Secret(p.APIKey.String())
	}
	return p
}

func (p Provider) snapshot() core.Snapshot {
	return core.Snapshot{
		core.Field("name", p.Name),
		core.Field("format", p.Format),
		core.Field("base_url", p.BaseURL),
		core.SecretField("api_key", p.APIKey),
		core.Field("prefix", p.Prefix),
		core.ListField("models", p.Models),
		core.ListField("prices", describePrices(p.Prices)),
	}
}

func (p Provider) audit(actor core.ActorContext, action core.Action, changes []core.Change) core.AuditEntry {
	return core.RecordAudit(actor, EntityProvider, p.ID, action, changes)
}
