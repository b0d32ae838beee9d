package route

import (
	"fmt"
	"reflect"
	"sync"

	"github.com/danielgtaylor/huma/v2"
	"github.com/danielgtaylor/huma/v2/adapters/humaecho"
	"github.com/labstack/echo/v4"

	"github.com/guildhall-hq/guildhall/core"
)

const (
	keyScheme   = "apiKey"
	loginScheme = "login"
)

// replaceHumaErrors is needed because huma's own errors echo submitted values. Its
// hooks are package variables.
var replaceHumaErrors = sync.OnceFunc(func() {
	huma.DefaultArrayNullable = false
	huma.NewError = func(status int, _ string, _ ...error) huma.StatusError { return &Problem{Status: status} }
	huma.NewErrorWithContext = func(ctx huma.Context, _ int, _ string, errs ...error) huma.StatusError {
		return CallIn(ctx.Context()).Fail(parameterError(errs))
	}
})

// NewAPI returns the API to which modules add their routes.
func NewAPI(router *echo.Echo, version string) huma.API {
	replaceHumaErrors()
	config := huma.DefaultConfig("Guildhall", version)
	config.CreateHooks, config.OpenAPIPath, config.DocsPath, config.SchemasPath = nil, "", "", ""
	config.Info.Description = "A workplace for people and AI agents, under one model of identity, permission and audit."
	config.Components.SecuritySchemes = map[string]*huma.SecurityScheme{
		keyScheme:   {Type: "http", Scheme: "bearer", Description: "An API key, which begins with guild_."},
		loginScheme: {Type: "apiKey", In: "cookie", Name: loginCookie, Description: "Set by logging in."},
	}
	router.Use(unescapePathParameters)
	api := humaecho.NewV4(router, config)
	Describe[core.Role, roleSchema](api)
	Describe[core.Scope, scopeSchema](api)
	Describe[core.Secret, secretSchema](api)
	return api
}

func (s Spec) operation(group Group) huma.Operation {
	op := huma.Operation{
		OperationID: s.Public,
		Method:      s.Method,
		Path:        BasePath + s.Path,
		Summary:     s.Summary,
		Tags:        []string{group.Tag},
		// Rules belong to services, which library callers meet too.
		SkipValidateParams: true,
		Middlewares:        huma.Middlewares{s.admit},
	}
	if s.Public != "" {
		return op
	}
	op.OperationID = s.Op.Name()
	op.Security = []map[string][]string{{keyScheme: {}}, {loginScheme: {}}}
	op.Extensions = map[string]any{"x-role": s.Op.Role(), "x-scope": s.Op.Scope()}
	op.Description = fmt.Sprintf("Needs at least the role `%s`.", s.Op.Role())
	if s.Op.Scope() != core.AnyScope {
		op.Description = fmt.Sprintf("Needs at least the role `%s` and the scope `%s`.", s.Op.Role(), s.Op.Scope())
	}
	return op
}

// Describe documents every use of a core type T with the schema that S provides.
func Describe[T any, S huma.SchemaProvider](api huma.API) {
	api.OpenAPI().Components.Schemas.RegisterTypeAlias(reflect.TypeFor[T](), reflect.TypeFor[S]())
}

// Enum returns the schema of a string that is one of values.
func Enum[T ~string](values []T) *huma.Schema {
	schema := &huma.Schema{Type: huma.TypeString}
	for _, value := range values {
		schema.Enum = append(schema.Enum, string(value))
	}
	return schema
}

type (
	roleSchema   struct{}
	scopeSchema  struct{}
	secretSchema struct{}
)

func (roleSchema) Schema(huma.Registry) *huma.Schema  { return Enum(core.Roles()) }
func (scopeSchema) Schema(huma.Registry) *huma.Schema { return Enum(core.Scopes()) }

func (secretSchema) Schema(huma.Registry) *huma.Schema {
	return &huma.Schema{Type: huma.TypeString, Format: "password"}
}
