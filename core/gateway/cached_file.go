package gateway

import (
	"path"
	"regexp"
	"strings"
)

// Repo names a repository on the hub, as owner/name.
type Repo string

// CachedFile is a GGUF model in the cache. Of a model in parts, it is the first.
type CachedFile struct {
	Repo     Repo
	Filename string
	Commit   string
	// Size is that of all its parts, so far as they are there.
	Size int64
	// Path is where this machine has it.
	Path string
}

var (
	repoForm = regexp.MustCompile(`^\w[\w.-]*/\w[\w.-]*$`)
	// quantInName finds the last quantisation in a file's name, as in model-Q4_K_M.gguf.
	quantInName = regexp.MustCompile(`(?i)^(?:.*[-._])?((?:[IT]?Q\d|MXFP\d|BF16|FP?16|FP?32)\w*)(?:[-.].*)?$`)
	partInName  = regexp.MustCompile(`-\d{5}-of-\d{5}$`)
)

// valid also refuses what would be ambiguous, or a way out, as a folder of the cache.
func (r Repo) valid() bool {
	name := string(r)
	return len(name) <= maxModelNameLength && repoForm.MatchString(name) && !strings.Contains(name, "--") && !strings.Contains(name, "..")
}

// Name returns owner/repo:QUANT. If the file's name tells no quantisation, that name
// takes its place.
func (f CachedFile) Name() ModelName {
	tag := partInName.ReplaceAllString(strings.TrimSuffix(path.Base(f.Filename), path.Ext(f.Filename)), "")
	if match := quantInName.FindStringSubmatch(tag); match != nil {
		tag = strings.ToUpper(match[1])
	}
	return ModelName(string(f.Repo) + ":" + tag)
}
