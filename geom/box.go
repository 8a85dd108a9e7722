package geom

import (
	"encoding/json"
	"math"

	"gonum.org/v1/gonum/spatial/r3"
)

// A Region is a part of space that a query selects.
type Region interface {
	// Contains reports whether p lies in the region.
	Contains(p r3.Vec) bool
	// Touches reports whether b may hold a point of the region. It is never
	// false for a box that does.
	Touches(b Box) bool
}

// A Box is an axis-aligned box. It is closed: all six faces are inside. Faces
// may lie at infinity.
type Box struct {
	Min, Max r3.Vec
}

// EmptyBox returns the box that holds no point, from which Extend and Union grow.
func EmptyBox() Box {
	inf := math.Inf(1)
	return Box{Min: r3.Vec{X: inf, Y: inf, Z: inf}, Max: r3.Vec{X: -inf, Y: -inf, Z: -inf}}
}

// Everywhere returns the box that holds every finite point.
func Everywhere() Box {
	e := EmptyBox()
	return Box{Min: e.Max, Max: e.Min}
}

// BoundsOf returns the least box that holds the points.
func BoundsOf(points []r3.Vec) Box {
	b := EmptyBox()
	for _, p := range points {
		b = b.Extend(p)
	}
	return b
}

// IsEmpty reports whether b holds no point. A box with a NaN face is empty.
func (b Box) IsEmpty() bool {
	return !b.Contains(b.Min)
}

// Size returns the lengths of the box's edges.
func (b Box) Size() r3.Vec {
	return r3.Sub(b.Max, b.Min)
}

// Centre returns the middle of a box that is not empty.
func (b Box) Centre() r3.Vec {
	return r3.Add(r3.Scale(0.5, b.Min), r3.Scale(0.5, b.Max))
}

// Extend returns the least box that holds b and p.
func (b Box) Extend(p r3.Vec) Box {
	return b.Union(Box{Min: p, Max: p})
}

// Union returns the least box that holds b and c.
func (b Box) Union(c Box) Box {
	return Box{
		Min: r3.Vec{X: min(b.Min.X, c.Min.X), Y: min(b.Min.Y, c.Min.Y), Z: min(b.Min.Z, c.Min.Z)},
		Max: r3.Vec{X: max(b.Max.X, c.Max.X), Y: max(b.Max.Y, c.Max.Y), Z: max(b.Max.Z, c.Max.Z)},
	}
}

// Contains reports whether p lies in b or on one of its faces.
func (b Box) Contains(p r3.Vec) bool {
	return b.Touches(Box{Min: p, Max: p})
}

// Touches reports whether b and c share a point.
func (b Box) Touches(c Box) bool {
	return b.Min.X <= c.Max.X && c.Min.X <= b.Max.X &&
		b.Min.Y <= c.Max.Y && c.Min.Y <= b.Max.Y &&
		b.Min.Z <= c.Max.Z && c.Min.Z <= b.Max.Z
}

type boxJSON struct {
	Min [3]float64 `json:"min"`
	Max [3]float64 `json:"max"`
}

// MarshalJSON writes {"min": [x, y, z], "max": [x, y, z]}, or null for an empty box.
func (b Box) MarshalJSON() ([]byte, error) {
	if b.IsEmpty() {
		return []byte("null"), nil
	}
	return json.Marshal(boxJSON{Min: Array(b.Min), Max: Array(b.Max)})
}

// UnmarshalJSON reads what MarshalJSON writes.
func (b *Box) UnmarshalJSON(data []byte) error {
	var j *boxJSON
	if err := json.Unmarshal(data, &j); err != nil {
		return err
	}
	*b = EmptyBox()
	if j != nil {
		*b = Box{Min: Vec(j.Min), Max: Vec(j.Max)}
	}
	return nil
}
