// Package settingsstore keeps the settings module's data in SQL.
package settingsstore

import (
	"context"

	"gorm.io/gorm/clause"

	"github.com/guildhall-hq/guildhall/adapters/store"
	"github.com/guildhall-hq/guildhall/adapters/store/internal/sqldb"
	"github.com/guildhall-hq/guildhall/core/settings"
)

type settingTable struct{ db *store.DB }

// NewSettings returns the repository of the database's layer of settings.
func NewSettings(db *store.DB) settings.SettingRepository { return settingTable{db: db} }

func (s settingTable) All(ctx context.Context) (map[settings.Key]string, error) {
	var rows []settingRow
	if err := sqldb.Query(ctx, s.db).Find(&rows).Error; err != nil {
		return nil, err
	}
	stored := make(map[settings.Key]string, len(rows))
	for _, row := range rows {
		stored[row.Key] = row.Value
	}
	return stored, nil
}

func (s settingTable) Put(ctx context.Context, key settings.Key, text string) error {
	return sqldb.Query(ctx, s.db).Clauses(clause.OnConflict{UpdateAll: true}).Create(&settingRow{Key: key, Value: text}).Error
}

func (s settingTable) Delete(ctx context.Context, key settings.Key) error {
	return sqldb.Query(ctx, s.db).Where("key = ?", key).Delete(&settingRow{}).Error
}

type settingRow struct {
	Key   settings.Key `gorm:"primaryKey"`
	Value string
}

func (settingRow) TableName() string { return "settings" }
