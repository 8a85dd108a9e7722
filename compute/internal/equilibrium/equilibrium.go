// Package equilibrium finds the waterplane at which a hull floats.
package equilibrium

import (
	"errors"
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"hulldb/compute/internal/immersion"
	"hulldb/geom"
)

// ErrSinks reports a volume greater than that of the whole hull.
var ErrSinks = errors.New("the whole body displaces less")

// ErrNoTrim reports that no trim brings the centre of buoyancy under that of gravity.
var ErrNoTrim = errors.New("no trim balances her")

// A Hull is a body that can be immersed.
type Hull struct {
	Bounds  geom.Box
	Immerse func(water geom.Plane) (immersion.Immersion, error)
	// Precision is the share of the volume to which Immerse is repeatable.
	Precision float64
}

// Normal returns the water's upward normal in the ship's frame. Trim is the slope of the
// waterline in the centreplane, positive by the stern, and heel that across the stations,
// positive to starboard; both in degrees.
func Normal(trim, heel float64) r3.Vec {
	sin, cos := math.Sincos(heel * math.Pi / 180)
	if math.Abs(heel) == 90 {
		cos = 0
	}
	return r3.Unit(r3.Vec{X: math.Tan(trim*math.Pi/180)*cos + 0, Y: sin + 0, Z: cos})
}

// Tilted returns the normal for a hull whose x axis is trim degrees off level, at any heel.
// It is Normal when she is upright, and unlike it is of use on her beam ends.
func Tilted(trim, heel float64) r3.Vec {
	sin, cos := math.Sincos(trim * math.Pi / 180)
	return r3.Add(r3.Scale(cos, Normal(0, heel)), r3.Vec{X: sin})
}

// A Floating is a hull in equilibrium.
type Floating struct {
	Water geom.Plane
	Under immersion.Immersion
	// Flooded says that the water came over a rim, into a hollow, before she floated.
	Flooded bool
}

const maxSteps = 200

// AtVolume returns the lowest plane with the given normal under which the hull has a volume.
//
// It is Newton's method from below, since the volume grows with the offset by the
// waterplane's area, kept inside a bracket that is halved whenever a step would leave it.
// Steps are short, so as to notice the fall in volume where a hollow floods.
func (h Hull) AtVolume(normal r3.Vec, volume float64) (f Floating, err error) {
	centre, size := h.Bounds.Centre(), h.Bounds.Size()
	reach := (math.Abs(normal.X)*size.X + math.Abs(normal.Y)*size.Y + math.Abs(normal.Z)*size.Z) / 2
	// A cloud's bounds may fall a little short of the hull that is fitted to it.
	low, top := r3.Dot(normal, centre)-1.1*reach, r3.Dot(normal, centre)+1.1*reach
	high, lowVolume, longest, floodsAtHigh := top, 0.0, reach/4, false
	f.Water = geom.Plane{Normal: normal, Offset: low + longest}
	for range maxSteps {
		if f.Under, err = h.Immerse(f.Water); err != nil {
			return f, err
		}
		switch v := f.Under.Volume; {
		case v < (1-fall)*lowVolume:
			high, floodsAtHigh = f.Water.Offset, true
		case math.Abs(v-volume) <= h.Precision*volume:
			return f, nil
		case v < volume:
			low, lowVolume = f.Water.Offset, v
		default:
			high, floodsAtHigh = f.Water.Offset, false
		}
		if high-low <= h.Precision*reach {
			if !floodsAtHigh {
				break
			}
			low, high, lowVolume, floodsAtHigh, f.Flooded = high, top, 0, false, true
		}
		if f.Water.Offset += min((volume-f.Under.Volume)/f.Under.Waterplane.Area, longest); f.Water.Offset <= low || f.Water.Offset >= high {
			f.Water.Offset = min((low+high)/2, low+longest)
		}
	}
	if high == top {
		return f, ErrSinks
	}
	return f, nil
}

// fall is the share by which the volume must drop, as the water rises, to be flooding and
// not the noise of a cloud.
const fall = 1e-3

// AtBalance is AtVolume at a given heel, with the trim that brings the centre of buoyancy
// into the transverse, vertical plane through a centre of gravity. Each step turns the
// plane by the lever over BMl.
func (h Hull) AtBalance(normal r3.Vec, volume float64, gravity r3.Vec) (Floating, error) {
	const farthestStep = 0.1 // radians
	for range maxSteps {
		f, err := h.AtVolume(normal, volume)
		along, arm := r3.Unit(r3.Sub(r3.Vec{X: 1}, r3.Scale(normal.X, normal))), r3.Sub(f.Under.Centre, gravity)
		lever := r3.Dot(arm, along)
		if err != nil || math.Abs(lever) <= 10*h.Precision*h.Bounds.Size().X {
			return f, err
		}
		stiffness := f.Under.Waterplane.Longitudinal/volume + r3.Dot(arm, normal)
		turn := min(max(lever/stiffness, -farthestStep), farthestStep)
		if normal = r3.Unit(r3.Add(normal, r3.Scale(turn, along))); stiffness <= 0 || math.Abs(normal.X) > math.Sqrt2/2 {
			break
		}
	}
	return Floating{}, ErrNoTrim
}
