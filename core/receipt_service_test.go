package core_test

import (
	"testing"

	"github.com/golang/mock/gomock"

	"github.com/guildhall-hq/guildhall/adapters/mocks"
	"github.com/guildhall-hq/guildhall/adapters/mocks/coremock"
	"github.com/guildhall-hq/guildhall/adapters/mocks/servicetest"
	"github.com/guildhall-hq/guildhall/core"
)

func TestTheOperatorPrunesReceiptsOverADayOld(t *testing.T) {
	f, receipts := servicetest.NewFixture(t), coremock.NewMockReceiptRepository(gomock.NewController(t))
	service := core.NewReceiptService(receipts, core.ReceiptDeps{Runner: f.Runner})
	receipts.EXPECT().DeleteBefore(anyCtx, now.AddDate(0, 0, -1))
	receipts.EXPECT().DeleteBefore(anyCtx, now.AddDate(0, 0, -1)).Return(errDisk)

	f.WantFailure(service.Prune(t.Context(), owner), core.ErrInsufficientScope)
	servicetest.WantSuccess(t, service.Prune(t.Context(), mocks.Operator()))
	f.WantFailure(service.Prune(t.Context(), mocks.Operator()), core.ErrInternal)
}
