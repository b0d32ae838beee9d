package gguf_test

import (
	"bytes"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/guildhall-hq/guildhall/adapters/gguf"
	"github.com/guildhall-hq/guildhall/adapters/gguf/gguftest"
	"github.com/guildhall-hq/guildhall/adapters/mocks/servicetest"
	"github.com/guildhall-hq/guildhall/core/gateway"
)

func inspect(t *testing.T, content []byte) (gateway.Metadata, error) {
	t.Helper()
	path := filepath.Join(t.TempDir(), "model.gguf")
	servicetest.WantSuccess(t, os.WriteFile(path, content, 0o600))
	return gguf.NewInspector().Inspect(path)
}

func TestReadsAModelsMetadata(t *testing.T) {
	got, err := inspect(t, gguftest.Model())

	servicetest.WantSuccess(t, err)
	servicetest.WantEqual(t, got, gateway.Metadata{Architecture: "llama", ContextLength: 2048, Quantization: "Q4_K_M", ChatTemplate: gguftest.Template})
}

func TestReadsARealFile(t *testing.T) {
	path := os.Getenv("GUILDHALL_TEST_GGUF")
	if path == "" {
		t.Skip("set GUILDHALL_TEST_GGUF to the path of llama.cpp's ggml-vocab-phi-3.gguf")
	}

	got, err := gguf.NewInspector().Inspect(path)

	servicetest.WantSuccess(t, err)
	servicetest.WantEqual(t, got.Architecture, "phi3")
	servicetest.WantEqual(t, got.ContextLength, 4096)
	servicetest.WantEqual(t, strings.Contains(got.ChatTemplate, "<|user|>"), true)
}

func TestACorruptFileIsAnError(t *testing.T) {
	model := gguftest.Model()
	for name, content := range map[string][]byte{
		"empty":                   nil,
		"another format":          []byte("<html>Not found</html>, and some more to fill a header"),
		"cut short":               model[:len(model)/2],
		"countless values":        slices.Concat(model[:16], bytes.Repeat([]byte{0x7f}, 8), model[24:]),
		"an endless key":          slices.Concat(model[:24], bytes.Repeat([]byte{0x7f}, 8), model[32:]),
		"no architecture":         gguftest.File(gguftest.Value{Key: "general.name", Text: "nameless"}),
		"a value of a wrong type": gguftest.File(gguftest.Value{Key: "general.architecture", Number: 1}),
	} {
		if got, err := inspect(t, content); err == nil {
			t.Errorf("%s: read %+v", name, got)
		}
	}
}
