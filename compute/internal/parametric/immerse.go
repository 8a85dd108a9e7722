package parametric

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"hulldb/compute/internal/immersion"
	"hulldb/geom"
)

// leastWaterplane is the smallest waterplane that is told from none, as a share of the
// wetted surface. A waterplane is a sum over that surface, and carries its rounding.
const leastWaterplane = 1e-12

// Immerse measures the body on the side of the plane opposite its normal.
//
// Let (u, v, h) be the axes of the water and dA = nₕ dS the area of the immersed
// surface seen from above. By the divergence theorem the volume is ∫ h dA, its moments
// are ∫ (uh, vh, h²/2) dA, and any integral ∫ f(u, v) over the waterplane is −∫ f dA.
//
// A flat in the plane is just above water: a hull immersed to its deck has its full
// waterplane and a dry deck. A deck under water is wetted surface, and so are both
// faces of a part with no breadth. A plane that is not a number gives a volume that is
// not one either.
func (b *Body) Immerse(water geom.Plane) immersion.Immersion {
	centre := b.bounds.Centre()
	height := water.Distance(centre)
	if math.IsNaN(height) || !geom.IsFinite(water.Normal) {
		return immersion.Undefined()
	}
	// Water far above or below is brought near, so that heights keep their digits.
	if math.Abs(height) > b.size {
		height = math.Copysign(b.size, height)
		water.Offset = r3.Dot(water.Normal, centre) - height
	}
	l := levelOf(water, b.bounds)
	frame := immersion.NewFrame(l.flatten(r3.Sub(centre, r3.Scale(height, water.Normal))), water.Normal)
	sum := b.displacement(l, frame)

	im := immersion.Immersion{Bounds: geom.EmptyBox(), Waterplane: frame.NoWaterplane()}
	if sum.volume <= 0 {
		return im
	}
	im.Volume, im.WettedSurface, im.Centre = sum.volume, sum.wetted, frame.Point(r3.Scale(1/sum.volume, sum.moment))
	line := part{water: l, line: true}
	waterline := b.boxOf(line, geom.EmptyBox())
	if !waterline.IsEmpty() {
		waterline = geom.Box{Min: l.flatten(waterline.Min), Max: l.flatten(waterline.Max)}
	}
	im.Bounds = b.boxOf(part{water: l}, waterline)
	if sum.Area > leastWaterplane*sum.wetted && !waterline.IsEmpty() {
		im.Waterplane = frame.Waterplane(sum.Moments)
		im.Waterplane.Bounds = waterline
		im.Waterplane.Length, im.Waterplane.Breadth = b.span(line, frame.Along, waterline), b.span(line, frame.Across, waterline)
	}
	return im
}

// span returns the length in a direction of a part whose box is known.
func (b *Body) span(p part, direction r3.Vec, box geom.Box) float64 {
	if direction == (r3.Vec{X: 1}) || direction == (r3.Vec{Y: 1}) {
		return r3.Dot(direction, box.Size())
	}
	extent := b.extent(p, direction, interval{math.Inf(1), math.Inf(-1)})
	return extent.high - extent.low
}

// A displacement holds the integrals over some immersed surface, in the water's axes.
type displacement struct {
	immersion.Moments
	volume, wetted float64
	moment         r3.Vec
}

// displacement integrates both sides. They are summed apart, so that an upright hull's
// centres lie exactly in the centreplane.
func (b *Body) displacement(water level, frame immersion.Frame) displacement {
	image := immersion.Frame{Origin: Mirror(frame.Origin), Along: Mirror(frame.Along), Across: Mirror(frame.Across), Up: Mirror(frame.Up)}
	var port, starboard displacement
	if water == water.mirrored() {
		b.eachImmersed(water, func(nodes []node) {
			port.add(nodes, &frame)
			starboard.add(nodes, &image)
		})
	} else {
		b.eachImmersed(water, func(nodes []node) { port.add(nodes, &frame) })
		b.eachImmersed(water.mirrored(), func(nodes []node) { starboard.add(nodes, &image) })
	}
	port.merge(starboard)
	return port
}

// eachImmersed passes on the nodes of the port half under water, a batch at a time.
func (b *Body) eachImmersed(water level, yield func([]node)) {
	var nodes []node
	tiles := b.tiles()
	for i := range tiles {
		switch height := tiles[i].above(water); {
		case isOutside(height):
		case isInside(height):
			yield(tiles[i].whole)
		default:
			for _, c := range trim(b.momentRule, height) {
				nodes = tiles[i].nodes(nodes[:0], c, b.momentRule)
				yield(nodes)
			}
		}
	}
}

func (d *displacement) add(nodes []node, frame *immersion.Frame) {
	var s displacement
	for _, n := range nodes {
		p, area := frame.Local(n.point), r3.Dot(n.area, frame.Up)
		u, v, volume := p.X*area, p.Y*area, p.Z*area
		s.Area, s.U, s.V = s.Area-area, s.U-u, s.V-v
		s.UU, s.VV, s.UV = s.UU-u*p.X, s.VV-v*p.Y, s.UV-u*p.Y
		s.volume, s.wetted = s.volume+volume, s.wetted+n.size()
		s.moment = r3.Add(s.moment, r3.Scale(volume, r3.Vec{X: p.X, Y: p.Y, Z: p.Z / 2}))
	}
	d.merge(s)
}

func (d *displacement) merge(e displacement) {
	d.Area, d.U, d.V, d.UU, d.VV, d.UV = d.Area+e.Area, d.U+e.U, d.V+e.V, d.UU+e.UU, d.VV+e.VV, d.UV+e.UV
	d.volume, d.wetted, d.moment = d.volume+e.volume, d.wetted+e.wetted, r3.Add(d.moment, e.moment)
}
