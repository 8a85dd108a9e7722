package main

import (
	"fmt"
	"io"
	"os"
	"strings"
	"time"

	"golang.org/x/term"
)

// A progress is a bar for the bytes of an import. It shows only on a terminal.
//
// It is drawn here because the usual library for it works in init, and so slows every command.
type progress struct {
	terminal    io.Writer // nil if there is none
	done, total int64     // total is 0 if it is not known
	drawn       time.Time
}

func isTerminal(w io.Writer) bool {
	f, ok := w.(*os.File)
	return ok && term.IsTerminal(int(f.Fd()))
}

func newProgress(w io.Writer, paths []string) *progress {
	if !isTerminal(w) {
		return &progress{}
	}
	p := &progress{terminal: w}
	for _, path := range paths {
		info, err := os.Stat(path)
		if err != nil || !info.Mode().IsRegular() {
			return &progress{terminal: w}
		}
		p.total += info.Size()
	}
	return p
}

func (p *progress) add(bytes int64) {
	p.done += bytes
	if time.Since(p.drawn) > 100*time.Millisecond || p.done == p.total {
		p.draw(p.line())
	}
}

func (p *progress) line() string {
	const cells = 24
	switch {
	case p.total == 0:
		return "reading " + byteCount(p.done)
	case p.done >= p.total:
		return "storing " + byteCount(p.done)
	}
	full := int(cells * p.done / p.total)
	return fmt.Sprintf("reading [%s%s] %3d%% of %s", strings.Repeat("=", full), strings.Repeat(" ", cells-full), 100*p.done/p.total, byteCount(p.total))
}

// draw writes over the last line drawn, and leaves the cursor at its start.
func (p *progress) draw(line string) {
	if p.terminal != nil {
		fmt.Fprintf(p.terminal, "%-56s\r", line)
		p.drawn = time.Now()
	}
}

func (p *progress) close() { p.draw("") }
