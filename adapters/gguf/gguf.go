// Package gguf reads the metadata of GGUF files.
package gguf

import (
	"errors"
	"fmt"
	"io/fs"

	parser "github.com/gpustack/gguf-parser-go"

	"github.com/guildhall-hq/guildhall/core/gateway"
)

type inspector struct{}

// NewInspector returns a reader that looks only at a file's header.
func NewInspector() gateway.Inspector { return inspector{} }

func (inspector) Inspect(path string) (metadata gateway.Metadata, err error) {
	// The parser panics on a value of the wrong type.
	defer func() {
		if value := recover(); value != nil {
			err = fmt.Errorf("not a valid GGUF file: %.200v", value)
		}
	}()
	file, err := parser.ParseGGUFFile(path, parser.SkipLargeMetadata())
	if unreadable, ok := errors.AsType[*fs.PathError](err); ok {
		return metadata, fmt.Errorf("the file, or one of its parts, cannot be read: %w", unreadable.Err)
	}
	if err != nil {
		return metadata, fmt.Errorf("not a valid GGUF file: %.200s", err.Error())
	}
	values := file.Header.MetadataKV
	architecture, found := values.Get("general.architecture")
	if !found {
		return metadata, errors.New("the file names no architecture")
	}
	metadata.Architecture, metadata.Quantization = architecture.ValueString(), file.Metadata().FileTypeDescriptor
	if length, found := values.Get(metadata.Architecture + ".context_length"); found {
		metadata.ContextLength = parser.ValueNumeric[int64](length)
	}
	if template, found := values.Get("tokenizer.chat_template"); found {
		metadata.ChatTemplate = template.ValueString()
	}
	return metadata, nil
}
