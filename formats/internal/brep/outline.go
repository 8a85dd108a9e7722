package brep

import (
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"hulldb/geom"
)

// An outline finds the loops of a face from its edges in space, whatever their order.
//
// The edges are drawn in the domain and cut at its seams. Those that lie along its border,
// or that come twice as a seam does, are set aside. The rest divide the domain into two
// regions, of which one is the face. The border of the domain passes from one region to
// the other at each loose end, so it closes the loops, round poles and along seams alike.
type outline struct {
	*sheet
	face   Face
	pieces []geom.Curve
	// covered holds the stretches of the border along which edges lie.
	covered [][2]float64
	// within holds a place on each edge that has the face on both sides.
	within []uv
	// gap is the furthest that an edge lies from the surface.
	gap float64
}

func (o *outline) draw() error {
	curves, err := o.inSpace()
	if err != nil {
		return err
	}
	uses := map[[2]r3.Vec]int{}
	for _, c := range curves {
		uses[o.identity(c)]++
	}
	trace := o.trace
	if o.face.Surface.flat {
		trace = o.flatten
	}
	for _, c := range curves {
		times := uses[o.identity(c)]
		if delete(uses, o.identity(c)); times == 0 || size(c.Control) <= traceTolerance*o.size || o.refusal != nil {
			continue
		}
		traced, gap := trace(c)
		o.gap = max(o.gap, gap)
		for _, piece := range traced {
			if err := o.add(piece, gap, times%2 == 0); err != nil {
				return err
			}
		}
	}
	return o.refusal
}

// inSpace returns the edges, with those that are given only in parameters lifted.
func (o *outline) inSpace() (curves []geom.Curve, err error) {
	overhangs := false
	for _, e := range slices.Concat(o.face.Bounds...) {
		if curves = append(curves, e.Space...); len(e.Space) > 0 {
			continue
		}
		for _, c := range e.Parameters {
			overhangs = overhangs || o.overhangs(c)
			lifted, err := o.lift(c)
			if err != nil {
				return nil, err
			}
			curves = append(curves, lifted)
		}
	}
	if overhangs {
		o.report.Count("faces whose trimming curves leave their surface, and are cut off at its border", 1, o.face.Line)
	}
	return curves, nil
}

// identity is the same for a curve and its reverse.
func (o *outline) identity(c geom.Curve) [2]r3.Vec {
	round := func(p r3.Vec) r3.Vec {
		p = r3.Scale(1/(traceTolerance*o.size), p)
		return r3.Vec{X: math.Round(p.X), Y: math.Round(p.Y), Z: math.Round(p.Z)}
	}
	return [2]r3.Vec{round(middle(c)), round(r3.Add(Ends(c)))}
}

func (o *outline) add(piece geom.Curve, gap float64, isDoubled bool) error {
	const widest = 100 * coincident
	if err := piece.Validate(); err != nil {
		return err
	}
	near := min(max(2*gap, coincident*o.size), widest*o.size)
	parts, err := o.cutAtSeams(piece, near)
	for _, part := range parts {
		stretch, isOnBorder := o.alongBorder(part, near)
		if isOnBorder {
			o.covered = append(o.covered, stretch)
		}
		if isDoubled {
			o.within = append(o.within, uvOf(middle(part)))
		} else if !isOnBorder {
			o.pieces = append(o.pieces, part)
		}
	}
	return err
}

// cutAtSeams returns the parts of a piece between seams, each moved into the domain.
func (o *outline) cutAtSeams(piece geom.Curve, near float64) (parts []geom.Curve, err error) {
	const mostTurns = 1000
	from, to := piece.Domain()
	cuts, box := []float64{from, to}, geom.BoundsOf(piece.Control)
	for k, normal := range []r3.Vec{{X: 1}, {Y: 1}} {
		if !o.closed[k] {
			continue
		}
		first := math.Ceil((uvOf(box.Min)[k] + near/o.speed[k] - o.low[k]) / o.width(k))
		seams := math.Floor((uvOf(box.Max)[k]-near/o.speed[k]-o.low[k])/o.width(k)) - first + 1
		if !(seams <= mostTurns) || !o.Spend(int(max(seams, 0))*len(piece.Control)) {
			return nil, errors.New("an edge winds round the surface too often")
		}
		for i := range int(seams) {
			cuts = append(cuts, piece.Crossings(geom.Plane{Normal: normal, Offset: o.low[k] + (first+float64(i))*o.width(k)})...)
		}
	}
	slices.Sort(cuts)
	cuts = slices.Compact(cuts)
	for i := range len(cuts) - 1 {
		part := piece
		if len(cuts) > 2 {
			if part = piece.Part(cuts[i], cuts[i+1]); !o.Spend(len(piece.Control)/32) || part.Validate() != nil {
				continue
			}
		}
		box := geom.BoundsOf(samples(part))
		centre := uvOf(box.Centre())
		if inside := o.wrapped(centre); inside != centre {
			part = part.Moved(geom.Translation(r3.Vec{X: -o.turns(0, centre[0]) * o.width(0), Y: -o.turns(1, centre[1]) * o.width(1)}))
		}
		parts = append(parts, part)
	}
	return parts, nil
}

// alongBorder returns the stretch of one side that a piece keeps near, in space.
func (o *outline) alongBorder(piece geom.Curve, near float64) (stretch [2]float64, ok bool) {
	// A place that is further in than this share of the domain is near only because the surface folds.
	const deepest = 0.25
	if o.face.Surface.flat {
		return stretch, false
	}
	along := samples(piece)
	for side := range 4 {
		stretch = [2]float64{math.Inf(1), math.Inf(-1)}
		across := 1 - side%2
		strays := func(p r3.Vec) bool {
			position := o.onSide(side, uvOf(p))
			stretch = [2]float64{min(stretch[0], position), max(stretch[1], position)}
			at := o.border(position)
			return math.Abs(at[across]-uvOf(p)[across]) > deepest*o.width(across) || distance(o.point(at), o.point(uvOf(p))) > near
		}
		if !slices.ContainsFunc(along, strays) {
			return stretch, true
		}
	}
	return stretch, false
}

// border returns the place at a position on the border of the domain. Positions run
// anticlockwise from 0 at the lowest corner, by 1 a side.
func (s *sheet) border(position float64) uv {
	side, share := math.Modf(position)
	switch int(side) % 4 {
	case 0:
		return uv{s.share(0, share), s.low[1]}
	case 1:
		return uv{s.high[0], s.share(1, share)}
	case 2:
		return uv{s.share(0, 1-share), s.high[1]}
	}
	return uv{s.low[0], s.share(1, 1-share)}
}

// onSide returns the position on a side that is nearest a place.
func (s *sheet) onSide(side int, at uv) float64 {
	k := side % 2
	share := min(max((at[k]-s.low[k])/s.width(k), 0), 1)
	if side >= 2 {
		share = 1 - share
	}
	return float64(side) + share
}

// rim visits short stretches of the border that are no seam, with the position of each and its length in space.
func (s *sheet) rim(visit func(position, length float64)) {
	const steps = 32
	for side := range 4 {
		if s.closed[1-side%2] {
			continue
		}
		last := s.point(s.border(float64(side)))
		for i := range steps {
			next := s.point(s.border(float64(side) + float64(i+1)/steps))
			visit(float64(side)+(float64(i)+0.5)/steps, distance(last, next))
			last = next
		}
	}
}

// rimLength is 0 for a surface that has only seams and poles.
func (s *sheet) rimLength() (total float64) {
	const pole = 1e-3
	s.rim(func(_, length float64) { total += length })
	if total <= pole*s.size {
		return 0
	}
	return total
}
