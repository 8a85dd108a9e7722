package main

import (
	"bytes"
	"errors"
	"image/png"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"hulldb/internal/testenv"
)

// hulldb runs a command in this process, and returns its standard output.
func hulldb(t *testing.T, args ...string) string {
	t.Helper()
	var out bytes.Buffer
	if err := run(t.Context(), append([]string{"hulldb"}, args...), streams{strings.NewReader(""), &out, io.Discard}); err != nil {
		t.Fatalf("%q: %v", args, err)
	}
	return out.String()
}

func inNewFolder(t *testing.T) {
	t.Setenv("HULLDB_FILE", "")
	t.Chdir(t.TempDir())
}

func read(t *testing.T, path string) []byte {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func TestPlotsAreReadByOtherPrograms(t *testing.T) {
	pdftotext, err := exec.LookPath("pdftotext")
	if err != nil {
		testenv.Missing(t, "pdftotext (Debian package poppler-utils)")
	}
	inNewFolder(t)
	hulldb(t, "design", "ship/hull", "wigley")
	hulldb(t, "sac", "ship/hull", "--plot", "a.pdf")
	hulldb(t, "sac", "ship/hull", "--plot", "a.png")
	out, err := exec.Command(pdftotext, "a.pdf", "-").CombinedOutput()
	if err != nil || !strings.Contains(string(out), "volume 2777.78 m³") || strings.Contains(string(out), "Error") {
		t.Errorf("pdftotext: %v\n%s", err, out)
	}
	img, err := png.Decode(bytes.NewReader(read(t, "a.png")))
	if err != nil {
		t.Fatal(err)
	}
	// The curve crosses every column of the middle of the picture.
	for x, size := img.Bounds().Dx()/4, img.Bounds().Size(); x < 3*size.X/4; x++ {
		crossed := false
		for y := range size.Y {
			r, _, b, _ := img.At(x, y).RGBA()
			crossed = crossed || b > r+0x6000
		}
		if !crossed {
			t.Fatalf("no curve in column %d", x)
		}
	}
}

func TestProgressBar(t *testing.T) {
	var terminal bytes.Buffer
	p := &progress{terminal: &terminal, total: 4e6}
	p.add(1e6)
	p.add(3e6)
	p.close()
	lines := strings.Split(terminal.String(), "\r")
	if len(lines) != 4 || !strings.Contains(lines[0], "25% of 4.0 MB") || !strings.HasPrefix(lines[1], "storing") || strings.TrimSpace(lines[2]) != "" {
		t.Errorf("drew %q", lines)
	}
	if newProgress(&terminal, nil).terminal != nil {
		t.Error("a bar is drawn on what is no terminal")
	}
}

// An import that is killed while it reads has not touched the archive.
func TestKilledImport(t *testing.T) {
	inNewFolder(t)
	hulldb(t, "design", "ship/hull", "wigley")
	before := read(t, defaultArchive)
	cmd := exec.Command("hulldb", "import", "ship/scan", "-")
	in, err := cmd.StdinPipe()
	if err := errors.Join(err, cmd.Start()); err != nil {
		t.Fatal(err)
	}
	// Far more than a pipe holds, so the import is well under way once this is written.
	if _, err := io.WriteString(in, strings.Repeat("1.5 2.5 3.5\n4 5 6\n", 1_000_000)); err != nil {
		t.Fatal(err)
	}
	if out := hulldb(t, "ls"); !strings.Contains(out, "ship/hull@1") {
		t.Errorf("during the import, ls printed %q", out)
	}
	if err := cmd.Process.Kill(); err != nil || cmd.Wait() == nil {
		t.Fatal("the import was not killed")
	}
	if left, _ := filepath.Glob("*"); len(left) != 1 || !bytes.Equal(before, read(t, defaultArchive)) {
		t.Errorf("the import left %q, or changed the archive", left)
	}
}
