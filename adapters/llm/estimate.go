package llm

import (
	"slices"
	"time"

	"github.com/tidwall/gjson"
)

const (
	bytesPerToken = 4
	// A longer run of base64 in one of mediaFields counts as if it were mediaBytes long.
	mediaBytes = 6400
	// tokensPerSecond is how fast a model is taken to write when its answer is never seen.
	tokensPerSecond = 200
)

// mediaFields hold a picture, a sound, a file or sealed reasoning, in one API or another.
var mediaFields = []string{"data", "url", "image_url", "file_data", "result", "encrypted_content", "signature"}

func estimateTokens(body []byte) int64 {
	return tokensIn(int64(len(body)) - uncountedIn(gjson.ParseBytes(body), 0))
}

// uncountedIn returns how many bytes of value are media beyond mediaBytes.
func uncountedIn(value gjson.Result, depth int) (uncounted int64) {
	if len(value.Raw) <= mediaBytes || depth > maxDepth {
		return 0
	}
	for key, child := range value.ForEach {
		if child.Type == gjson.JSON {
			uncounted += uncountedIn(child, depth+1)
		} else if slices.Contains(mediaFields, key.Str) {
			uncounted += base64Excess(child.Raw)
		}
	}
	return uncounted
}

func base64Excess(text string) (excess int64) {
	run := 0
	for _, b := range []byte(text) {
		if run++; (b|0x20 < 'a' || b|0x20 > 'z') && (b < '/' || b > '9') && b != '+' && b != '\\' {
			run = 0
		}
		if run > mediaBytes {
			excess++
		}
	}
	return excess
}

// writtenUnseen estimates the output of a call that was given up before its answer came.
func writtenUnseen(waited time.Duration, outputLimit int64) int64 {
	return min(int64(waited.Seconds()*tokensPerSecond), outputLimit)
}

func tokensIn(bytes int64) int64 { return (bytes + bytesPerToken - 1) / bytesPerToken }
