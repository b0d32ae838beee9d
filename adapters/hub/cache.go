package hub

import (
	"cmp"
	"errors"
	"io/fs"
	"maps"
	"math"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/gateway"
)

const folderPrefix = "models--"

var partOfModel = regexp.MustCompile(`^(.*-)(\d{5})(-of-\d{5}\.gguf)$`)

type cache struct{ dir string }

// NewCache returns the cache in a folder, which need not exist. It uses no network.
func NewCache(dir string) gateway.ModelCache { return cache{dir: dir} }

func folderOf(repo gateway.Repo) string {
	return folderPrefix + strings.ReplaceAll(string(repo), "/", "--")
}

func (c cache) List(only gateway.Repo) (files []gateway.CachedFile, err error) {
	dir, err := filepath.Abs(c.dir)
	if err != nil {
		return nil, err
	}
	folders, err := os.ReadDir(dir)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	}
	for _, folder := range folders {
		name, isModel := strings.CutPrefix(folder.Name(), folderPrefix)
		if repo := strings.Replace(name, "--", "/", 1); isModel && repo != name && (only == "" || strings.EqualFold(repo, string(only))) {
			files = append(files, modelsOf(gateway.Repo(repo), filepath.Join(dir, folder.Name()))...)
		}
	}
	return files, err
}

// modelsOf takes each file from the snapshot of main if that has it, and otherwise from the
// newest. It passes over whatever cannot be read, so that one bad folder hides no other.
func modelsOf(repo gateway.Repo, dir string) (files []gateway.CachedFile) {
	main, _ := fs.ReadFile(os.DirFS(dir), "refs/main")
	snapshots, _ := os.ReadDir(filepath.Join(dir, "snapshots"))
	rank := func(snapshot fs.DirEntry) int64 {
		info, err := snapshot.Info()
		switch {
		case snapshot.Name() == strings.TrimSpace(string(main)):
			return math.MaxInt64
		case err != nil:
			return 0
		}
		return info.ModTime().UnixNano()
	}
	slices.SortStableFunc(snapshots, func(a, b fs.DirEntry) int { return cmp.Compare(rank(b), rank(a)) })
	seen := map[string]bool{}
	for _, snapshot := range snapshots {
		root := filepath.Join(dir, "snapshots", snapshot.Name())
		sizes := modelSizes(os.DirFS(root))
		for _, name := range slices.Sorted(maps.Keys(sizes)) {
			if !seen[name] && core.IsText(string(repo)+snapshot.Name()+name) {
				files = append(files, gateway.CachedFile{Repo: repo, Filename: name, Commit: snapshot.Name(), Size: sizes[name], Path: filepath.Join(root, name)})
			}
			seen[name] = true
		}
	}
	return files
}

// modelSizes counts a model in parts under its first. A projector is no model of its own.
func modelSizes(snapshot fs.FS) map[string]int64 {
	sizes := map[string]int64{}
	_ = fs.WalkDir(snapshot, ".", func(name string, _ fs.DirEntry, _ error) error {
		base := strings.ToLower(path.Base(name))
		if info, err := fs.Stat(snapshot, name); err == nil && info.Mode().IsRegular() && path.Ext(base) == ".gguf" && !strings.Contains(base, "mmproj") {
			sizes[partOfModel.ReplaceAllString(name, "${1}00001${3}")] += info.Size()
		}
		return nil
	})
	return sizes
}
