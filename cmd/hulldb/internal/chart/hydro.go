package chart

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"

	"hulldb/cmd/hulldb/internal/page"
	"hulldb/cmd/hulldb/internal/table"
	"hulldb/compute"
)

type row = compute.HydroRow

// CurvesOfForm draws a hydrostatic table against the draft.
func CurvesOfForm(h *compute.Hydrostatics) Chart {
	type curve struct {
		name string
		of   func(row) float64
	}
	return func() *page.Page {
		rows := slices.DeleteFunc(slices.Clone(h.Rows), func(r row) bool { return r.WaterplaneArea == 0 || math.IsNaN(r.Draft) })
		slices.SortFunc(rows, func(a, b row) int { return cmp.Compare(a.Draft, b.Draft) })
		panel := func(unit string, curves ...curve) *axes {
			a := &axes{xName: unit, yName: "draft (m)"}
			for i, c := range curves {
				a.add(c.name, solid, hue(i), table.Pick(rows, func(r row) r2.Vec { return r2.Vec{X: c.of(r), Y: r.Draft} }))
			}
			return a
		}
		title := fmt.Sprintf("%s: curves of form, in water of %g t/m³", h.Ref, h.Density)
		if first := h.Rows[0]; first.Trim != 0 || first.Heel != 0 {
			title += fmt.Sprintf(", at a trim of %.3g° and a heel of %.3g°", first.Trim, first.Heel)
		}
		return compose(title, 2*pageHeight, 2,
			panel("t", curve{"displacement", func(r row) float64 { return r.Displacement }}),
			panel("m²", curve{"wetted surface", func(r row) float64 { return r.WettedSurface }}, curve{"waterplane", func(r row) float64 { return r.WaterplaneArea }}),
			panel("x (m)", curve{"LCB", func(r row) float64 { return r.LCB }}, curve{"LCF", func(r row) float64 { return r.LCF }}),
			panel("z (m)", curve{"VCB", func(r row) float64 { return r.VCB }}, curve{"KMt", func(r row) float64 { return r.KMt }}),
			panel("z (m)", curve{"KMl", func(r row) float64 { return r.KMl }}),
			panel("coefficient", curve{"Cb", func(r row) float64 { return r.Cb }}, curve{"Cp", func(r row) float64 { return r.Cp }},
				curve{"Cm", func(r row) float64 { return r.Cm }}, curve{"Cwp", func(r row) float64 { return r.Cwp }}),
			panel("t/cm", curve{"TPC", func(r row) float64 { return r.TPC }}),
			panel("t·m/cm", curve{"MCT", func(r row) float64 { return r.MCT }}),
		)
	}
}

// Bonjean draws each station's area against the draft, set off from the station itself.
func Bonjean(h *compute.Hydrostatics) Chart {
	return func() *page.Page {
		a := &axes{xName: "x (m)", yName: "draft (m)"}
		// The largest area spans a round share of the length: about two stations.
		perMetre := 1.0
		if n := len(h.Bonjean); n > 1 {
			largest := slices.Max(table.Pick(h.Bonjean, func(c compute.BonjeanCurve) float64 { return slices.Max(c.Areas) }))
			perMetre = RoundUp(cmp.Or(largest, 1) / (2 * (h.Bonjean[1].X - h.Bonjean[0].X)))
		}
		var stations, curves [][]r2.Vec
		for _, c := range h.Bonjean {
			var curve []r2.Vec
			for i, draft := range c.Drafts {
				curve = append(curve, r2.Vec{X: c.X + c.Areas[i]/perMetre, Y: draft})
			}
			stations, curves = append(stations, []r2.Vec{{X: c.X, Y: c.Drafts[0]}, {X: c.X, Y: slices.Max(c.Drafts)}}), append(curves, curve)
		}
		a.add("station", thin, darkGrey, stations...)
		a.add(fmt.Sprintf("sectional area, at %.3g m² to the metre from its station", perMetre), solid, blue, curves...)
		return compose(fmt.Sprintf("%s: Bonjean curves", h.Ref), pageHeight, 1, a)
	}
}

// CrossCurves draws KN against displacement for each heel, if the table was made by
// displacement and has several; and otherwise against heel.
func CrossCurves(h *compute.Hydrostatics, heels int, byDisplacement bool) Chart {
	return func() *page.Page {
		each := len(h.Rows) / heels
		a := &axes{xName: "heel (°)", yName: "KN (m)", tagged: byDisplacement && each > 1}
		if byDisplacement && each > 1 {
			a.xName = "displacement (t)"
			for i := range heels {
				rows := h.Rows[i*each:][:each]
				a.add(fmt.Sprintf("%g°", rows[0].Heel), solid, hue(i), table.Pick(rows, func(r row) r2.Vec { return r2.Vec{X: r.Displacement, Y: r.KN} }))
			}
		} else {
			for i, first := range h.Rows[:each] {
				var curve []r2.Vec
				for j := i; j < len(h.Rows); j += each {
					curve = append(curve, r2.Vec{X: h.Rows[j].Heel, Y: h.Rows[j].KN})
				}
				name := fmt.Sprintf("draft %.4g m", first.Draft)
				if byDisplacement {
					name = fmt.Sprintf("%.6g t", first.Displacement)
				}
				a.add(name, solid, hue(i), curve)
			}
		}
		return compose(fmt.Sprintf("%s: cross curves of stability", h.Ref), pageHeight, 1, a)
	}
}
