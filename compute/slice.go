package compute

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"hulldb/compute/internal/meshcut"
	"hulldb/compute/internal/parametric"
	"hulldb/geom"
	"hulldb/store"
)

// SliceOptions say where to slice. Exactly one of Plane and Box is set.
type SliceOptions struct {
	Plane *geom.Plane
	// Thickness is that of the slab taken from a cloud, centred on the plane: its low
	// face is in and its high face out. By default it is the power of ten nearest a
	// thousandth of the cloud's size.
	Thickness float64
	// Box selects the points of a cloud inside it or on its faces.
	Box *geom.Box
	// MaxPoints, unless it is 0, thins a larger slice of a cloud evenly to between half as
	// many and that many.
	MaxPoints int
}

// A Slice is the points of a cloud, the cut of a mesh, a design or a surface, or where curves
// meet a plane.
type Slice struct {
	Ref  store.Ref
	Kind store.Kind
	// Points, with the columns of Schema, are set for a cloud, as is the Thickness
	// of its slab.
	Points    geom.Points
	Schema    geom.Schema
	Thickness float64
	// Total counts a cloud's points in the slice, those that MaxPoints left out included.
	Total int64
	// Polylines are set for a mesh, as it is stored, and for both sides of a design or a
	// surface. Of curves they are the stretches that lie in the plane.
	Polylines []geom.Polyline
	// Crossings are where curves otherwise meet the plane.
	Crossings []CurvePoint
	Chunks    ChunkUse
	Warnings  []string
}

// A CurvePoint is a point of a named curve.
type CurvePoint struct {
	Curve string     `json:"curve"`
	Point [3]float64 `json:"point"`
}

// ChunkUse says how much of a cloud a query had to read.
type ChunkUse struct {
	Read  int `json:"read"`
	Total int `json:"total"`
}

// Slice cuts a revision by a plane, or takes a box out of a cloud.
func (a *Archive) Slice(ctx context.Context, ref string, opts SliceOptions) (*Slice, error) {
	if err := opts.check(); err != nil {
		return nil, err
	}
	var slice *Slice
	err := a.view(ref, func(s *store.Snapshot, rev store.Revision) (err error) {
		slice = &Slice{Ref: rev.Ref, Kind: rev.Kind}
		if rev.Kind == store.KindCloud {
			err = slice.ofCloud(ctx, s, rev, opts)
		} else {
			err = slice.ofSurface(s, rev, opts)
		}
		if b := rev.Bounds; slice.Points.Len()+len(slice.Polylines)+len(slice.Crossings) == 0 {
			slice.Warnings = append(slice.Warnings, fmt.Sprintf("the slice is empty; %s spans x %.8g to %.8g, y %.8g to %.8g and z %.8g to %.8g",
				rev.Ref, b.Min.X, b.Max.X, b.Min.Y, b.Max.Y, b.Min.Z, b.Max.Z))
		}
		return err
	})
	return slice, err
}

func (o SliceOptions) check() error {
	switch {
	case (o.Plane == nil) == (o.Box == nil):
		return invalid("a slice needs either one plane (--x, --y, --z or --plane) or --box")
	case o.MaxPoints < 0:
		return invalid("--max-points: %d is negative", o.MaxPoints)
	case o.Box != nil && o.Thickness != 0:
		return invalid("--thickness goes with a plane, not with --box")
	case o.Box != nil && o.Box.IsEmpty():
		return invalid("--box: the first corner must have the least x, y and z, and the second the greatest")
	case o.Box != nil:
		return nil
	}
	// A normal made by geom.NewPlane is a unit to a few roundings.
	if length := r3.Norm(o.Plane.Normal); math.IsNaN(length) || math.Abs(length-1) > 1e-12 {
		return invalid("the plane's normal must have unit length; make it with geom.NewPlane")
	}
	return errors.Join(checkLengths("the plane", o.Plane.Offset), checkSize("--thickness", o.Thickness))
}

func (slice *Slice) ofCloud(ctx context.Context, s *store.Snapshot, rev store.Revision, opts SliceOptions) error {
	var region geom.Region
	if opts.Box != nil {
		region = *opts.Box
	} else {
		size := min(max(r3.Norm(rev.Bounds.Size()), shortest), longest)
		slice.Thickness = cmp.Or(opts.Thickness, math.Pow10(int(math.Round(math.Log10(size)))-3))
		slab := opts.Plane.Slab(slice.Thickness)
		size = math.Abs(opts.Plane.Offset) + slice.Thickness
		slab.Low, slab.High = decimalFace(slab.Low, size), decimalFace(slab.High, size)
		region = slab
	}
	cloud, err := s.Cloud(rev)
	if err != nil {
		return err
	}
	chunks := cloud.Chunks(region)
	slice.Schema, slice.Chunks = rev.Schema, ChunkUse{Read: len(chunks), Total: cloud.Total()}
	slice.Points.Columns = make([][]float64, len(rev.Schema.Columns))
	if opts.MaxPoints == 0 {
		err = readChunks(ctx, cloud, chunks, region, true, &slice.Points)
		slice.Total = int64(slice.Points.Len())
		return err
	}
	if slice.Total, err = readThinned(ctx, cloud, chunks, region, opts.MaxPoints, &slice.Points); slice.Total > int64(slice.Points.Len()) {
		slice.Warnings = append(slice.Warnings, fmt.Sprintf("the slice is thinned to %d of its %d points", slice.Points.Len(), slice.Total))
	}
	return err
}

// decimalFace returns the short decimal that a slab's face stands for, if it is one but for
// the rounding of numbers of the given size. So 1.1 + 0.1 and 1.3 − 0.1 are the same face.
func decimalFace(v, size float64) float64 {
	const figures, rounding = 11, 0x1p-51
	ruler := geom.Grid{Scale: math.Pow10(int(math.Ceil(math.Log10(size))) - figures)}.Ruler()
	if short := ruler.Value(ruler.Step(v)); math.Abs(short-v) <= rounding*size {
		return short
	}
	return v
}

// readChunks appends to dst the points of the chunks that lie in the region.
func readChunks(ctx context.Context, cloud *store.Cloud, chunks []store.Chunk, region geom.Region, withColumns bool, dst *geom.Points) error {
	for _, chunk := range chunks {
		// Trebling, where append would grow by quarters, spares most of the fresh memory.
		if n := dst.Len(); n >= chunk.Count && cap(dst.X)-n < chunk.Count {
			dst.X, dst.Y, dst.Z = slices.Grow(dst.X, 2*n), slices.Grow(dst.Y, 2*n), slices.Grow(dst.Z, 2*n)
		}
		if err := cmp.Or(ctx.Err(), cloud.Read(chunk, region, withColumns, dst)); err != nil {
			return err
		}
	}
	return nil
}

// readThinned is readChunks that keeps every second point, or fourth, and so on, as it must to
// stay within a limit. It returns how many there were.
func readThinned(ctx context.Context, cloud *store.Cloud, chunks []store.Chunk, region geom.Region, limit int, dst *geom.Points) (total int64, err error) {
	var batch geom.Points
	stride := int64(1)
	for i := range chunks {
		batch.Truncate(0)
		if err := readChunks(ctx, cloud, chunks[i:i+1], region, true, &batch); err != nil {
			return 0, err
		}
		keepEvery(&batch, stride, &total)
		for dst.Append(&batch); dst.Len() > limit; stride *= 2 {
			keepEvery(dst, 2, new(int64))
		}
	}
	return total, nil
}

// keepEvery counts the points on, and keeps those whose count is a multiple of the stride.
func keepEvery(points *geom.Points, stride int64, count *int64) {
	points.Filter(func(r3.Vec) bool {
		*count++
		return (*count-1)%stride == 0
	})
}

func (slice *Slice) ofSurface(s *store.Snapshot, rev store.Revision, opts SliceOptions) error {
	if opts.Box != nil {
		return invalid("--box selects points, and %s is %s. Cut it by a plane, or sample it first", rev.Ref, oneOf(rev.Kind))
	}
	if opts.Thickness != 0 {
		slice.Warnings = append(slice.Warnings, fmt.Sprintf("%s is cut exactly, so --thickness is not used", oneOf(rev.Kind)))
	}
	if rev.Kind == store.KindDesign {
		d, err := designOf(rev)
		if err == nil {
			slice.Polylines = parametric.Cut(d.surface, *opts.Plane)
		}
		return err
	}
	if rev.Kind == store.KindCurves {
		lines, err := s.Curves(rev)
		slice.Polylines, slice.Crossings = cutCurves(lines, *opts.Plane, rev.Bounds)
		return err
	}
	mesh, err := meshOf(s, rev)
	if err == nil {
		slice.Polylines = meshcut.Cut(mesh, *opts.Plane)
	}
	return err
}
