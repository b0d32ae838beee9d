package console

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/guildhall-hq/guildhall/core"
)

// action is something that a page offers. It is drawn only if it is allowed.
type action struct {
	label, path string
	allowed     bool
	// submit names the button of a dialog, where that differs from what opens it.
	submit, style, warning string
}

func (r *request) action(op core.Operation, label, path string) action {
	return action{label: label, path: path, allowed: r.may(op)}
}

func publicAction(label, path string) action {
	return action{label: label, path: path, allowed: true, style: "primary"}
}

func (a action) when(condition bool) action  { a.allowed = a.allowed && condition; return a }
func (a action) primary() action             { a.style = "primary"; return a }
func (a action) quiet() action               { a.style = "quiet"; return a }
func (a action) saying(submit string) action { a.submit = submit; return a }
func (a action) warn(warning string) action  { a.warning = warning; return a }

// owns reports whether the visitor is the owner, or an admin of the module.
func (r *request) owns(owner core.UserID, adminScope core.Scope) bool {
	return r.Actor.RequireOwnerOrAdmin(owner, adminScope) == nil
}

type fieldKind string

// The kinds of field. All but the first three are types of HTML's input.
const (
	kindArea     fieldKind = "area"
	kindSelect   fieldKind = "select"
	kindBoxes    fieldKind = "boxes"
	kindText     fieldKind = "text"
	kindEmail    fieldKind = "email"
	kindPassword fieldKind = "password"
	kindDate     fieldKind = "date"
	kindNumber   fieldKind = "number"
	kindFile     fieldKind = "file"
	kindCheckbox fieldKind = "checkbox"
	kindHidden   fieldKind = "hidden"
	kindSearch   fieldKind = "search"
)

// field is one control of a form. Its name is the API's, which is how a service's complaint finds it.
type field struct {
	kind                            fieldKind
	name, label, hint, autocomplete string
	values                          []string
	options                         []option
	required, narrow                bool
	id, problem                     string
}

type option struct{ value, label string }

func input(kind fieldKind, name, label string) field {
	return field{kind: kind, name: name, label: label}
}
func line(name, label string) field       { return input(kindText, name, label) }
func area(name, label string) field       { return input(kindArea, name, label) }
func prose(name, label string) field      { return area(name, label).help("Markdown works here.") }
func hidden(name string, value any) field { return input(kindHidden, name, "").is(value) }

func tick(name, label string, on bool) field {
	return input(kindCheckbox, name, label).is(either(on, "on", ""))
}

func password(name, label, autocomplete string) field {
	return field{kind: kindPassword, name: name, label: label, autocomplete: autocomplete}
}

func choice(name, label string, options []option) field {
	return field{kind: kindSelect, name: name, label: label, options: options}
}

func boxes(name, label string, options []option) field {
	return field{kind: kindBoxes, name: name, label: label, options: options}
}

func (f field) is(value any) field     { f.values = []string{fmt.Sprint(value)}; return f }
func (f field) help(hint string) field { f.hint = hint; return f }
func (f field) needed() field          { f.required = true; return f }
func (f field) half() field            { f.narrow = true; return f }

// or puts first the option of choosing nothing.
func (f field) or(nothing string) field {
	f.options = append([]option{{label: nothing}}, f.options...)
	return f
}

func (f field) value() string { return strings.Join(f.values, "") }

func optionsOf[T any](items []T, describe func(T) option) (options []option) {
	for _, item := range items {
		options = append(options, describe(item))
	}
	return options
}

func named[T ~string](items []T) []option {
	return optionsOf(items, func(item T) option { return option{string(item), words(item)} })
}

// refusal is why the posted form was not carried out.
type refusal struct {
	*core.ServiceError
	// explained is set once a form has shown it.
	explained bool
}

func (r *request) refused(a action) bool {
	address, _, _ := strings.Cut(a.path, "?")
	return r.refusal != nil && address == r.HTTP.URL.EscapedPath()
}

// filled gives each field an ID and, if the form was refused, what was typed and what is
// wrong with it. A version is not kept, so that sending the form again overrules a conflict.
func (r *request) filled(a action, fields []field) (filled []field, complaint string) {
	refused := r.refused(a)
	var unplaced []core.FieldProblem
	if refused {
		r.refusal.explained, unplaced = true, slices.Clone(r.refusal.Fields)
	}
	for _, f := range fields {
		r.fields++
		f.id = fmt.Sprint("field-", r.fields)
		if refused && f.name != "version" && f.kind != kindPassword {
			f.values = r.posted[f.name]
		}
		unplaced = slices.DeleteFunc(unplaced, func(p core.FieldProblem) bool {
			name, _, _ := strings.Cut(strings.ReplaceAll(p.Field, "[", "."), ".")
			mine := name == f.name && f.kind != kindHidden
			if mine {
				f.problem = cmp.Or(f.problem, sentence(p.Message))
			}
			return mine
		})
		filled = append(filled, f)
	}
	if refused && (len(unplaced) > 0 || len(r.refusal.Fields) == 0) {
		complaint = explain(r.refusal.ServiceError, unplaced)
	}
	return filled, complaint
}

func explain(failure *core.ServiceError, problems []core.FieldProblem) string {
	if failure.Code == core.ErrVersionConflict.Code {
		return "Someone changed this while you were editing, and the page now shows their version. What you typed is kept here: save again to replace theirs."
	}
	text := sentence(failure.Message)
	for _, problem := range problems {
		text += " " + sentence(words(problem.Field)+" "+problem.Message)
	}
	return text
}

// unsaved returns the writing in a refused form that the page can no longer show.
func (r *request) unsaved() string {
	var texts []string
	for _, name := range slices.Sorted(maps.Keys(r.posted)) {
		if slices.Contains([]string{"title", "description", "body", "content", "reason"}, name) && r.text(name) != "" {
			texts = append(texts, r.text(name))
		}
	}
	return strings.Join(texts, "\n\n")
}
