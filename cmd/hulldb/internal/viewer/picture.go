package viewer

import (
	"encoding/binary"
	"encoding/json"
	"io"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"hulldb/compute"
	"hulldb/geom"
	"hulldb/store"
)

// A pictureHead says what arrays follow it.
type pictureHead struct {
	Ref  store.Ref  `json:"ref"`
	Kind store.Kind `json:"kind"`
	// Origin is taken from every point, so that single precision keeps the detail of a
	// georeferenced scan.
	Origin     [3]float64 `json:"origin"`
	Points     int        `json:"points"`
	Triangles  int        `json:"triangles"`
	Segments   int        `json:"segments"`
	Colours    bool       `json:"colours"`
	Deviations bool       `json:"deviations"`
	Thinned    bool       `json:"thinned"`
	Warnings   []string   `json:"warnings"`
}

// WritePicture writes a preview as WebGL takes it, all little-endian: a u32 size and that much
// JSON, then three f32 a point, three u32 a triangle, two u32 a segment, and if the JSON says
// so, four bytes of colour and an f32 of deviation a point.
func WritePicture(w io.Writer, p *compute.Preview) error {
	var origin r3.Vec
	if box := p.Points.Bounds(); !box.IsEmpty() {
		origin = box.Centre()
	}
	colours := coloursOf(p)
	head, err := json.Marshal(pictureHead{
		Ref: p.Ref, Kind: p.Kind, Origin: geom.Array(origin), Points: p.Points.Len(), Triangles: len(p.Triangles), Segments: len(p.Segments),
		Colours: colours != nil, Deviations: p.Deviations != nil, Thinned: p.Thinned, Warnings: append([]string{}, p.Warnings...),
	})
	if err != nil {
		return err
	}
	head = append(head, "   "[:(4-len(head)%4)%4]...)
	order := binary.LittleEndian
	data := append(order.AppendUint32(nil, uint32(len(head))), head...)
	data = slices.Grow(data, 12*p.Points.Len()+12*len(p.Triangles)+8*len(p.Segments)+len(colours)+4*len(p.Deviations))
	for i := range p.Points.Len() {
		for _, v := range geom.Array(r3.Sub(p.Points.At(i), origin)) {
			data = order.AppendUint32(data, math.Float32bits(float32(v)))
		}
	}
	for _, t := range p.Triangles {
		data = order.AppendUint32(order.AppendUint32(order.AppendUint32(data, t[0]), t[1]), t[2])
	}
	for _, s := range p.Segments {
		data = order.AppendUint32(order.AppendUint32(data, s[0]), s[1])
	}
	data = append(data, colours...)
	for _, v := range p.Deviations {
		data = order.AppendUint32(data, math.Float32bits(v))
	}
	_, err = w.Write(data)
	return err
}

// coloursOf returns red, green, blue and a spare byte for each point, or nil if it has neither
// colour nor intensity. Files differ in their ranges, so the range is that of the values.
func coloursOf(p *compute.Preview) []byte {
	column := func(name string) []float64 {
		if i := slices.IndexFunc(p.Schema.Columns, func(c geom.Column) bool { return c.Name == name }); i >= 0 {
			return p.Points.Columns[i]
		}
		return nil
	}
	channels := [][]float64{column("red"), column("green"), column("blue")}
	if channels[0] == nil || channels[1] == nil || channels[2] == nil {
		channels = slices.Repeat([][]float64{column("intensity")}, 3)
	}
	if channels[0] == nil {
		return nil
	}
	low, high := 0.0, math.SmallestNonzeroFloat64
	for _, v := range slices.Concat(channels...) {
		if v-v == 0 { // finite
			low, high = min(low, v), max(high, v)
		}
	}
	colours := make([]byte, 4*p.Points.Len())
	for c, values := range channels {
		for i, v := range values {
			const missing = 160
			if colours[4*i+c] = missing; v-v == 0 {
				colours[4*i+c] = byte(math.Round(255 * (v - low) / (high - low)))
			}
		}
	}
	return colours
}
