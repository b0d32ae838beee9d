package gatewayrest

import (
	"context"
	"net/http"

	"github.com/danielgtaylor/huma/v2"

	"github.com/guildhall-hq/guildhall/adapters/rest/internal/route"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/gateway"
)

const localTag = "Local models"

// ModelFiles is the service behind the list of cached models.
type ModelFiles interface {
	List(ctx context.Context, actor core.ActorContext, page core.PageRequest) (core.Page[gateway.ModelFile], error)
}

type modelFileHandlers struct{ files ModelFiles }

func (h modelFileHandlers) register(api huma.API) {
	route.Handle(route.Group{API: api, Tag: localTag}, route.Spec{
		Method: http.MethodGet, Path: "/model-files",
		Op: gateway.OpListModelFiles, Summary: "List the GGUF models in the cache",
	}, h.list)
}

type modelFile struct {
	ID            gateway.ModelFileID `json:"id"`
	Model         gateway.ModelName   `json:"model" doc:"The name to call it by."`
	Repo          gateway.Repo        `json:"repo"`
	Filename      string              `json:"filename"`
	Commit        string              `json:"commit"`
	Size          int64               `json:"size"`
	Status        gateway.FileStatus  `json:"status" doc:"Whether the fields that follow have been read."`
	Architecture  *string             `json:"architecture"`
	ContextLength *int64              `json:"context_length"`
	Quantization  *string             `json:"quantization"`
	ChatTemplate  *string             `json:"chat_template"`
	Error         *string             `json:"error"`
}

func showModelFile(f gateway.ModelFile) modelFile {
	return modelFile{
		ID: f.ID, Model: f.Name(), Repo: f.Repo, Filename: f.Filename, Commit: f.Commit, Size: f.Size, Status: f.Status,
		Architecture: route.Nullable(f.Metadata.Architecture), ContextLength: route.Nullable(f.Metadata.ContextLength),
		Quantization: route.Nullable(f.Metadata.Quantization), ChatTemplate: route.Nullable(f.Metadata.ChatTemplate),
		Error: route.Nullable(f.Error),
	}
}

func (h modelFileHandlers) list(ctx context.Context, r route.Request[route.Paging, route.None]) (route.List[modelFile], error) {
	page, err := h.files.List(ctx, r.Actor, r.Params.Page())
	return route.ListOf(page, showModelFile), err
}
