//go:build openaisdk

package main_test

import (
	"errors"
	"net/http"
	"strings"
	"testing"

	"github.com/openai/openai-go/v3"
	"github.com/openai/openai-go/v3/option"
	"github.com/openai/openai-go/v3/responses"

	"github.com/guildhall-hq/guildhall/adapters/store/storetest"
)

func TestTheOfficialOpenAISDKNeedsOnlyAnAddressAndAKey(t *testing.T) {
	inEachOrg(t, func(t *testing.T, owner member) {
		owner.addProvider(plainProvider(), object{"prefix": "acme/", "models": []string{"small"}})
		owner.addProvider(startProvider(t, func(w http.ResponseWriter, _ *http.Request) {
			sendEvents(w, wordChunk)
			panic(http.ErrAbortHandler)
		}), object{"prefix": "cut/"})
		ctx, requests := t.Context(), 0
		sdk := openai.NewClient(
			option.WithBaseURL(owner.node.url+"/v1"),
			option.WithAPIKey(strings.TrimPrefix(owner.header.Get("Authorization"), "Bearer ")),
			option.WithMiddleware(func(r *http.Request, next option.MiddlewareNext) (*http.Response, error) {
				requests++
				return next(r)
			}))
		chat := openai.ChatCompletionNewParams{Model: "acme/small", Messages: []openai.ChatCompletionMessageParamUnion{openai.UserMessage(prompt)}}
		streamed := func(chat openai.ChatCompletionNewParams) (text string, err error) {
			stream := sdk.Chat.Completions.NewStreaming(ctx, chat)
			for stream.Next() {
				text += stream.Current().Choices[0].Delta.Content
			}
			return text, errors.Join(stream.Err(), stream.Close())
		}

		models, err := sdk.Models.List(ctx)
		storetest.Must(t, err)
		storetest.WantEqual(t, models.Data[0].ID, "acme/small")

		completion, err := sdk.Chat.Completions.New(ctx, chat)
		storetest.Must(t, err)
		storetest.WantEqual(t, completion.Choices[0].Message.Content, "Hello")

		text, err := streamed(chat)
		storetest.Must(t, err)
		storetest.WantEqual(t, text, "Hello")
		_, err = streamed(openai.ChatCompletionNewParams{Model: "cut/small", Messages: chat.Messages})
		storetest.WantEqual(t, err != nil && strings.Contains(err.Error(), "UPSTREAM_FAILED"), true)

		embedded, err := sdk.Embeddings.New(ctx, openai.EmbeddingNewParams{Model: "acme/small", Input: openai.EmbeddingNewParamsInputUnion{OfString: openai.String(prompt)}})
		storetest.Must(t, err)
		storetest.WantEqual(t, embedded.Data[0].Embedding, []float64{0.5, -1})

		question := responses.ResponseNewParams{Model: "acme/small", Input: responses.ResponseNewParamsInputUnion{OfString: openai.String(prompt)}}
		response, err := sdk.Responses.New(ctx, question)
		storetest.Must(t, err)
		storetest.WantEqual(t, response.OutputText(), "Hello")
		var types []string
		events := sdk.Responses.NewStreaming(ctx, question)
		for events.Next() {
			types = append(types, events.Current().Type)
		}
		storetest.Must(t, errors.Join(events.Err(), events.Close()))
		storetest.WantEqual(t, types, []string{"response.output_text.delta", "response.completed"})
		eventually(t, "every call is charged", func() bool { return owner.usage("model=acme/small")[0] == usageTotal{"acme/small", 5, 0, 70, 90} })

		owner.post("/budgets", object{"period": "month", "max_tokens": 0}).want(201)
		requests = 0
		_, err = sdk.Chat.Completions.New(ctx, chat)
		refusal, refused := errors.AsType[*openai.Error](err)
		storetest.WantEqual(t, refused && refusal.Code == "BUDGET_EXCEEDED", true)
		storetest.WantEqual(t, requests, 1)
	})
}
