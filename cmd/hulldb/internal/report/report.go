// Package report writes a survey report as one HTML file that needs no other, and prints on A4.
package report

import (
	_ "embed"
	"html/template"
	"io"
	"strings"

	"hulldb/cmd/hulldb/internal/page"
	"hulldb/cmd/hulldb/internal/table"
)

// A Report is what is to be written. All its text stays text.
type Report struct {
	Vessel string
	// Made says when, and by what release.
	Made string
	// Cautions stand at the head of the first page.
	Cautions []string
	Sections []Section
}

// A Section is a heading and what stands under it, in this order.
type Section struct {
	Title string
	// Lead says how to read it, or why it has nothing to show.
	Lead     string
	Warnings []string
	Figure   *page.Page
	Grids    []table.Grid
	// Commands reproduce it.
	Commands []string
}

//go:embed report.html
var layout string

// Write writes the report.
func (r Report) Write(w io.Writer) error {
	t, err := template.New("report").Funcs(template.FuncMap{"svg": svg, "printable": table.Printable}).Parse(layout)
	if err != nil {
		return err
	}
	return t.Execute(w, r)
}

func svg(p *page.Page) (template.HTML, error) {
	var b strings.Builder
	err := p.Write(&b, "figure.svg")
	return template.HTML(b.String()), err // package page has escaped its texts
}
