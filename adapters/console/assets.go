package console

import (
	"crypto/sha256"
	"embed"
	"fmt"
	"io/fs"
	"net/http"
	"sync"

	"github.com/guildhall-hq/guildhall/adapters/rest"
)

const assetsPath = "/assets/"

//go:embed assets
var assets embed.FS

// assetsVersion changes with any asset, so browsers may keep each for ever.
var assetsVersion = sync.OnceValue(func() string {
	hash := sha256.New()
	names, _ := fs.Glob(assets, "assets/*")
	for _, name := range names {
		content, _ := assets.ReadFile(name)
		hash.Write(content)
	}
	return fmt.Sprintf("%.6x", hash.Sum(nil))
})

func asset(name string) string { return assetsPath + name + "?v=" + assetsVersion() }

func serveAsset(visit rest.Visit) {
	if visit.HTTP.URL.Query().Get("v") == assetsVersion() {
		visit.Writer.Header().Set("Cache-Control", "public, max-age=31536000, immutable")
	}
	http.ServeFileFS(visit.Writer, visit.HTTP, assets, "assets/"+visit.HTTP.PathValue("name"))
}
