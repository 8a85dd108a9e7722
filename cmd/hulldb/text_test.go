package main

import (
	"archive/zip"
	"bytes"
	"encoding/csv"
	"encoding/xml"
	"errors"
	"html"
	"io"
	"net/url"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"

	"hulldb/cmd/hulldb/internal/table"
	"hulldb/internal/testenv"
)

// A name cannot hold a control character, so the note has those.
const (
	oddName = `=1+1 <img src=x onerror=alert(1)>&amp;"'(\P%%c^J{{.}}船体`
	oddNote = "@cmd</td><script>alert(1)</script>\x1b[2J\nline\u202e\u009b1m\x7f"
	obeyed  = "\x1b\u202e\u009b\x7f"
)

// oddArchive makes a vessel whose names and notes are all odd, and returns its design, scan and curves.
func oddArchive(t *testing.T) (design, scan, curves string) {
	inNewFolder(t)
	design, scan, curves = oddName+"/"+oddName, oddName+"/-scan", oddName+"/+curves"
	hulldb(t, "vessel", oddName, "--note", oddNote)
	hulldb(t, "design", design, "wigley", "--note", oddNote)
	hulldb(t, "sample", design, scan, "--note", oddNote, "--points", "10k")
	hulldb(t, "fit", design, "--x", "30", "--save", curves, "--name", oddName, "--note", oddNote)
	return design, scan, curves
}

func wordsInXML(t *testing.T, data []byte) (words string) {
	t.Helper()
	for decoder := xml.NewDecoder(bytes.NewReader(data)); ; {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return words
		} else if err != nil {
			t.Fatal(err)
		}
		if start, ok := token.(xml.StartElement); ok && slices.Contains([]string{"img", "script", "f"}, start.Name.Local) {
			t.Errorf("there is an element %s", start.Name.Local)
		}
		if text, ok := token.(xml.CharData); ok {
			words += string(text)
		}
	}
}

func TestUsersTextStaysTextInTheTerminalAndCSV(t *testing.T) {
	design, _, curves := oddArchive(t)
	for _, args := range [][]string{{"ls"}, {"vessel", oddName}, {"show", design}, {"log", design}, {"network", curves}, {"slice", curves, "--z", "3"}} {
		text, data := hulldb(t, args...), hulldb(t, append(args, "--json")...)
		if strings.ContainsAny(text+data, obeyed) || !strings.Contains(text, oddName) {
			t.Errorf("%s printed %q and %q", args[0], text, data)
		}
		rows, err := csv.NewReader(strings.NewReader(hulldb(t, append(args, "--csv")...))).ReadAll()
		if err != nil {
			t.Fatal(err)
		}
		for _, row := range rows {
			if cells := "\x00" + strings.Join(row, "\x00"); strings.ContainsAny(cells, obeyed) || strings.Contains(cells, "\x00=") || strings.Contains(cells, "\x00@") {
				t.Errorf("%s has the row %q", args[0], row)
			}
		}
	}
	if got := decoded[struct{ Note string }](t, hulldb(t, "show", design, "--json")).Note; got != oddNote {
		t.Errorf("JSON gives the note back as %q", got)
	}
	if out := hulldb(t, "export", curves, "--csv"); !strings.Contains(out, `"'=1+1`) {
		t.Errorf("a formula is not defused in %.200q", out)
	}
	var complaint strings.Builder
	reportError(&complaint, run(t.Context(), []string{"hulldb", "import", design, oddNote}, streams{nil, io.Discard, io.Discard}))
	if strings.ContainsAny(complaint.String(), obeyed) {
		t.Errorf("the error is %q", complaint.String())
	}
}

func TestUsersTextStaysTextInFiles(t *testing.T) {
	design, _, curves := oddArchive(t)
	hulldb(t, "sac", design, "--plot", "a.svg")
	if words := wordsInXML(t, read(t, "a.svg")); !strings.Contains(words, design) {
		t.Errorf("the plot's text is %q", words)
	}
	hulldb(t, "offsets", design, "--stations", "3", "-o", "a.xlsx")
	workbook, err := zip.OpenReader("a.xlsx")
	if err != nil {
		t.Fatal(err)
	}
	defer workbook.Close()
	var words string
	for _, part := range workbook.File {
		r, err := part.Open()
		if err != nil {
			t.Fatal(err)
		}
		data, _ := io.ReadAll(r) // what is cut short fails as XML
		words += wordsInXML(t, data)
	}
	if !strings.Contains(words, design) {
		t.Errorf("the workbook's text is %q", words)
	}
	hulldb(t, "export", curves, "-o", "curves.dxf")
	hulldb(t, "lines", design, "--body", "-o", "body.dxf")
	if layers := testenv.AuditDXF(t, "curves.dxf").Layers; len(layers) != 1 {
		t.Errorf("the layers are %v", layers)
	}
	texts := table.Pick(testenv.AuditDXF(t, "body.dxf").Layers["BODY-TEXT"], func(e testenv.Entity) string { return e.Text })
	if !strings.Contains(strings.Join(texts, "\n"), design) {
		t.Errorf("the drawing's texts are %q", texts)
	}
}

func TestUsersTextStaysTextInThePageAndTheReport(t *testing.T) {
	design, scan, _ := oddArchive(t)
	hulldb(t, "report", oddName, "-o", "report.html")
	if text := string(read(t, "report.html")); strings.ContainsAny(text, obeyed) || !strings.Contains(html.UnescapeString(text), table.Printable(oddNote)) {
		t.Error("the report does not hold the note as text")
	}
	s := serve(t)
	path, err := filepath.Abs("report.html")
	if err != nil {
		t.Fatal(err)
	}
	b := newTab(t, s.origin, "file://"+path)
	check := func(name string) {
		t.Helper()
		if text := b.text("body"); !strings.Contains(text, oddName) || strings.ContainsAny(text, obeyed) {
			t.Errorf("%s says %q", name, text)
		}
		if answerOf(b, chromedp.Evaluate[bool](`document.querySelector("body script, [onerror]") !== null`)) {
			t.Errorf("%s has taken text for HTML", name)
		}
	}
	query := url.Values{"ref": {design}, "with": {scan}, "network": {"+curves"}, "name": {oddName}}.Encode()
	for _, view := range []string{"", "vessel", "fit", "compare", "downloads"} {
		b.open(s.origin + "/" + view + "?" + query)
		check("/" + view)
		if failed := b.text("[data-state=error]"); failed != "" {
			t.Errorf("/%s fails: %s", view, failed)
		}
		b.look("odd-" + view)
	}
	b.do(chromedp.Navigate("file://" + path))
	check("the report")
	if err := os.WriteFile("report.pdf", answerOf(b, chromedp.PrintToPDF(chromedp.PDFPreferCSSPageSize())), 0o666); err != nil {
		t.Fatal(err)
	}
	checkPrintsOnA4(t, "report.pdf")
}
