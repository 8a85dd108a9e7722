package testenv

import (
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"testing"
)

// A Shell is what OpenCASCADE makes of an IGES file once it has sewn its faces. Lengths
// are in metres.
type Shell struct {
	// Faces may outnumber the patches, which are split at their creases.
	Faces, Edges int
	// FreeEdges counts the edges of some length that bound one face only, and FreeLength
	// is their sum. Length is that of all the edges: for a file of curves, of the curves.
	FreeEdges          int
	FreeLength, Length float64
	Area               float64
	// Volume is what the faces enclose as the file winds them, before they are sewn. It means
	// something only if they are closed, or open in planes through the origin.
	Volume float64
	// Valid reports whether the sewn shape passes checkshape.
	Valid bool
}

// sewScript takes the file and the tolerance. OpenCASCADE works in millimetres.
const sewScript = `pload MODELING DATAEXCHANGEKERNEL
igesbrep {%s} read *
proc mass {kind shape} { regexp {Mass\s*:\s*(\S+)} [uplevel #0 $kind $shape 1e-9 -full] all value; return $value }
proc count {kind shape} { regexp "$kind\\s*:\\s*(\\d+)" [uplevel #0 nbshapes $shape] all n; return $n }
set free 0; set freeLength 0; set area 0; set volume 0
if {[count FACE read] > 0} {
	set volume [mass vprops read]
	sewing sewn %g read
	set area [mass sprops sewn]
	freebounds sewn 0
	foreach wires {sewn_c sewn_o} {
		foreach edge [explode $wires e] {
			regexp {Mass\s*:\s*(\S+)} [lprops $edge -full] all length
			if {$length > %[2]g} { incr free; set freeLength [expr {$freeLength + $length}] }
		}
	}
} else { copy read sewn }
regexp {Mass\s*:\s*(\S+)} [lprops sewn -skip -full] all length
puts "RESULT [count FACE sewn] [count EDGE sewn] $free $freeLength $length $area $volume [string match {*seems to be valid*} [checkshape sewn]]"
`

// SewIGES has OpenCASCADE read an IGES file and sew the edges that lie within a tolerance,
// in metres.
func SewIGES(tb testing.TB, path string, tolerance float64) Shell {
	tb.Helper()
	const perMetre = 1e3
	out := OpenCASCADE(tb, fmt.Sprintf(sewScript, path, tolerance*perMetre))
	result := regexp.MustCompile(`RESULT((?: \S+){8})`).FindSubmatch(out)
	if result == nil {
		tb.Fatalf("occt-draw could not read %s:\n%s", path, out)
	}
	var s Shell
	var valid string
	if _, err := fmt.Sscan(string(result[1]), &s.Faces, &s.Edges, &s.FreeEdges, &s.FreeLength, &s.Length, &s.Area, &s.Volume, &valid); err != nil {
		tb.Fatalf("occt-draw gave %s: %v", result[0], err)
	}
	s.Valid, _ = strconv.ParseBool(valid)
	s.FreeLength, s.Length, s.Area, s.Volume = s.FreeLength/perMetre, s.Length/perMetre, s.Area/(perMetre*perMetre), s.Volume/(perMetre*perMetre*perMetre)
	return s
}

// OpenCASCADE runs a script for its Draw harness, and returns what that prints.
func OpenCASCADE(tb testing.TB, script string) []byte {
	tb.Helper()
	if _, err := exec.LookPath("occt-draw"); err != nil {
		Missing(tb, "occt-draw (Debian's occt-draw and libocct-draw-dev)")
	}
	path := filepath.Join(tb.TempDir(), "script.tcl")
	if err := os.WriteFile(path, []byte(script), 0o600); err != nil {
		tb.Fatal(err)
	}
	out, err := exec.CommandContext(tb.Context(), "occt-draw", "-b", "-f", path).CombinedOutput()
	if err != nil {
		tb.Fatalf("occt-draw fails (%v):\n%s", err, out)
	}
	return out
}

// A Drawing is what ezdxf finds in the model space of a DXF file.
type Drawing struct {
	Version string
	// Units is $INSUNITS: 4 for millimetres and 6 for metres.
	Units  int
	Layers map[string][]Entity
}

// An Entity is one thing in a Drawing.
type Entity struct {
	// Type is SPLINE, LWPOLYLINE, POLYLINE or TEXT.
	Type, Text string
	// Points holds the vertices of a polyline, with the first again if it is closed, the place
	// of a text, or 65 points of a spline as ezdxf evaluates it, evenly in its parameter.
	Points [][3]float64
}

const auditScript = `
import json, sys, ezdxf
from ezdxf import recover

def points(e):
    kind = e.dxftype()
    if kind == "SPLINE":
        return e.construction_tool().approximate(64)
    if kind == "TEXT":
        return [e.dxf.insert]
    corners = list(e.vertices_in_wcs() if kind == "LWPOLYLINE" else e.points())
    return corners + corners[:1] * e.is_closed

def shown(e):
    # ezdxf's plain_text knows neither the code for a per cent sign nor those for other characters.
    e.dxf.text = e.dxf.text.replace("%%%", "\\U+0025")
    return ezdxf.decode_dxf_unicode(e.plain_text())

doc = ezdxf.readfile(sys.argv[1])
audits = [doc.audit(), recover.readfile(sys.argv[1])[1]]
faults = [f.message for a in audits for f in a.errors + a.fixes]
layers = {}
for e in doc.modelspace():
    if e.dxf.layer not in doc.layers:
        faults.append("no layer " + e.dxf.layer)
    text = shown(e) if e.dxftype() == "TEXT" else ""
    layers.setdefault(e.dxf.layer, []).append({"Type": e.dxftype(), "Text": text, "Points": [list(p) for p in points(e)]})
if faults:
    sys.exit("\n".join(faults))
json.dump({"Version": doc.dxfversion, "Units": doc.units, "Layers": layers}, sys.stdout)
`

// AuditDXF has ezdxf read a DXF file, and fails the test if its audit finds or mends anything.
func AuditDXF(tb testing.TB, path string) Drawing {
	tb.Helper()
	out := Ezdxf(tb, auditScript, path)
	var d Drawing
	if err := json.Unmarshal(out, &d); err != nil {
		tb.Fatal(err)
	}
	return d
}

// Ezdxf runs a Python script that needs ezdxf, and returns what it prints.
func Ezdxf(tb testing.TB, script string, args ...string) []byte {
	tb.Helper()
	const python = "/usr/bin/python3"
	if exec.CommandContext(tb.Context(), python, "-c", "import importlib.util as u; exit(u.find_spec('ezdxf') is None)").Run() != nil {
		Missing(tb, "ezdxf (Debian's python3-ezdxf)")
	}
	run := exec.CommandContext(tb.Context(), python, append([]string{"-c", script}, args...)...)
	run.Stderr = tb.Output()
	out, err := run.Output()
	if err != nil {
		tb.Fatalf("ezdxf fails on %v: %v", args, err)
	}
	return out
}
