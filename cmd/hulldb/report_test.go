package main

import (
	"crypto/sha256"
	"fmt"
	"html"
	"os/exec"
	"regexp"
	"slices"
	"strings"
	"testing"

	"hulldb/internal/testenv"
)

// checkPrintsOnA4 has Poppler find the size of each page, and that no word runs into a margin.
func checkPrintsOnA4(t *testing.T, path string) {
	t.Helper()
	if _, err := exec.LookPath("pdftotext"); err != nil {
		testenv.Missing(t, "pdftotext (Debian package poppler-utils)")
	}
	out, err := exec.Command("pdftotext", "-bbox", path, "-").Output()
	pages := regexp.MustCompile(`<page width="59[45]\.\d+" height="84[12]\.`).FindAll(out, -1)
	if err != nil || len(pages) < 5 || len(pages) != strings.Count(string(out), "<page ") {
		t.Fatalf("%d pages are A4 (%v)", len(pages), err)
	}
	for _, word := range regexp.MustCompile(`xMax="([\d.]+)".*>(.*)<`).FindAllSubmatch(out, -1) {
		if right := numbersIn(t, string(word[1]))[0]; right > 595-14*72/25.4 {
			t.Errorf("%q runs into the margin", word[2])
		}
	}
}

// wordsOfReport returns a report's text, with one space for each run of tags and spaces.
func wordsOfReport(t *testing.T, path string) string {
	t.Helper()
	return strings.Join(strings.Fields(html.UnescapeString(regexp.MustCompile(`<[^>]*>`).ReplaceAllString(string(read(t, path)), " "))), " ")
}

func TestReportIsReproducedByItsCommands(t *testing.T) {
	shell, err := exec.LookPath("sh")
	if err != nil {
		testenv.Missing(t, "a POSIX shell")
	}
	inNewFolder(t)
	const vessel = "-St. Anne's $HOME"
	hulldb(t, "design", "yard/hull", "wigley")
	hulldb(t, "export", "yard/hull", "-o", "hull.obj")
	hulldb(t, "vessel", "--lpp", "100", "--draft", "5", "--imo", "9074729", "--", vessel)
	hulldb(t, "import", "--date", "1999-01-01", "--", vessel+"/lines", "hull.obj")
	// The older survey is imported last.
	for seed, date := range []string{"2024-05-06", "2011-02-03"} {
		hulldb(t, "sample", "yard/hull", "yard/scan", "--noise", "2mm", "--seed", fmt.Sprint(seed))
		hulldb(t, "export", "yard/scan", "-o", date+".ply")
		hulldb(t, "import", "--date", date, "--", vessel+"/scan", date+".ply")
	}
	made := decoded[struct {
		Of, From string
		Commands []string
	}](t, hulldb(t, "report", "-o", "a.html", "--json", "--", vessel))
	if made.Of != vessel+"/scan@1" || made.From != vessel+"/lines@1" || len(made.Commands) != 5 {
		t.Fatalf("the report is %+v", made)
	}
	words := wordsOfReport(t, "a.html")
	for _, file := range []string{"hull.obj", "2024-05-06.ply", "2011-02-03.ply"} {
		if !strings.Contains(words, fmt.Sprintf("%x", sha256.Sum256(read(t, file)))) {
			t.Errorf("the hash of %s is missing", file)
		}
	}
	for _, line := range made.Commands {
		out, err := exec.Command(shell, "-c", line).Output()
		if err != nil || !strings.Contains(words, line) {
			t.Fatalf("%s fails, or is not in the report: %v", line, err)
		}
		for row := range strings.Lines(string(out)) {
			row = strings.Join(strings.Fields(row), " ")
			if first, _, _ := strings.Cut(row, " "); !slices.Contains([]string{"", "cache", "wrote", "line", "station"}, first) && !strings.Contains(words, row) {
				t.Errorf("%s prints %q, which is not in the report", line, row)
			}
		}
	}
	if text := string(read(t, "a.html")); strings.Count(text, "<svg") != 5 || regexp.MustCompile(`<script|src=|href="[^d]|url\(`).MatchString(text) {
		t.Error("the report lacks a figure, or needs another file")
	}
}
