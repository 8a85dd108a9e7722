package table

// A Grid is a table, some facts or a line as the cells that a terminal would show, for a page
// to lay out.
type Grid struct {
	// Headings is nil for facts, whose rows are a label and a value, and for a line.
	Headings []string `json:"headings"`
	// Numeric says which of the headings are over numbers.
	Numeric []bool     `json:"numeric"`
	Rows    [][]string `json:"rows"`
}

// Grid returns the table's cells.
func (t Table) Grid() Grid {
	g := Grid{Rows: make([][]string, t.rows())}
	for _, column := range t {
		cells := column.shown()
		g.Headings, g.Numeric = append(g.Headings, cells[0]), append(g.Numeric, column.texts == nil)
		for row, cell := range cells[1:] {
			g.Rows[row] = append(g.Rows[row], cell)
		}
	}
	return g
}

// Grid returns a row for each fact. A label that repeats is left empty.
func (f *Facts) Grid() Grid {
	g := Grid{Rows: make([][]string, f.Len())}
	for i, label := range f.labels {
		if i > 0 && label == f.labels[i-1] {
			label = ""
		}
		g.Rows[i] = []string{Printable(label), Printable(f.values[i])}
	}
	return g
}

// Grid returns the line as one cell.
func (l Line) Grid() Grid { return Grid{Rows: [][]string{{Printable(string(l))}}} }
