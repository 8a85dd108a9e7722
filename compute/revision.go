package compute

import (
	"time"
	"unicode/utf8"

	"hulldb/geom"
	"hulldb/store"
)

// Sides says how much of a hull an item holds.
type Sides string

// The choices of Sides. The zero value leaves it to be inferred from the geometry.
const (
	// Half is one side of a hull that is symmetric about y = 0.
	Half Sides = "half"
	// Whole is the entire hull, wherever it lies.
	Whole Sides = "whole"
)

func (s Sides) check() error {
	if s != "" && s != Half && s != Whole {
		return invalid("sides must be %q or %q, not %q", Half, Whole, s)
	}
	return nil
}

// oneOf names an item of a kind in a sentence.
func oneOf(kind store.Kind) string {
	if kind == store.KindCurves {
		return "a set of curves"
	}
	return "a " + string(kind)
}

// A Revision describes one immutable state of an item, and where it came from.
type Revision struct {
	Ref  store.Ref  `json:"ref"`
	Kind store.Kind `json:"kind"`
	// Points is the size of a cloud, and Triangles and Vertices that of a mesh. Curves
	// count as Points those through which they were drawn.
	Points    int64 `json:"points,omitempty"`
	Triangles int64 `json:"triangles,omitempty"`
	Vertices  int64 `json:"vertices,omitempty"`
	// Curves counts named lines, and ControlPoints those of all their spans, or of a
	// surface's Patches.
	Curves        int64 `json:"curves,omitempty"`
	Patches       int64 `json:"patches,omitempty"`
	ControlPoints int64 `json:"control_points,omitempty"`
	// Skipped counts what the import left out: rows, points or triangles.
	Skipped int64    `json:"skipped"`
	Bounds  geom.Box `json:"bounds"`
	// Columns names the values that each point has beside x, y and z.
	Columns []string `json:"columns,omitempty"`
	// Sides is set if it was declared.
	Sides Sides `json:"sides,omitempty"`
	// Draft is a design's own draft, that to which a cloud was sampled, or that of the hull from
	// which curves or a surface were made.
	Draft *float64 `json:"draft,omitempty"`
	// Model and Parameters define a design.
	Model      string             `json:"model,omitempty"`
	Parameters map[string]float64 `json:"parameters,omitempty"`

	Label
	Created time.Time `json:"created"`
	// Operation is what made the revision, such as import, append, design, transform or fit.
	Operation string `json:"operation"`
	// Simulated marks a simulated scan, and whatever was made from one.
	Simulated bool `json:"simulated,omitempty"`
	// Sources lists the files that the geometry was read from, through all appends.
	Sources []Source `json:"sources,omitempty"`
	// Parents and Settings are the revisions and options that it was derived from.
	Parents  []store.Ref       `json:"parents,omitempty"`
	Settings map[string]string `json:"settings,omitempty"`
}

// A Label is what the user says of a new revision.
type Label struct {
	// Date is the day of the survey, as YYYY-MM-DD.
	Date string `json:"date,omitempty"`
	Note string `json:"note,omitempty"`
}

// maxNote is the most bytes in a note.
const maxNote = 1 << 16

func (l Label) check() error {
	if _, err := time.Parse(time.DateOnly, l.Date); l.Date != "" && err != nil {
		return invalid("--date: %q is not a date. Write it as YYYY-MM-DD", l.Date)
	}
	return checkNote(l.Note)
}

func checkNote(note string) error {
	if len(note) > maxNote || !utf8.ValidString(note) {
		return invalid("--note: a note must be UTF-8 text of at most %d bytes", maxNote)
	}
	return nil
}

// A Source is a file that was imported.
type Source struct {
	Name string `json:"name"`
	// SHA256 is the digest of the file as it was given, compressed or not.
	SHA256 string `json:"sha256"`
	Format string `json:"format"`
	Bytes  int64  `json:"bytes"`
}

// An Added is a revision that has just been made.
type Added struct {
	Revision
	Warnings []string `json:"-"`
}

func added(rev store.Revision, warnings []string) *Added {
	return &Added{Revision: describe(rev), Warnings: warnings}
}

func describe(rev store.Revision) Revision {
	r := Revision{
		Ref: rev.Ref, Kind: rev.Kind, Triangles: rev.Triangles, Skipped: rev.Skipped, Bounds: rev.Bounds,
		Sides: Sides(rev.Sides), Draft: rev.Draft, Model: rev.Model, Parameters: rev.Parameters,
		Label: Label{Date: rev.Date, Note: rev.Note}, Created: rev.Created, Operation: rev.Operation, Simulated: rev.Simulated,
		Parents: rev.Parents, Settings: rev.Settings, Curves: rev.Curves, Patches: rev.Patches, ControlPoints: rev.ControlPoints,
	}
	if rev.Kind == store.KindMesh {
		r.Vertices = rev.Points
	} else {
		r.Points = rev.Points
	}
	for _, c := range rev.Schema.Columns {
		r.Columns = append(r.Columns, c.Name)
	}
	for _, s := range rev.Sources {
		r.Sources = append(r.Sources, Source{Name: s.Name, SHA256: s.SHA256, Format: s.Format, Bytes: s.Bytes})
	}
	return r
}

func describeAll(revs []store.Revision) []Revision {
	all := make([]Revision, len(revs))
	for i, rev := range revs {
		all[i] = describe(rev)
	}
	return all
}
