package clients

import (
	"strings"
	"testing"

	"gorm.io/driver/postgres"
	"gorm.io/gorm"
	"gorm.io/gorm/clause"
)

type author struct {
	gorm.Model
	Name   string `gorm:"size:40;not null;uniqueIndex;comment:As printed"`
	Rating int    `gorm:"default:3;check:rating > 0"`
	Books  []book `gorm:"constraint:OnDelete:CASCADE"`
}

type book struct {
	ID       uint
	AuthorID uint
	Title    string  `gorm:"unique;default:untitled"`
	Price    float64 `gorm:"type:numeric(6,2)"`
	Genres   []genre `gorm:"many2many:book_genres;constraint:OnDelete:CASCADE"`
}

type genre struct {
	ID   uint
	Name string
}

func migrated(t *testing.T) *gorm.DB {
	t.Helper()
	db, err := gorm.Open(postgres.Open(newServer(t)))
	check(t, err)
	pool, err := db.DB()
	check(t, err)
	t.Cleanup(func() { check(t, pool.Close()) })
	check(t, db.AutoMigrate(&author{}, &book{}, &genre{}))
	return db
}

func TestGormFindsNothingToMigrateTwice(t *testing.T) {
	db := migrated(t)
	var sent []string
	check(t, db.Callback().Raw().After("gorm:raw").Register("record", func(db *gorm.DB) {
		sent = append(sent, db.Statement.SQL.String())
	}))
	check(t, db.AutoMigrate(&author{}, &book{}, &genre{}))
	same(t, strings.Join(sent, "\n"), "")

	check(t, db.Migrator().DropColumn(&genre{}, "name"))
	sent = nil
	check(t, db.AutoMigrate(&genre{}))
	same(t, sent, []string{`ALTER TABLE "genres" ADD "name" text`})
}

func TestGormAssociationsAndUpsert(t *testing.T) {
	db := migrated(t)
	check(t, db.Create(&author{Name: "Ada", Books: []book{{Title: "Notes", Price: 9.5, Genres: []genre{{Name: "maths"}}}}}).Error)
	upsert := clause.OnConflict{Columns: []clause.Column{{Name: "name"}}, DoUpdates: clause.AssignmentColumns([]string{"rating"})}
	check(t, db.Clauses(upsert).Create(&author{Name: "Ada", Rating: 5}).Error)

	var ada author
	check(t, db.Preload("Books.Genres").First(&ada, "name = ?", "Ada").Error)
	same(t, ada.Rating, 5)
	same(t, ada.Books, []book{{ID: 1, AuthorID: 1, Title: "Notes", Price: 9.5, Genres: []genre{{1, "maths"}}}})

	check(t, db.Unscoped().Delete(&ada).Error)
	var books int64
	check(t, db.Model(&book{}).Count(&books).Error)
	same(t, books, 0)
}
