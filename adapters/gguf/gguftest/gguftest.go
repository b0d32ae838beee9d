// Package gguftest builds small GGUF files for tests.
package gguftest

import "encoding/binary"

// The types of value, as the format numbers them.
const (
	typeUint32 = 4
	typeString = 8
)

// Template is the chat template of [Model].
const Template = "{% for m in messages %}{{ m.content }}{% endfor %}"

// Value is one entry of a file's metadata: Text or, if that is empty, Number.
type Value struct {
	Key    string
	Text   string
	Number uint32
}

// Model returns a llama model in Q4_K_M, with a context of 2048 and no tensors.
func Model() []byte {
	return File(
		Value{Key: "general.architecture", Text: "llama"},
		Value{Key: "general.file_type", Number: 15},
		Value{Key: "llama.context_length", Number: 2048},
		Value{Key: "tokenizer.chat_template", Text: Template},
	)
}

// File returns a file of version 3 that holds only metadata.
func File(values ...Value) []byte {
	order := binary.LittleEndian
	text := func(file []byte, s string) []byte { return append(order.AppendUint64(file, uint64(len(s))), s...) }
	file := order.AppendUint64(order.AppendUint64(order.AppendUint32([]byte("GGUF"), 3), 0), uint64(len(values)))
	for _, value := range values {
		if file = text(file, value.Key); value.Text != "" {
			file = text(order.AppendUint32(file, typeString), value.Text)
		} else {
			file = order.AppendUint32(order.AppendUint32(file, typeUint32), value.Number)
		}
	}
	return append(file, make([]byte, 32-len(file)%32)...)
}
