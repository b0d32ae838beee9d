package rest

import (
	"encoding/json"
	"net/http"
	"sync"

	"github.com/danielgtaylor/huma/v2"
	"github.com/labstack/echo/v4"
	"github.com/swaggest/swgui/v5/static"
	"github.com/vearutop/statigz"

	"github.com/guildhall-hq/guildhall/adapters/rest/internal/route"
)

// docsPolicy keeps the page from loading anything from elsewhere.
const docsPolicy = "default-src 'self'; img-src 'self' data:; style-src 'self' 'unsafe-inline'; frame-ancestors 'none'"

const docsPage = `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Guildhall API</title>
<link rel="icon" href="data:,">
<link rel="stylesheet" href="/docs/swagger-ui.css">
<main id="api"></main>
<script src="/docs/swagger-ui-bundle.js"></script>
<script src="/docs/start.js"></script>
</html>
`

const docsScript = `SwaggerUIBundle({url: "/openapi.json", dom_id: "#api", deepLinking: true, defaultModelsExpandDepth: -1});`

// serveDocs serves the OpenAPI document, and a page that shows it with no network.
func serveDocs(router *echo.Echo, api huma.API) {
	document := sync.OnceValues(func() ([]byte, error) { return json.Marshal(route.Document(api)) })
	router.GET("/openapi.json", func(c echo.Context) error {
		encoded, err := document()
		if err != nil {
			return err
		}
		return c.JSONBlob(http.StatusOK, encoded)
	})
	router.GET("/docs", func(c echo.Context) error {
		c.Response().Header().Set("Content-Security-Policy", docsPolicy)
		return c.HTML(http.StatusOK, docsPage)
	})
	router.GET("/docs/start.js", func(c echo.Context) error {
		return c.Blob(http.StatusOK, "text/javascript", []byte(docsScript))
	})
	assets := echo.WrapHandler(http.StripPrefix("/docs", statigz.FileServer(static.FS)))
	router.GET("/docs/swagger-ui.css", assets)
	router.GET("/docs/swagger-ui-bundle.js", assets)
}
