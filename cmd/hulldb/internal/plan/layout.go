package plan

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/spatial/r2"

	"hulldb/compute"
	"hulldb/geom"
)

// Lengths on paper, in millimetres.
const (
	// paperWidth is the length of A1. A sheet is that long, and as high as it needs.
	paperWidth = 841
	border     = 10
	// bodyWidth is that of a body plan by itself: A4 within its margins.
	bodyWidth = 180
	// sideRoom is left at each side of a view for its labels, and rowRoom between two views.
	sideRoom, rowRoom = 24, 24
	// titleWidth and titleHeight are the title block's, and notesWidth that of the notes beside it.
	titleWidth, titleHeight, notesWidth = 180, 48, 200
)

// paperHeights are those of A4 × 4, of A1 cut down to A2's width, and of A1.
var paperHeights = [...]float64{297, 420, 594}

// A drafter draws one plan on a sheet.
type drafter struct {
	*Sheet
	*compute.LinesPlan
	// hull holds the port side and the grid's lines that meet it, and reach is the length of the longest diagonal.
	hull  geom.Box
	reach float64
	// breadthAt is where the half-breadth plan has x = y = 0, and bodyAt where the body plan has y = z = 0.
	breadthAt, bodyAt r2.Vec
}

// Draw returns the plan at the largest usual scale at which it fits a sheet.
func Draw(lines *compute.LinesPlan) *Sheet {
	d := newDrafter(lines, (*drafter).arrange)
	d.sheerGrid()
	d.breadthGrid()
	d.bodyGrid()
	d.sheerPlan()
	d.breadthPlan()
	d.bodyPlan()
	d.titleBlock()
	return d.Sheet
}

// DrawBody returns the body plan alone, at the largest usual scale at which it fits across A4.
func DrawBody(lines *compute.LinesPlan) *Sheet {
	d := newDrafter(lines, (*drafter).arrangeBody)
	d.bodyGrid()
	d.bodyPlan()
	caption := d.text(fmt.Sprintf("%s, at 1:%s on a sheet %d mm wide", lines.Ref, figure(d.Scale), bodyWidth), d.step(r2.Vec{Y: d.paper.Min.Y}, 0, border/2), 0.5, plainText)
	caption.Size *= min(1, d.mm(bodyWidth-border)/caption.Width())
	d.on("BODY-TEXT", rulePen).write(caption)
	return d.Sheet
}

// newDrafter tries ever smaller scales until arrange finds room.
func newDrafter(lines *compute.LinesPlan, arrange func(*drafter) bool) *drafter {
	d := &drafter{Sheet: &Sheet{}, LinesPlan: lines, hull: lines.Grid.Bounds}
	d.measure()
	for power := math.Pow10(int(math.Floor(math.Log10(d.hull.Size().X))) - 1); ; power *= 10 {
		for _, m := range []float64{1, 1.25, 1.5, 2, 2.5, 3, 4, 5, 6, 7.5} {
			if d.Scale = m * power; arrange(d) {
				return d
			}
		}
	}
}

// arrangeBody centres the body plan on a sheet of its own, and reports whether it fits.
func (d *drafter) arrangeBody() bool {
	d.paper = r2.Box{Min: d.step(r2.Vec{Y: d.hull.Min.Z}, -bodyWidth/2, -rowRoom), Max: d.step(r2.Vec{Y: d.hull.Max.Z}, bodyWidth/2, rowRoom/2)}
	return max(2*d.hull.Max.Y, d.hull.Size().Z) <= d.mm(bodyWidth-2*sideRoom)
}

func (d *drafter) measure() {
	// A station that just misses the hull, as a perpendicular may, is still part of the grid.
	margin := d.hull.Size().X / 10
	for _, x := range d.Grid.Stations {
		if b := d.Grid.Bounds; x > b.Min.X-margin && x < b.Max.X+margin {
			d.hull.Min.X, d.hull.Max.X = min(d.hull.Min.X, x), max(d.hull.Max.X, x)
		}
	}
	for _, line := range d.family(compute.FamilyDiagonal) {
		for _, c := range project(line.Spans, d.alongDiagonal(line)) {
			d.reach = max(d.reach, d.breadthAt.Y-c.Bounds().Min.Y)
		}
	}
	d.hull.Min.Y = 0
}

// arrange places the views at the sheet's scale, and reports whether they fit. The sheer
// plan is over the half-breadth plan, and under both are the body plan and the title block.
func (d *drafter) arrange() bool {
	size, mm := d.hull.Size(), d.mm(1)
	bodyRoom := float64(paperWidth - 2*border - titleWidth - notesWidth)
	if size.X/mm > paperWidth-2*border-2*sideRoom || 2*size.Y/mm > bodyRoom-2*sideRoom {
		return false
	}
	lastRow := max(size.Z/mm, titleHeight-rowRoom/2)
	for _, height := range paperHeights {
		spare := height - 2*border - 3.5*rowRoom - (size.Z+size.Y+d.reach)/mm - lastRow
		if spare < 0 {
			continue
		}
		gap := rowRoom + spare/4
		corner := d.step(r2.Vec{X: (d.hull.Min.X + d.hull.Max.X) / 2, Y: d.hull.Max.Z}, -paperWidth/2.0, gap-rowRoom/4+border-height)
		d.paper = r2.Box{Min: corner, Max: d.step(corner, paperWidth, height)}
		d.breadthAt = r2.Vec{Y: d.hull.Min.Z - d.mm(gap) - size.Y}
		d.bodyAt = r2.Vec{X: corner.X + d.mm(border+bodyRoom/2), Y: d.breadthAt.Y - d.reach - d.mm(gap) - d.hull.Max.Z}
		return true
	}
	return false
}

func (d *drafter) family(f compute.Family) (lines []compute.PlanLine) {
	for _, line := range d.Lines {
		if line.Family == f {
			lines = append(lines, line)
		}
	}
	return lines
}
