package chart

import (
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"

	"hulldb/cmd/hulldb/internal/page"
	"hulldb/cmd/hulldb/internal/table"
)

// A style is a way of drawing a series.
type style int

const (
	solid style = iota
	thin
	dashed
	filled
	dotted  // a marker at each point
	stipple // a small one
)

// A series is some paths in the units of the axes. It is in the legend if it has a name.
type series struct {
	name   string
	style  style
	colour color.RGBA
	paths  [][]r2.Vec
}

// axes are one panel of a chart.
type axes struct {
	xName, yName string
	// toScale makes a unit equally long on both axes.
	toScale bool
	// tagged writes each series' name on its line instead of in the legend.
	tagged bool
	series []series
}

func (a *axes) add(name string, s style, colour color.RGBA, paths ...[]r2.Vec) {
	if len(paths) > 0 && len(paths[0]) > 0 {
		a.series = append(a.series, series{table.Printable(name), s, colour, paths})
	}
}

// A scale is the range of one axis, and the room on the page that it takes.
type scale struct{ low, high, from, to float64 }

func (s scale) at(v float64) float64 { return s.from + (v-s.low)/(s.high-s.low)*(s.to-s.from) }

func (s scale) perPoint() float64 { return (s.high - s.low) / (s.to - s.from) }

// padded returns the scale with a little room at each end, and some range if it has none.
func (s scale) padded() scale {
	if s.low > s.high {
		s.low, s.high = 0, 1
	}
	room := 0.04 * (s.high - s.low)
	if room <= 1e-9*math.Abs(s.high) {
		room = max(0.05*math.Abs(s.high), 1e-3)
	}
	return scale{s.low - room, s.high + room, s.from, s.to}
}

// RoundUp returns the least of 1, 2 or 5 times a power of ten that is at least v.
func RoundUp(v float64) float64 {
	round := math.Pow10(int(math.Floor(math.Log10(v))))
	for _, factor := range []float64{2, 2.5, 2} {
		if round < v {
			round *= factor
		}
	}
	return round
}

// ticks returns round values at least gap points apart, and their labels.
func (s scale) ticks(gap float64) (values []float64, labels []string) {
	step := RoundUp(gap * s.perPoint())
	for i := range int((s.to-s.from)/gap) + 1 {
		if v := (math.Ceil(s.low/step) + float64(i)) * step; v <= s.high {
			values, labels = append(values, v), append(labels, table.Fixed(v, table.Decimals(1, step*1.001)))
		}
	}
	return values, labels
}

// scales fits the data into a frame.
func (a *axes) scales(frame r2.Box) (x, y scale) {
	x, y = scale{math.Inf(1), math.Inf(-1), frame.Min.X, frame.Max.X}, scale{math.Inf(1), math.Inf(-1), frame.Min.Y, frame.Max.Y}
	for _, s := range a.series {
		for _, path := range s.paths {
			for _, p := range path {
				x.low, x.high, y.low, y.high = min(x.low, p.X), max(x.high, p.X), min(y.low, p.Y), max(y.high, p.Y)
			}
		}
	}
	x, y = x.padded(), y.padded()
	if perPoint := max(x.perPoint(), y.perPoint()); a.toScale {
		for _, s := range []*scale{&x, &y} {
			middle, half := (s.low+s.high)/2, perPoint*(s.to-s.from)/2
			s.low, s.high = middle-half, middle+half
		}
	}
	return x, y
}

func (a *axes) draw(p *page.Page, room r2.Box) {
	// Room for the names and the labels, and under them the legend.
	const left, below = 58, 30
	legend := a.drawLegend(p, r2.Vec{X: room.Min.X + left, Y: room.Min.Y}, room.Max.X)
	frame := r2.Box{Min: r2.Add(room.Min, r2.Vec{X: left, Y: below + legend}), Max: room.Max}
	x, y := a.scales(frame)

	grid := page.Shape{Colour: paleGrey, Width: 0.5}
	values, labels := x.ticks(46)
	for i, v := range values {
		grid.Paths = append(grid.Paths, []r2.Vec{{X: x.at(v), Y: y.from}, {X: x.at(v), Y: y.to}})
		p.Texts = append(p.Texts, page.Text{Words: labels[i], At: r2.Vec{X: x.at(v), Y: y.from - 12}, Anchor: 0.5, Size: textSize})
	}
	values, labels = y.ticks(26)
	for i, v := range values {
		grid.Paths = append(grid.Paths, []r2.Vec{{X: x.from, Y: y.at(v)}, {X: x.to, Y: y.at(v)}})
		p.Texts = append(p.Texts, page.Text{Words: labels[i], At: r2.Vec{X: x.from - 4, Y: y.at(v) - 3}, Anchor: 1, Size: textSize})
	}
	p.Texts = append(p.Texts,
		page.Text{Words: a.xName, At: r2.Vec{X: frame.Center().X, Y: y.from - 26}, Anchor: 0.5, Size: textSize + 1},
		page.Text{Words: a.yName, At: r2.Vec{X: room.Min.X + textSize, Y: frame.Center().Y}, Anchor: 0.5, Size: textSize + 1, Upward: true})
	p.Shapes = append(p.Shapes, grid, page.Shape{Colour: darkGrey, Width: 0.6, Paths: [][]r2.Vec{append(frame.Vertices(), frame.Min)}})
	for i, s := range a.series {
		if path := s.paths[0]; a.tagged && len(path) > 1 {
			// Names are staggered along the lines, which crowd together.
			along := (0.5 + float64(i)) / float64(len(a.series)) * float64(len(path)-1)
			from, to := path[int(along)], path[int(along)+1]
			at := r2.Add(from, r2.Scale(along-math.Floor(along), r2.Sub(to, from)))
			p.Texts = append(p.Texts, page.Text{Words: s.name, At: r2.Vec{X: x.at(at.X), Y: y.at(at.Y) + 2}, Anchor: 0.5, Size: textSize})
		}
		p.Shapes = append(p.Shapes, s.shape(table.Pick(s.paths, func(path []r2.Vec) []r2.Vec {
			return table.Pick(path, func(q r2.Vec) r2.Vec { return r2.Vec{X: x.at(q.X), Y: y.at(q.Y)} })
		})))
	}
}

// drawLegend draws the named series in rows above a corner, and returns their height.
func (a *axes) drawLegend(p *page.Page, corner r2.Vec, right float64) (height float64) {
	const key, gap, row = 18, 16, 13
	var names []page.Text
	var named []series
	at := corner
	for _, s := range a.series {
		if s.name == "" || a.tagged {
			continue
		}
		name := page.Text{Words: s.name, Size: textSize}
		if at.X > corner.X && at.X+key+4+name.Width() > right {
			at = r2.Vec{X: corner.X, Y: at.Y - row}
		}
		name.At = r2.Vec{X: at.X + key + 4, Y: at.Y}
		names, named, at.X, height = append(names, name), append(named, s), name.At.X+name.Width()+gap, corner.Y-at.Y+row
	}
	for i, name := range names {
		name.At.Y += height - row + 2
		x, y := name.At.X-key-4, name.At.Y+3
		sample := []r2.Vec{{X: x, Y: y}, {X: x + key, Y: y}}
		switch named[i].style {
		case filled:
			sample = r2.NewBox(x, y-3, x+key, y+3).Vertices()
		case dotted, stipple:
			sample = []r2.Vec{{X: x + key/2, Y: y}}
		case solid, thin, dashed:
		}
		p.Texts, p.Shapes = append(p.Texts, name), append(p.Shapes, named[i].shape([][]r2.Vec{sample}))
	}
	return height
}

// shape returns paths on the page in the series' style.
func (s series) shape(paths [][]r2.Vec) page.Shape {
	widths := [...]float64{solid: 1.3, thin: 0.7, dashed: 0.9, filled: 0, dotted: 4.5, stipple: 1.4}
	shape := page.Shape{Colour: s.colour, Width: widths[s.style]}
	for _, path := range paths {
		switch s.style {
		case dotted, stipple:
			shape.Paths = slices.AppendSeq(shape.Paths, slices.Chunk(path, 1))
		case dashed:
			shape.Paths = append(shape.Paths, dashes(path[0], path[len(path)-1])...)
		case solid, thin, filled:
			shape.Paths = append(shape.Paths, path)
		}
	}
	return shape
}

// dashes returns the straight line from a to b in pieces.
func dashes(a, b r2.Vec) (pieces [][]r2.Vec) {
	const on, period = 4, 7
	length, direction := r2.Norm(r2.Sub(b, a)), r2.Unit(r2.Sub(b, a))
	for s := 0.0; s < length; s += period {
		pieces = append(pieces, []r2.Vec{r2.Add(a, r2.Scale(s, direction)), r2.Add(a, r2.Scale(min(s+on, length), direction))})
	}
	return pieces
}
