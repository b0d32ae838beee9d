package tracker

import "slices"

// orderByLinks puts the tickets oldest first, but each after its parent.
// It fails with [ErrDependencyCycle] if parents, or blockers, form a cycle.
func (p *importPlan) orderByLinks(byAge []*plannedTicket) error {
	planned, parents, blockers := map[TicketID]*plannedTicket{}, map[TicketID][]TicketID{}, map[TicketID][]TicketID{}
	for _, held := range p.held.Tickets {
		if held.ParentID != "" {
			parents[held.ID] = []TicketID{held.ParentID}
		}
	}
	var ids []TicketID
	for _, t := range byAge {
		ids, planned[t.id] = append(ids, t.id), t
		if t.held == nil || t.revised {
			delete(parents, t.id)
			if t.parent != "" {
				parents[t.id] = []TicketID{t.parent}
			}
		}
		if t.held == nil && len(t.blockers) > 0 {
			blockers[t.id] = t.blockers
		}
	}
	ids, cycle := dependenciesFirst(ids, parents)
	column := "parent"
	if cycle == nil && len(blockers) > 0 {
		_, cycle = dependenciesFirst(ids, blockers)
		column = "blockers"
	}
	if at := slices.IndexFunc(cycle, func(id TicketID) bool { return planned[id] != nil }); at >= 0 {
		t := planned[cycle[at]]
		return ErrDependencyCycle.WithMessage("the file's links form a cycle, and nothing was stored").
			WithField(place(t.record.Line, p.column(column)), "leads back to "+t.name())
	}
	p.tickets = p.tickets[:0]
	for _, id := range ids {
		if t, inFile := planned[id]; inFile {
			p.tickets = append(p.tickets, t)
		}
	}
	return nil
}

// dependenciesFirst returns the tickets, and all that they link to, each after those.
// If links form a cycle, it returns that instead.
func dependenciesFirst(ids []TicketID, links map[TicketID][]TicketID) (ordered, cycle []TicketID) {
	type step struct {
		id   TicketID
		left []TicketID
	}
	finished := make(map[TicketID]bool, len(ids))
	for path := []step{{left: ids}}; len(path) > 1 || len(path[0].left) > 0; {
		last := &path[len(path)-1]
		if len(last.left) == 0 {
			ordered, finished[last.id], path = append(ordered, last.id), true, path[:len(path)-1]
			continue
		}
		next := last.left[0]
		last.left = last.left[1:]
		switch done, entered := finished[next]; {
		case !entered:
			finished[next], path = false, append(path, step{id: next, left: links[next]})
		case !done:
			for _, s := range path[slices.IndexFunc(path, func(s step) bool { return s.id == next }):] {
				cycle = append(cycle, s.id)
			}
			return nil, cycle
		}
	}
	return ordered, nil
}
