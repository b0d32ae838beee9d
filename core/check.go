package core

import (
	"fmt"
	"net/url"
	"slices"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"
)

// Email is an e-mail address. Stored ones are trimmed and in lower case.
type Email string

const (
	maxEmailLength = 254
	maxURLLength   = 2000
)

// Check validates input and gathers every problem, so that a caller learns of
// them all at once. Each method returns the value in its stored form.
// The zero value is ready to use.
type Check struct {
	err *ServiceError
}

// Err returns nil if all was well. Otherwise it lists the problems under the
// code of the first: [ErrInvalidContent] for text, else [ErrInvalidInput].
func (c *Check) Err() error {
	if c.err == nil {
		return nil
	}
	return c.err
}

// That records a problem with a field unless ok.
func (c *Check) That(ok bool, field, message string) {
	if !ok {
		c.fail(ErrInvalidInput, field, message)
	}
}

// Text checks prose of least to most characters. It is kept as it was typed,
// except that blank text is empty.
func (c *Check) Text(field, text string, least, most int) string {
	if strings.TrimFunc(text, isBlank) == "" {
		text = ""
	}
	switch length := utf8.RuneCountInString(text); {
	case !IsText(text):
		c.fail(ErrInvalidContent, field, "must be valid UTF-8 without NUL")
	case length == 0 && least > 0:
		c.fail(ErrInvalidContent, field, "must not be blank")
	case length < least:
		c.fail(ErrInvalidContent, field, fmt.Sprintf("must be at least %d characters", least))
	case length > most:
		c.fail(ErrInvalidContent, field, fmt.Sprintf("must be at most %d characters", most))
	}
	return text
}

// Line checks a name or a title: as [Check.Text], but trimmed and on one line.
func (c *Check) Line(field, text string, least, most int) string {
	text = c.Text(field, strings.TrimSpace(text), least, most)
	if IsText(text) && strings.ContainsFunc(text, func(r rune) bool { return unicode.IsControl(r) && r != '\t' }) {
		c.fail(ErrInvalidContent, field, "must be one line without control characters")
	}
	return text
}

// Email checks the form of an address, which says nothing of who owns it.
func (c *Check) Email(field string, address Email) Email {
	valid := IsText(string(address))
	address = Fold(address)
	local, domain, _ := strings.Cut(string(address), "@")
	valid = valid && local != "" && utf8.RuneCountInString(string(address)) <= maxEmailLength &&
		!slices.Contains(strings.Split(domain, "."), "") &&
		!strings.ContainsFunc(local+domain, func(r rune) bool {
			return isBlank(r) || unicode.IsControl(r) || strings.ContainsRune(`@<>(),;:"\`, r)
		})
	c.That(valid, field, "must be an e-mail address, such as name@example.com")
	return address
}

// URL checks the address of an outside service. Whether it may be reached is
// decided when it is dialled.
func (c *Check) URL(field, address string) string {
	address = strings.TrimSpace(address)
	u, err := url.Parse(address)
	c.That(err == nil && (u.Scheme == "http" || u.Scheme == "https") && u.Hostname() != "" && u.User == nil &&
		IsText(address) && len(address) <= maxURLLength && !strings.ContainsAny(address, "# "),
		field, "must be an http or https URL with no user name or fragment")
	return address
}

// Date checks a date, which may be empty.
func (c *Check) Date(field string, date Date) Date {
	date = Date(strings.TrimSpace(string(date)))
	if date != "" {
		day, err := time.Parse(time.DateOnly, string(date))
		c.That(err == nil && day.Year() > 0, field, "must be a real date, written YYYY-MM-DD")
	}
	return date
}

// Between checks a whole number, from least to most.
func (c *Check) Between(field string, number, least, most int) int {
	c.That(number >= least && number <= most, field, fmt.Sprintf("must be from %d to %d", least, most))
	return number
}

// AnyOf checks the enum values of a filter, and returns them sorted and each once.
func AnyOf[T ~string](c *Check, field string, values, allowed []T) []T {
	var checked []T
	for _, value := range values {
		if checked = append(checked, OneOf(c, field, value, allowed)); c.err != nil {
			return nil
		}
	}
	slices.Sort(checked)
	return slices.Compact(checked)
}

// OneOf checks an enum value, in any letter case and with stray spaces.
func OneOf[T ~string](c *Check, field string, value T, allowed []T) T {
	value = Fold(value)
	if !slices.Contains(allowed, value) {
		names := make([]string, len(allowed))
		for i, name := range allowed {
			names[i] = string(name)
		}
		c.fail(ErrInvalidInput, field, "must be one of "+strings.Join(names, ", "))
	}
	return value
}

func (c *Check) fail(kind *ServiceError, field, message string) {
	if c.err == nil {
		c.err = kind
	}
	c.err = c.err.WithField(field, message)
}

// Fold returns text trimmed and in lower case, the form in which names are compared.
func Fold[T ~string](text T) T { return T(strings.ToLower(strings.TrimSpace(string(text)))) }

// IsText reports whether s is valid UTF-8 without NUL, which both databases store alike.
func IsText(s string) bool { return utf8.ValidString(s) && !strings.Contains(s, "\x00") }

// isBlank includes the zero-width space and byte-order mark that pasting leaves behind.
func isBlank(r rune) bool { return unicode.IsSpace(r) || r == '\u200b' || r == '\ufeff' }
