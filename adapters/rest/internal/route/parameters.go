package route

import (
	"errors"
	"maps"
	"net/url"
	"slices"
	"strings"

	"github.com/danielgtaylor/huma/v2"
	"github.com/labstack/echo/v4"

	"github.com/guildhall-hq/guildhall/adapters/internal/strictjson"
	"github.com/guildhall-hq/guildhall/core"
)

// unescapePathParameters is needed because Echo routes on the path as it was sent
// whenever Go would have escaped it another way.
func unescapePathParameters(next echo.HandlerFunc) echo.HandlerFunc {
	return func(c echo.Context) error {
		if c.Request().URL.RawPath != "" {
			values := slices.Clone(c.ParamValues())
			for i, value := range values {
				values[i], _ = url.PathUnescape(value) // The server has refused a path with a bad escape.
			}
			c.SetParamValues(values...)
		}
		return next(c)
	}
}

// checkParameters refuses a parameter that is not text, and a query parameter
// that the route does not know: a mistyped filter would otherwise match everything.
func checkParameters(ctx huma.Context, foreign bool) error {
	known := ctx.Operation().Parameters
	for _, param := range known {
		if (param.In == "path" && !core.IsText(ctx.Param(param.Name))) || (param.In == "header" && !core.IsText(ctx.Header(param.Name))) {
			return core.ErrInvalidContent.WithField(param.Name, strictjson.NotText)
		}
	}
	raw := ctx.URL().RawQuery
	if raw == "" {
		return nil
	}
	query, err := url.ParseQuery(raw)
	if err != nil {
		return errInvalidParameter.WithField("query", "must be percent-encoded")
	}
	for _, name := range slices.Sorted(maps.Keys(query)) {
		i := slices.IndexFunc(known, func(param *huma.Param) bool { return param.In == "query" && param.Name == name })
		switch values := query[name]; {
		case i < 0 && foreign:
		case i < 0:
			return core.ErrInvalidInput.WithField(strictjson.Shortened(name), "is not a parameter that this route takes")
		case len(values) > 1 && known[i].Schema.Type != huma.TypeArray:
			return core.ErrInvalidInput.WithField(name, "must be given once")
		case !core.IsText(strings.Join(values, " ")):
			return core.ErrInvalidContent.WithField(name, strictjson.NotText)
		}
	}
	return nil
}

// parameterError names the parameters that huma could not parse, without their values.
func parameterError(errs []error) error {
	failure := errInvalidParameter
	for _, err := range errs {
		detail, ok := errors.AsType[*huma.ErrorDetail](err)
		if !ok {
			return err
		}
		_, name, _ := strings.Cut(detail.Location, ".")
		message := "must be a whole number"
		if strings.Contains(detail.Message, "date/time") {
			message = "must be a time in RFC 3339 form, such as 2030-01-15T12:00:00Z"
		} else if strings.Contains(detail.Message, "boolean") {
			message = "must be true or false"
		}
		failure = failure.WithField(name, message)
	}
	return failure
}

// Split returns the values of a parameter that may be repeated or joined by commas.
func Split[T ~string](values []string) []T {
	var items []T
	for _, value := range values {
		for item := range strings.SplitSeq(value, ",") {
			items = append(items, T(item))
		}
	}
	return items
}
