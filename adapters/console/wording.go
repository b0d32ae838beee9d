package console

import (
	"fmt"
	"strconv"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"github.com/guildhall-hq/guildhall/core"
)

const day = 24 * time.Hour

// words turns a name such as in_progress into "In progress".
func words[T ~string](name T) string {
	return capitalised(strings.ReplaceAll(strings.TrimSuffix(string(name), "_id"), "_", " "))
}

func capitalised(text string) string {
	first, size := utf8.DecodeRuneInString(text)
	return either(size == 0, "", string(unicode.ToUpper(first))+text[size:])
}

func sentence(text string) string { return capitalised(strings.TrimSuffix(text, ".")) + "." }

func initial(name string) string {
	first, _ := utf8.DecodeRuneInString(name)
	return string(unicode.ToUpper(first))
}

func joined[T ~string](items []T) string {
	texts := make([]string, len(items))
	for i, item := range items {
		texts[i] = string(item)
	}
	return strings.Join(texts, ", ")
}

func counted(count int, noun string) string {
	return fmt.Sprint(count, " ", noun, either(count == 1, "", "s"))
}

func duration(minutes int) string {
	switch {
	case minutes < 60:
		return fmt.Sprintf("%dm", minutes)
	case minutes%60 == 0:
		return fmt.Sprintf("%dh", minutes/60)
	}
	return fmt.Sprintf("%dh %dm", minutes/60, minutes%60)
}

// relative says how long ago a moment was, or how soon it is, which needs no time zone.
func relative(at, now time.Time) string {
	var span string
	switch gap := now.Sub(at).Abs(); {
	case gap < time.Minute:
		return either(at.After(now), "in a moment", "just now")
	case gap < time.Hour:
		span = fmt.Sprintf("%dm", gap/time.Minute)
	case gap < day:
		span = fmt.Sprintf("%dh", gap/time.Hour)
	case gap < 30*day:
		span = fmt.Sprintf("%dd", gap/day)
	default:
		return at.UTC().Format("2 Jan 2006")
	}
	return either(at.After(now), "in "+span, span+" ago")
}

// midnight returns the start of a date in UTC, or zero if it is not one.
func midnight(date core.Date) time.Time {
	at, _ := time.Parse(time.DateOnly, string(date))
	return at
}

func shortDate(date core.Date) string { return midnight(date).Format("2 Jan") }

// scaled writes a count with at most one decimal, in the largest unit that it fills.
func scaled(count int64, step float64, units ...string) string {
	amount, unit := float64(count), 0
	for ; amount >= step && unit < len(units)-1; unit++ {
		amount /= step
	}
	return strings.TrimSuffix(strconv.FormatFloat(amount, 'f', 1, 64), ".0") + units[unit]
}

func size(bytes int64) string   { return scaled(bytes, 1024, " B", " KiB", " MiB", " GiB") }
func tokens(count int64) string { return scaled(count, 1000, "", "k", "M", "B") }

// cost has no symbol, as the currency is whichever the org writes its prices in.
func cost(micros int64) string {
	return strconv.FormatFloat(float64(micros)/1e6, 'f', either(micros > 0 && micros < 10_000, 4, 2), 64)
}
