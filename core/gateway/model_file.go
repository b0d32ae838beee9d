package gateway

import (
	"strings"

	"github.com/guildhall-hq/guildhall/core"
)

// The jobs of a [ModelFileService], for Discover and Inspect.
var (
	JobDiscoverModels = core.NewJobType[struct{}]("gateway.discover-models")
	JobInspectModel   = core.NewJobType[ModelFileID]("gateway.inspect-model")
)

// ModelFileID identifies a model file.
type ModelFileID core.ID

// FileStatus says whether a file's metadata has been read.
type FileStatus string

// The statuses of a model file.
const (
	FilePending FileStatus = "pending"
	FileReady   FileStatus = "ready"
	FileFailed  FileStatus = "failed"
)

// FileStatuses returns every status.
func FileStatuses() []FileStatus { return []FileStatus{FilePending, FileReady, FileFailed} }

// Metadata is what a GGUF file says of its model.
type Metadata struct {
	Architecture  string
	ContextLength int64
	Quantization  string
	ChatTemplate  string
}

// ModelFile is what is known of a file in the cache. Its Path is empty.
type ModelFile struct {
	ID ModelFileID
	CachedFile
	Status   FileStatus
	Metadata Metadata
	// Error says why the file could not be read.
	Error string
}

// identity is what stays the same on every node, for as long as the content does.
func (f CachedFile) identity() CachedFile {
	f.Path = ""
	return f
}

// inspected makes text of whatever the file held, since a file can hold any bytes.
func (f ModelFile) inspected(metadata Metadata, failure error) ModelFile {
	text := func(s string) string { return strings.ToValidUTF8(strings.ReplaceAll(s, "\x00", ""), "\uFFFD") }
	if failure != nil {
		f.Status, f.Error = FileFailed, text(failure.Error())
		return f
	}
	f.Status = FileReady
	f.Metadata = Metadata{text(metadata.Architecture), metadata.ContextLength, text(metadata.Quantization), text(metadata.ChatTemplate)}
	return f
}

// compareFiles returns the cached files that are not known, and the known that are gone.
func compareFiles(cached []CachedFile, known []ModelFile) (added []CachedFile, gone []ModelFile) {
	unknown := map[CachedFile]bool{}
	for _, file := range cached {
		unknown[file.identity()] = true
	}
	for _, file := range known {
		if !unknown[file.CachedFile] {
			gone = append(gone, file)
		}
		delete(unknown, file.CachedFile)
	}
	for _, file := range cached {
		if unknown[file.identity()] {
			added = append(added, file.identity())
		}
	}
	return added, gone
}
