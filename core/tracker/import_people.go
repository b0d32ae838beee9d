package tracker

import (
	"cmp"

	"github.com/guildhall-hq/guildhall/core"
)

const maxPersonLength = 300

// identify returns what tells a file's people apart.
func identify(p Person) string { return core.Fold(cmp.Or(string(p.Email), p.Name)) }

// matched is who a file's person turns out to be.
type matched struct {
	id   core.UserID
	kind core.ActorKind
	name string
	// outsider is the name again, if they are no member.
	outsider string
}

// people matches a file's people with members.
type people struct {
	members   map[string]matched
	importer  matched
	outsiders *tally
}

func newPeople(actor core.ActorContext, roster map[core.UserID]Person, format FileFormat) people {
	name, kind := actor.Member()
	p := people{
		members:   map[string]matched{},
		importer:  matched{id: actor.UserID, kind: kind, name: name},
		outsiders: &tally{what: "no member has the e-mail address of these people, whose names are kept"},
	}
	for id, member := range roster {
		// An agent has no address. Its name is unique, but only our own files mean it.
		if member.Email != "" || (member.Kind == core.ActorAgent && format == FormatGuildhall) {
			p.members[identify(member)] = matched{id: id, kind: member.Kind, name: member.Name}
		}
	}
	return p
}

// find returns nobody for a blank. An outsider gets an ID that is no member's and is
// the same in every import, so that what they did adds up, as a former member's does.
func (p people) find(person Person) matched {
	identity := identify(person)
	if member, known := p.members[identity]; known || identity == "" {
		return member
	}
	return matched{id: core.UserID("00" + fingerprint(identity)), kind: core.ActorPerson, name: person.String(), outsider: person.String()}
}

// author is find for a role that someone must have: a blank means the importer.
func (p people) author(person Person) matched { return cmp.Or(p.find(person), p.importer) }

// check vets a person's name, and notes them if they are an outsider.
func (p people) check(check *core.Check, field string, person Person) {
	check.Line(field, person.String(), 0, maxPersonLength)
	if outsider := p.find(person).outsider; outsider != "" && person.Email != "" && person.Name != "" {
		p.outsiders.add(outsider + " <" + string(person.Email) + ">")
	} else if outsider != "" {
		p.outsiders.add(outsider)
	}
}
