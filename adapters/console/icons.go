package console

// drawing is an icon on a grid of 16: a path to stroke, and one to fill.
type drawing struct{ outline, solid string }

const (
	ring     = "M8 2a6 6 0 1 0 0 12A6 6 0 0 0 8 2z"
	bars     = "M3 10v3M8 7v6M13 3v10"
	lowBar   = "M1.5 9h3v5h-3z"
	midBar   = "M6.5 6h3v8h-3z"
	crossed  = ring + "M6 6l4 4M10 6l-4 4"
	ticked   = ring + "M5.5 8.2l1.8 1.8 3.2-3.7"
	halfFull = "M8 4.5a3.5 3.5 0 0 1 0 7z"
)

// icons holds those of statuses and priorities under their own names.
var icons = map[string]drawing{
	"backlog": {outline: ring}, "todo": {outline: ring}, "queued": {outline: ring}, "pending": {outline: ring},
	"in_progress": {ring, halfFull}, "running": {ring, halfFull},
	"in_review": {ring, "M8 4.5A3.5 3.5 0 1 1 4.5 8H8z"},
	"done":      {outline: ticked}, "succeeded": {outline: ticked},
	"cancelled": {outline: crossed}, "failed": {outline: crossed},
	"stopped": {ring, "M6 6h4v4H6z"},

	"none":   {outline: "M2.5 8h1.5M7.25 8h1.5M12 8h1.5"},
	"low":    {bars, lowBar},
	"medium": {bars, lowBar + midBar},
	"high":   {bars, lowBar + midBar + "M11.5 2h3v12h-3z"},
	"urgent": {outline: "M4 2h8a2 2 0 0 1 2 2v8a2 2 0 0 1-2 2H4a2 2 0 0 1-2-2V4a2 2 0 0 1 2-2zM8 5v3.5M8 11v.1"},

	"hall":    {outline: "M2 14V7l6-5 6 5v7zM6 14v-3a2 2 0 0 1 4 0v3"},
	"agent":   {outline: "M4 5h8a1.5 1.5 0 0 1 1.5 1.5v5A1.5 1.5 0 0 1 12 13H4a1.5 1.5 0 0 1-1.5-1.5v-5A1.5 1.5 0 0 1 4 5zM8 5V2.5M6 8.5v1M10 8.5v1"},
	"project": {outline: "M2.5 2.5h4v11h-4zM9.5 2.5h4v7h-4z"},
	"list":    {outline: "M2.5 4h11M2.5 8h11M2.5 12h7"},
	"time":    {outline: ring + "M8 5v3l2 1.5"},
	"run":     {outline: "M4.5 3l8 5-8 5z"},
	"forum":   {outline: "M2.5 3h11v8H7l-3 2.5V11H2.5z"},
	"usage":   {outline: "M2.5 2.5v11h11M5.5 10l2.5-3 2 1.5 3-4"},
	"people":  {outline: "M8 2.5a2.5 2.5 0 1 0 0 5 2.5 2.5 0 0 0 0-5zM3 13.5c.5-4.5 9.5-4.5 10 0"},
	"key":     {outline: "M5 8a2.75 2.75 0 1 0 0 5.5A2.75 2.75 0 0 0 5 8zM7 8.7l6-6M11 4.7l2 2"},
	"app":     {outline: "M2.5 2.5h4v4h-4zM9.5 2.5h4v4h-4zM2.5 9.5h4v4h-4zM11.5 9.5v4M9.5 11.5h4"},
	"tool":    {outline: "M6 2v3M10 2v3M4 5h8v2.5a4 4 0 0 1-8 0zM8 11.5V14"},
	"model":   {outline: "M8 2l5.5 3v6L8 14l-5.5-3V5zM2.5 5L8 8l5.5-3M8 8v6"},
	"setting": {outline: "M2.5 5h11M2.5 11h11M6 3v4M10.5 9v4"},
	"webhook": {outline: "M13.5 2.5l-11 4.5 4.5 2 2 4.5zM7 9l6.5-6.5"},
	"record":  {outline: "M4 2h8v12H4zM6.5 5.5h3M6.5 8.5h3"},
	"claim":   {outline: "M3.5 7.5h9v6h-9zM5.5 7.5V5a2.5 2.5 0 0 1 5 0v2.5"},
	"reward":  {outline: "M8 2l1.8 3.9 4.2.500-3.1 2.9.800 4.2L8 11.4l-3.7 2.1.800-4.2L2 6.4l4.2-.5z"},
	"up":      {outline: "M3.5 10.5L8 5.5l4.5 5"},
	"down":    {outline: "M3.5 5.5l4.5 5 4.5-5"},
}
