package main

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/urfave/cli/v3"

	"hulldb/cmd/hulldb/internal/argv"
	"hulldb/cmd/hulldb/internal/viewer"
)

// A route offers a command at /api/COMMAND. Only the flags that it lists can be given, so no
// request can name a file or another archive.
type route struct {
	// args names the parameters that become the arguments, in order.
	args, flags string
	// files lists the extensions for -o, besides json, csv and txt, which a route has unless it
	// is onlyFiles.
	files     string
	onlyFiles bool
	// plots offers svg, png and pdf, and shows puts the plot in the page form as well.
	plots, shows bool
	// edits marks a command that can change the archive. Unless it comes by POST it is a dry run.
	edits bool
	// counts and lists bound the work: the greatest value of a flag, and the most values in it.
	counts, lists map[string]int
}

// The limits on the size of a question.
const (
	mostRefs   = 8
	mostPoints = 2_000_000
)

func routes() map[string]route {
	const (
		plane = "x y z plane "
		grid  = "draft stations at waterlines buttocks diagonals"
	)
	gridLimits := map[string]int{"stations": 101, "at": 101, "waterlines": 51, "buttocks": 51, "diagonals": 11}
	stations, at := map[string]int{"stations": 501}, map[string]int{"at": 501}
	return map[string]route{
		"show":      {args: "ref"},
		"log":       {args: "ref", flags: "draft", plots: true, shows: true},
		"slice":     {args: "ref", flags: plane + "thickness box max-points", files: "ply las", plots: true, counts: map[string]int{"max-points": mostPoints}},
		"sac":       {args: "ref", flags: "draft stations at", plots: true, shows: true, counts: stations, lists: at},
		"compare":   {args: "ref", flags: plane + "draft stations at", plots: true, shows: true, counts: stations, lists: at},
		"deviation": {args: "ref", flags: "from threshold", plots: true, shows: true},
		"lines":     {args: "ref", flags: grid + " body", files: "dxf igs", plots: true, counts: gridLimits, lists: gridLimits},
		"offsets":   {args: "ref", flags: grid, files: "xlsx", counts: gridLimits, lists: gridLimits},
		"export":    {args: "ref", files: "csv xyz ply las stl obj igs dxf", onlyFiles: true},
		"report":    {args: "vessel", flags: "of from draft", files: "html", onlyFiles: true},
		"hydro": {
			args: "ref", flags: "draft displacement heel trim density", plots: true, shows: true,
			lists: map[string]int{"draft": 100, "displacement": 100, "heel": 1},
		},
		"fit": {
			args: "ref", plots: true, edits: true, counts: map[string]int{"control-points": 200},
			flags: plane + "from to from-tangent to-tangent side control-points tolerance smoothing straight network save name constraint review no-cache date note",
		},
		"network": {args: "ref action line new", flags: plane + "through side parent constraint straight curved span point to by date note", edits: true},
	}
}

var errNoRoute = errors.New("there is no such route")

func isQuick(q viewer.Question) bool {
	return slices.Contains([]string{"archive", "show", "slice"}, q.Name)
}

// invocation returns the command that a question stands for.
func (r route) invocation(q viewer.Question) (invocation, error) {
	given, params := invoke(q.Name), strings.Fields(r.args)
	for _, name := range params {
		given.args = append(given.args, q.Values[name]...)
	}
	if len(given.args) > mostRefs {
		return given, fmt.Errorf("the viewer takes at most %d refs at once", mostRefs)
	}
	cmd := commandNamed(q.Name)
	for _, name := range slices.Sorted(maps.Keys(q.Values)) {
		values, flag := q.Values[name], cmd.flag(name)
		_, repeats := flag.(*cli.StringSliceFlag)
		switch {
		case slices.Contains(params, name):
			continue
		case !slices.Contains(strings.Fields(r.flags), name):
			return given, fmt.Errorf("%q is not a parameter of %s, which takes: %s %s", name, q.Name, r.args, r.flags)
		case len(values) > 1 && !repeats:
			return given, fmt.Errorf("%s is given twice, and takes one value", name)
		case isSwitch(flag) && values[0] != switchedOn:
			return given, fmt.Errorf("%s is a switch: give it as %[1]s=%s, or leave it out", name, switchedOn)
		}
		if err := r.checkSize(name, values[0]); err != nil {
			return given, err
		}
		given.flags[name] = values
	}
	if r.edits && !q.Writes && (given.IsSet("save") || given.arg(1) != "" && given.arg(1) != "show") {
		given = given.with("dry-run", switchedOn)
	}
	return given, nil
}

// checkSize refuses a count or a list that is past the route's limit. One that cannot be read is
// left for the command to refuse.
func (r route) checkSize(flag, text string) error {
	const advice = "the viewer takes at most %d for %s. Use the command line for more"
	_, notWhole := strconv.Atoi(strings.TrimSpace(text))
	isCount := r.counts[flag] > 0 && (r.lists[flag] == 0 || notWhole == nil)
	if n, err := argv.Count(text, 0, 1<<53); isCount && err == nil && n > int64(r.counts[flag]) {
		return fmt.Errorf(advice, r.counts[flag], flag)
	}
	const longest = 1 << 15 // past every command's own limit
	values, _ := argv.List(text, longest, argv.Length)
	if most := r.lists[flag]; most > 0 && max(len(values), strings.Count(text, ",")+1) > most {
		return fmt.Errorf(advice, most, flag)
	}
	return nil
}

// forms returns the forms in which a route answers, and for each the flag that asks the command
// for it as a file, if any does.
func (r route) forms() map[string]string {
	forms := map[string]string{"json": "", "csv": "", "txt": "", "page": ""}
	if r.onlyFiles {
		clear(forms)
	}
	for form := range strings.FieldsSeq(r.files) {
		forms[form] = "output"
	}
	if r.plots {
		forms["svg"], forms["png"], forms["pdf"] = "plot", "plot", "plot"
	}
	return forms
}
