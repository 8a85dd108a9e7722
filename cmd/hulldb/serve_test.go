package main

import (
	"bufio"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
)

// A served is hulldb serve, running in this process until its test ends.
type served struct {
	URL, Addr, Token string
	origin           string
}

func serve(t *testing.T) (s served) {
	t.Helper()
	printed, out := io.Pipe()
	ctx, stop := context.WithCancel(context.WithoutCancel(t.Context()))
	done := make(chan error)
	archive, err := filepath.Abs(defaultArchive)
	if err != nil {
		t.Fatal(err)
	}
	go func() {
		err := run(ctx, []string{"hulldb", "serve", "--json", "--addr", "0", "--db", archive}, streams{nil, out, io.Discard})
		out.CloseWithError(err)
		done <- err
	}()
	t.Cleanup(func() {
		if stop(); <-done != nil {
			t.Error("the server did not stop cleanly")
		}
	})
	line, err := bufio.NewReader(printed).ReadString('\n')
	if err != nil {
		t.Fatal(err)
	}
	s = decoded[served](t, line)
	s.origin = "http://" + s.Addr
	return s
}

// fetch makes a request with some headers, as name and value, and returns the status and the body.
func (s served) fetch(method, path string, headers ...string) (int, string) {
	request, err := http.NewRequest(method, s.origin+path, nil)
	if err != nil {
		return 0, err.Error()
	}
	for i := 0; i < len(headers); i += 2 {
		request.Header.Set(headers[i], headers[i+1])
	}
	response, err := http.DefaultClient.Do(request)
	if err != nil {
		return 0, err.Error()
	}
	defer response.Body.Close()
	body, err := io.ReadAll(response.Body)
	if err != nil {
		return 0, err.Error()
	}
	return response.StatusCode, string(body)
}

func TestRoutesAnswerAsTheCommandsDo(t *testing.T) {
	inNewFolder(t)
	hulldb(t, "design", "ship/hull", "wigley")
	hulldb(t, "sample", "ship/hull", "ship/scan")
	s := serve(t)
	if !strings.HasPrefix(s.Addr, "127.0.0.1:") || s.URL != s.origin+"/?token="+s.Token || s.Token == serve(t).Token {
		t.Errorf("serve printed %+v", s)
	}
	for path, line := range map[string]string{
		"slice?ref=ship/scan&x=30&thickness=20cm":    "slice ship/scan --x 30 --thickness 20cm --json",
		"slice.csv?ref=ship/hull&plane=0,1,-1,0":     "slice ship/hull --plane 0,1,-1,0 --csv",
		"hydro.csv?ref=ship/hull&draft=2:6:2&heel=5": "hydro ship/hull --draft 2:6:2 --heel 5 --csv",
		"compare.csv?ref=ship/hull&ref=ship/scan":    "compare ship/hull ship/scan --csv",
		"export.csv?ref=ship/scan":                   "export ship/scan --csv",
		"show.txt?ref=ship/scan":                     "show ship/scan",
	} {
		if status, body := s.fetch("GET", "/api/"+path); status != http.StatusOK || body != hulldb(t, strings.Fields(line)...) {
			t.Errorf("%s: %d, and not the output of %s: %.200s", path, status, line, body)
		}
	}
	hulldb(t, "sac", "ship/hull", "--plot", "a.svg")
	if _, body := s.fetch("GET", "/api/sac.svg?ref=ship/hull"); body != string(read(t, "a.svg")) {
		t.Errorf("the plot differs: %.200s", body)
	}
	for name, r := range routes() {
		for flag := range strings.FieldsSeq(r.flags) {
			if f := commandNamed(name).flag(flag); f == nil || strings.Contains(f.String(), "FILE") {
				t.Errorf("the route %s offers --%s, which the command lacks or which names a file", name, flag)
			}
		}
	}
}

func TestRoutesRefuse(t *testing.T) {
	inNewFolder(t)
	hulldb(t, "design", "ship/hull", "wigley")
	hulldb(t, "sample", "ship/hull", "ship/big", "--points", "2000001")
	s := serve(t)
	for path, want := range map[string]string{
		"sac?ref=ship/hull&output=a.csv":                     "400 not a parameter",
		"sac?ref=ship/hull&plot=a.svg":                       "400 not a parameter",
		"sac?ref=ship/hull&db=other.hulldb":                  "400 not a parameter",
		"hydro?ref=ship/hull&bonjean=a.svg":                  "400 not a parameter",
		"picture.bin?ref=ship/hull&db=other.hulldb":          "400 not a parameter",
		"sac?ref=--db=other.hulldb":                          "400 VESSEL/",
		"sac":                                                "400 REF is missing",
		"sac?ref=ship/none":                                  "404 not found",
		"import?ref=ship/scan":                               "404 no such route",
		"rm?ref=ship/hull":                                   "404 no such route",
		"report.json?vessel=ship":                            "404 comes as html",
		"sac.exe?ref=ship/hull":                              "404 comes as",
		"sac?ref=ship/hull&draft=1&draft=2":                  "400 given twice",
		"sac?ref=ship/hull&stations=10k":                     "400 at most 501",
		"sac?ref=ship/hull&at=0:100:10mm":                    "400 at most 501",
		"hydro?ref=ship/hull&draft=1:6:0.01":                 "400 at most 100",
		"lines?ref=ship/hull&waterlines=400":                 "400 at most 51",
		"lines?ref=ship/hull&stations=0:100:0.5":             "400 at most 101",
		"fit?ref=ship/hull&x=30&control-points=5000":         "400 at most 200",
		"compare?" + strings.Repeat("ref=ship/hull&", 9):     "400 at most 8",
		"export.ply?ref=ship/big":                            "400 2,000,001 points",
		"slice.csv?ref=ship/big&x=50&thickness=1000":         "400 2,000,001 points",
		"slice?ref=ship/big&x=50&thickness=1&max-points=1e9": "400 at most 2000000",
	} {
		code, words, _ := strings.Cut(want, " ")
		if status, body := s.fetch("GET", "/api/"+path); fmt.Sprint(status) != code || !strings.Contains(body, words) {
			t.Errorf("%s: %d %.200s, want %s", path, status, body, want)
		}
	}
	if left, _ := filepath.Glob("*"); len(left) != 1 {
		t.Errorf("the folder holds %q", left)
	}
}

func TestOnlyAPostWithTheTokenWrites(t *testing.T) {
	inNewFolder(t)
	hulldb(t, "design", "ship/hull", "wigley")
	s := serve(t)
	paths := []string{"/api/fit?ref=ship/hull&x=30&save=ship/net", "/api/network?ref=ship/net&action=add&line=keel&through=0,0,0&through=100,0,0"}
	for _, path := range paths {
		preview, body := s.fetch("GET", path, "Authorization", "Bearer "+s.Token)
		if refused, _ := s.fetch("POST", path); preview != http.StatusOK || refused != http.StatusUnauthorized {
			t.Errorf("%s: GET gives %d %s, and POST %d", path, preview, body, refused)
		}
	}
	if out := hulldb(t, "ls"); strings.Contains(out, "ship/net") {
		t.Fatalf("something was stored:\n%s", out)
	}
	for i, path := range paths {
		if status, body := s.fetch("POST", path, "Authorization", "Bearer "+s.Token); status != http.StatusOK || !strings.Contains(body, fmt.Sprint("ship/net@", i+1)) {
			t.Errorf("%s: %d %.200s", path, status, body)
		}
	}
}

// The readers overlap, so the archive is never free unless they give way.
func TestImportWhileServing(t *testing.T) {
	inNewFolder(t)
	hulldb(t, "design", "ship/hull", "wigley")
	hulldb(t, "sample", "ship/hull", "ship/scan", "--points", "300k")
	if err := os.WriteFile("new.xyz", []byte("1 2 3\n4 5 6\n"), 0o666); err != nil {
		t.Fatal(err)
	}
	s := serve(t)
	busy, stop := context.WithTimeout(t.Context(), patience)
	var readers, started sync.WaitGroup
	started.Add(8)
	for range 8 {
		readers.Go(func() {
			for i := 0; busy.Err() == nil; i++ {
				if status, body := s.fetch("GET", "/api/slice?ref=ship/scan&z=3&thickness=9&max-points=10"); status != http.StatusOK {
					t.Errorf("%d %s", status, body)
					stop()
				}
				if i == 0 {
					started.Done()
				}
			}
		})
	}
	defer readers.Wait()
	defer stop()
	started.Wait()
	hulldb(t, "import", "ship/new", "new.xyz")
	if _, body := s.fetch("GET", "/api/archive"); !json.Valid([]byte(body)) || !strings.Contains(body, `"ship/new@1"`) {
		t.Errorf("the import does not show in %s", body)
	}
}
