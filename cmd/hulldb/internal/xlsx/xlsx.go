// Package xlsx writes tables as an Office Open XML workbook (ECMA-376). Every text is an
// inline string, so none can run as a formula.
//
// It stands in for excelize, whose start-up alone takes about as long as a whole slice.
package xlsx

import (
	"archive/zip"
	"fmt"
	"html"
	"io"
	"math"
	"strconv"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"
)

// A Sheet is rows of cells, of which the first is a heading that stays in view.
type Sheet struct {
	// Name has at most 31 characters, and none of : \ / ? * [ ].
	Name string
	Rows [][]Cell
	// Frozen is the number of columns that stay in view.
	Frozen int
}

// A Cell is a number or a text. The zero Cell is empty.
type Cell struct {
	value string
	style style
}

// A style is an index into the cellXfs of styles.xml.
type style int

const (
	plainText style = iota
	headingText
	wholeNumber
	plainNumber
	markedNumber
)

// Text returns a cell of text.
func Text(words string) Cell { return Cell{words, plainText} }

// Whole returns a cell with a whole number.
func Whole(n int) Cell { return Cell{strconv.Itoa(n), wholeNumber} }

// Number returns a cell with a number in full, which is shaded and in italics if marked.
// NaN leaves the cell empty.
func Number(v float64, marked bool) Cell {
	if math.IsNaN(v) {
		return Cell{}
	}
	c := Cell{strconv.FormatFloat(v, 'g', -1, 64), plainNumber}
	if marked {
		c.style = markedNumber
	}
	return c
}

const (
	spreadsheet   = `xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"`
	relationships = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
	contentType   = "application/vnd.openxmlformats-officedocument.spreadsheetml."
)

type part struct{ name, content string }

// Write writes a workbook whose numbers are shown to so many decimals, at least one.
func Write(w io.Writer, decimals int, sheets ...Sheet) error {
	override := func(name, kind string) string {
		return fmt.Sprintf(`<Override PartName="/xl/%s" ContentType="%s%s+xml"/>`, name, contentType, kind)
	}
	types, links, list := override("workbook.xml", "sheet.main")+override("styles.xml", "styles"), link("styles", "styles", "styles.xml"), ""
	var parts []part
	for i, s := range sheets {
		id, name := fmt.Sprint("sheet", i+1), fmt.Sprintf("worksheets/sheet%d.xml", i+1)
		types, links = types+override(name, "worksheet"), links+link(id, "worksheet", name)
		list += fmt.Sprintf(`<sheet name="%s" sheetId="%d" r:id="%s"/>`, escaped(s.Name), i+1, id)
		parts = append(parts, part{"xl/" + name, s.xml()})
	}
	const linked = `<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">%s</Relationships>`
	archive := zip.NewWriter(w)
	for _, p := range append([]part{
		{"[Content_Types].xml", `<Types xmlns="http://schemas.openxmlformats.org/package/2006/content-types">` +
			`<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>` +
			`<Default Extension="xml" ContentType="application/xml"/>` + types + `</Types>`},
		{"_rels/.rels", fmt.Sprintf(linked, link("book", "officeDocument", "xl/workbook.xml"))},
		{"xl/workbook.xml", `<workbook ` + spreadsheet + ` xmlns:r="` + relationships + `"><bookViews><workbookView/></bookViews><sheets>` + list + `</sheets></workbook>`},
		{"xl/_rels/workbook.xml.rels", fmt.Sprintf(linked, links)},
		{"xl/styles.xml", styles(decimals)},
	}, parts...) {
		// The date is the first that a zip file can hold, so that equal tables give equal files.
		file, err := archive.CreateHeader(&zip.FileHeader{Name: p.name, Method: zip.Deflate, Modified: time.Date(1980, 1, 1, 0, 0, 0, 0, time.UTC)})
		if err == nil {
			_, err = io.WriteString(file, `<?xml version="1.0" encoding="UTF-8"?>`+"\n"+p.content)
		}
		if err != nil {
			return err
		}
	}
	return archive.Close()
}

func link(id, kind, target string) string {
	return fmt.Sprintf(`<Relationship Id="%s" Type="%s/%s" Target="%s"/>`, id, relationships, kind, target)
}

func styles(decimals int) string {
	const font = `<sz val="11"/><name val="Calibri"/></font>`
	return `<styleSheet ` + spreadsheet + `><numFmts count="1"><numFmt numFmtId="164" formatCode="0.` + strings.Repeat("0", decimals) + `"/></numFmts>` +
		`<fonts count="3"><font>` + font + `<font><b/>` + font + `<font><i/>` + font + `</fonts>` +
		`<fills count="3"><fill><patternFill patternType="none"/></fill><fill><patternFill patternType="gray125"/></fill>` +
		`<fill><patternFill patternType="solid"><fgColor rgb="FFFFE9C7"/></patternFill></fill></fills>` +
		`<borders count="1"><border><left/><right/><top/><bottom/><diagonal/></border></borders>` +
		`<cellStyleXfs count="1"><xf numFmtId="0" fontId="0" fillId="0" borderId="0"/></cellStyleXfs>` +
		`<cellXfs count="5"><xf numFmtId="0" fontId="0" fillId="0" borderId="0" xfId="0"/>` +
		`<xf numFmtId="0" fontId="1" fillId="0" borderId="0" xfId="0" applyFont="1"/>` +
		`<xf numFmtId="1" fontId="0" fillId="0" borderId="0" xfId="0" applyNumberFormat="1"/>` +
		`<xf numFmtId="164" fontId="0" fillId="0" borderId="0" xfId="0" applyNumberFormat="1"/>` +
		`<xf numFmtId="164" fontId="2" fillId="2" borderId="0" xfId="0" applyNumberFormat="1" applyFont="1" applyFill="1"/></cellXfs>` +
		`<cellStyles count="1"><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles></styleSheet>`
}

func (s Sheet) xml() string {
	var b strings.Builder
	fmt.Fprintf(&b, `<worksheet %s><sheetViews><sheetView workbookViewId="0"><pane xSplit="%d" ySplit="1" topLeftCell="%s2" state="frozen"/></sheetView></sheetViews><cols>`,
		spreadsheet, s.Frozen, columnName(s.Frozen))
	for c, heading := range s.Rows[0] {
		const narrowest = 11
		fmt.Fprintf(&b, `<col min="%d" max="%[1]d" width="%d" customWidth="1"/>`, c+1, max(narrowest, utf8.RuneCountInString(heading.value)+2))
	}
	b.WriteString("</cols><sheetData>")
	for r, row := range s.Rows {
		fmt.Fprintf(&b, `<row r="%d">`, r+1)
		for c, cell := range row {
			if r == 0 && cell.style == plainText {
				cell.style = headingText
			}
			switch {
			case cell.value == "":
			case cell.style <= headingText:
				fmt.Fprintf(&b, `<c r="%s%d" s="%d" t="inlineStr"><is><t xml:space="preserve">%s</t></is></c>`, columnName(c), r+1, cell.style, escaped(cell.value))
			default:
				fmt.Fprintf(&b, `<c r="%s%d" s="%d"><v>%s</v></c>`, columnName(c), r+1, cell.style, cell.value)
			}
		}
		b.WriteString("</row>")
	}
	return b.String() + "</sheetData></worksheet>"
}

// columnName returns A for 0, Z for 25 and AA for 26.
func columnName(i int) string {
	if i >= 26 {
		return columnName(i/26-1) + columnName(i%26)
	}
	return string(rune('A' + i))
}

// escaped returns text as XML. A spreadsheet would read _x0041_ as A, so that is escaped too.
func escaped(text string) string {
	legal := strings.Map(func(r rune) rune {
		if unicode.IsControl(r) || r == 0xFFFE || r == 0xFFFF {
			return unicode.ReplacementChar
		}
		return r
	}, text)
	return html.EscapeString(strings.ReplaceAll(legal, "_x", "_x005F_x"))
}
