package interchange

import (
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"github.com/guildhall-hq/guildhall/core/tracker"
)

// field is what a column holds. Where the tracker reports faults in it, it has the tracker's name.
type field string

const (
	fieldTitle       field = "title"
	fieldKey         field = "key"
	fieldNumber      field = "number"
	fieldID          field = "id"
	fieldJiraID      field = "jira id"
	fieldDescription field = "description"
	fieldStatus      field = "status"
	fieldCategory    field = "category"
	fieldResolution  field = "resolution"
	fieldPriority    field = "priority"
	fieldLabels      field = "labels"
	fieldReporter    field = "reporter"
	fieldReporterTo  field = "reporter address"
	fieldAssignee    field = "assignee"
	fieldAssigneeTo  field = "assignee address"
	fieldCreated     field = "created_at"
	fieldUpdated     field = "updated_at"
	fieldDue         field = "due_date"
	fieldParent      field = "parent"
	fieldParentKey   field = "parent key"
	fieldEpic        field = "epic"
	fieldBlockers    field = "blockers"
	fieldComments    field = "comments"
	fieldTeam        field = "team"
	fieldStarted     field = "started"
	fieldCompleted   field = "completed"
	fieldCancelled   field = "cancelled"

	fieldUser    field = "user"
	fieldAddress field = "address"
	fieldProject field = "project"
	fieldDate    field = "date"
	fieldStart   field = "start"
	fieldMinutes field = "minutes"
)

// jiraKeys are the headers by which Jira's exports are known.
const jiraKeys = "issue key|work item key|clé de ticket|clé de demande|vorgangsschlüssel|clave de incidencia|clave de actividad"

// tasks are the headers that a timesheet has too.
const tasks = "task|tâche|aufgabe|tarea"

// headers gives each field's headers in English, French, German and Spanish. Where a
// file has several for one field, the first named here wins.
var headers = map[field]string{
	fieldTitle:       "title|summary|titre|résumé|titel|zusammenfassung|título|resumen|subject|sujet|betreff|asunto|task name|" + tasks + "|name|nom|nombre",
	fieldKey:         jiraKeys + "|key|clé|schlüssel|clave",
	fieldNumber:      "number|#|no|n°|nr|numéro|nummer|número",
	fieldID:          "id|ticket id|task id",
	fieldJiraID:      "issue id|work item id|id de ticket|id de demande|vorgangs-id|id de incidencia|id de actividad",
	fieldDescription: "description|descriptif|beschreibung|descripción|body|details|notes",
	fieldStatus:      "status|state|état|statut|estado",
	fieldCategory:    "status category|catégorie d'état|catégorie de statut|statuskategorie|categoría de estado",
	fieldResolution:  "resolution|lösung|resolución",
	fieldPriority:    "priority|priorité|priorität|prioridad",
	fieldLabels:      "labels|label|tags|étiquettes|stichwörter|stichworte|etiquetas",
	fieldReporter: "reporter|rapporteur|autor|berichterstatter|informador|creator|créateur|ersteller|creador|" +
		"author|created by|reported by",
	fieldReporterTo: "reporter email|creator email|author email",
	fieldAssignee: "assignee|assigned to|responsable|personne assignée|attribution|zugewiesene person|bearbeiter|" +
		"persona asignada|owner",
	fieldAssigneeTo: "assignee email",
	fieldCreated:    "created|created at|created on|date created|création|créé|date de création|erstellt|creada|creado|fecha de creación",
	fieldUpdated:    "updated|updated at|updated on|mise à jour|mis à jour|aktualisiert|actualizada|actualizado",
	fieldDue: "due date|due|due on|deadline|date d'échéance|échéance|fälligkeitsdatum|fällig|fecha de vencimiento|" +
		"vencimiento|fecha de entrega",
	fieldParent: "parent|parent id|parent issue|id du parent|übergeordnet|übergeordneter vorgang|übergeordnete id|" +
		"übergeordnetes element|principal|padre|id principal",
	fieldEpic:      "custom field (epic link)|epic link",
	fieldParentKey: "parent key|clé parent|übergeordneter schlüssel|clave principal",
	fieldBlockers: "blockers|blocked by|inward issue link (blocks)|lien du ticket entrant (blocks)|eingehende vorgangsverknüpfung (blocks)|" +
		"enlace de incidencia entrante (blocks)",
	fieldComments:  "comment|comments|commentaire|kommentar|kommentieren|comentario|comentarios|commentaires|kommentare|comentar",
	fieldTeam:      "team",
	fieldStarted:   "started",
	fieldCompleted: "completed",
	fieldCancelled: "canceled",

	fieldUser:    "user|member|utilisateur|membre|benutzer|mitglied|usuario|miembro",
	fieldAddress: "email|email address|adresse e-mail|courriel|e-mail-adresse|correo electrónico|correo",
	fieldProject: "project|projet|projekt|proyecto",
	fieldDate:    "start date|date de début|startdatum|fecha de inicio|date|datum|fecha",
	fieldStart:   "start time|heure de début|startzeit|hora de inicio",
	fieldMinutes: "duration|duration (h)|duration (decimal)|durée|durée (h)|durée (décimal)|dauer|dauer (h)|dauer (dezimal)|" +
		"duración|duración (h)|duración (decimal)",
}

var statuses = spellings(map[tracker.Status]string{
	tracker.StatusBacklog: "backlog|triage|icebox|idea|on hold|later",
	tracker.StatusTodo: "todo|to do|open|new|reopened|unstarted|not started|ready|selected for development|à faire|a faire|ouvert|" +
		"ouverte|nouveau|rouvert|zu erledigen|aufgaben|offen|neu|erneut geöffnet|tareas por hacer|por hacer|abierta|abierto|pendiente|reabierta",
	tracker.StatusInProgress: "in progress|inprogress|doing|started|in development|wip|en cours|in arbeit|in bearbeitung|wird ausgeführt|en curso|en progreso",
	tracker.StatusInReview: "in review|review|code review|peer review|under review|ready for review|in qa|qa|testing|in testing|en revue|revue|" +
		"revue de code|en révision|en cours de revue|in prüfung|in überprüfung|wird überprüft|überprüfung|en revisión|revisión|revisión de código",
	tracker.StatusDone: "done|closed|resolved|complete|completed|fixed|finished|terminé|terminé(e)|terminée|fini|fermé|fermée|résolu|résolue|fertig|erledigt|" +
		"geschlossen|finalizada|finalizado|listo|hecho|cerrada|cerrado|resuelta|resuelto",
	tracker.StatusCancelled: "cancelled|canceled|duplicate|won't do|won't fix|wontfix|not planned|rejected|declined|cannot reproduce|annulé|annulée|doublon|" +
		"ne sera pas fait|abgebrochen|abgelehnt|duplikat|wird nicht gemacht|cancelada|cancelado|duplicado|duplicada|no se hará",
})

var priorities = spellings(map[tracker.Priority]string{
	tracker.PriorityNone:   "none|no priority|aucune|keine|ninguna",
	tracker.PriorityLow:    "low|lowest|minor|trivial|p3|p4|basse|la plus basse|faible|mineure|niedrig|niedrigste|am niedrigsten|gering|baja|más baja|muy baja|menor",
	tracker.PriorityMedium: "medium|normal|p2|moyenne|moyen|normale|mittel|media",
	tracker.PriorityHigh:   "high|major|p1|haute|élevée|majeure|hoch|alta|mayor",
	tracker.PriorityUrgent: "urgent|highest|critical|blocker|p0|la plus haute|la plus élevée|urgente|critique|bloquante|höchste|am höchsten|dringend|kritisch|" +
		"más alta|muy alta|crítica|bloqueadora",
})

// spellings inverts a table of meanings.
func spellings[M comparable](table map[M]string) map[string]M {
	meanings := map[string]M{}
	for meaning, all := range table {
		for spelling := range strings.SplitSeq(all, "|") {
			meanings[plain(spelling)] = meaning
		}
	}
	return meanings
}

// particles differ between versions of one translation.
var particles = []string{"d", "de", "du", "del", "la", "l"}

// plain returns words without case, accents, punctuation, spaces or particles.
func plain(text string) string {
	const longest = 100
	if len(text) > longest {
		return text
	}
	words := strings.FieldsFunc(withoutAccents(text), func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) })
	if len(words) == 0 && strings.Contains(text, "#") {
		return "#"
	}
	if len(words) > 1 {
		words = slices.DeleteFunc(words, func(word string) bool { return slices.Contains(particles, word) })
	}
	return strings.Join(words, "")
}

// withoutAccents also puts text in lower case, and makes every kind of space a plain one.
func withoutAccents(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.Is(unicode.Mn, r) {
			return -1
		}
		return unicode.ToLower(r)
	}, norm.NFKD.String(text))
}
