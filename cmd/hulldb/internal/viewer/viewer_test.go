package viewer

import (
	"context"
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"net/netip"
	"strings"
	"sync"
	"testing"
	"testing/synctest"
	"time"
)

// newServer returns a server as if it listened at an address. Nothing is opened.
func newServer(address string, answer func(context.Context, io.Writer) error) *Server {
	return New(Config{
		Answer: func(ctx context.Context, _ Question, w io.Writer) (Download, error) {
			return Download{}, answer(ctx, w)
		},
		Status:  func(error) int { return http.StatusInternalServerError },
		IsQuick: func(q Question) bool { return q.Name == "quick" }, TimeLimit: time.Minute, Hosts: []string{"office"},
	}, net.TCPAddrFromAddrPort(netip.MustParseAddrPort(address)))
}

func nothing(context.Context, io.Writer) error { return nil }

// ask takes "METHOD URL", and headers as name and value.
func ask(s *Server, request, body string, headers ...string) *httptest.ResponseRecorder {
	method, target, _ := strings.Cut(request, " ")
	r, w := httptest.NewRequest(method, "http://"+target, strings.NewReader(body)), httptest.NewRecorder()
	for i := 0; i < len(headers); i += 2 {
		r.Header.Set(headers[i], headers[i+1])
	}
	s.Handler().ServeHTTP(w, r)
	return w
}

func TestGuardOnLoopback(t *testing.T) {
	s := newServer("127.0.0.1:80", nothing)
	bearer := "Bearer " + s.Token()
	for _, c := range []struct {
		request string
		headers []string
		want    int
	}{
		{"GET localhost/", nil, 200},
		{"GET [::1]:9000/fit", nil, 200},
		{"GET OFFICE/static/main.js", nil, 200},
		{"GET 127.0.0.1/api/a", []string{"Origin", "http://127.0.0.1", "Sec-Fetch-Site", "same-origin"}, 200},
		{"GET localhost/model", []string{"Sec-Fetch-Site", "cross-site"}, 200},
		{"GET other.example/", nil, 403},
		{"GET localhost.other.example/api/a", []string{"Authorization", bearer}, 403},
		{"GET 192.0.2.1/", nil, 403},
		{"GET localhost/api/a", []string{"Origin", "http://other.example"}, 403},
		{"GET localhost/api/a", []string{"Origin", "null"}, 403},
		{"GET localhost/api/a", []string{"Sec-Fetch-Site", "same-site"}, 403},
		{"POST localhost/api/a", []string{"Authorization", bearer, "Origin", "http://localhost:81"}, 403},
		{"POST localhost/api/a", nil, 401},
		{"POST localhost/api/a?token=" + s.Token(), nil, 401},
		{"POST localhost/api/a", []string{"Authorization", "Bearer "}, 401},
		{"POST localhost/api/a", []string{"Authorization", bearer}, 200},
		{"DELETE localhost/api/a", []string{"Authorization", bearer}, 405},
		{"GET localhost/static/", nil, 404},
		{"GET localhost/static/..%2fviewer.go", nil, 404},
		{"GET localhost/viewer.go", nil, 404},
	} {
		w := ask(s, c.request, "", c.headers...)
		if w.Code != c.want || w.Header().Get("Content-Security-Policy") != policy || strings.Contains(w.Body.String(), s.Token()) {
			t.Errorf("%s with %q: %d %.100s, want %d", c.request, c.headers, w.Code, w.Body, c.want)
		}
	}
}

func TestGuardOffLoopback(t *testing.T) {
	s := newServer("0.0.0.0:80", nothing)
	for _, path := range []string{"/", "/?token=wrong", "/static/main.js", "/api/a", "/nothing"} {
		if w := ask(s, "GET localhost"+path, ""); w.Code != http.StatusUnauthorized || w.Header().Get("Set-Cookie") != "" {
			t.Errorf("%s without the token: %d", path, w.Code)
		}
	}
	pass, _, _ := strings.Cut(ask(s, "GET 192.0.2.1/?token="+s.Token(), "").Header().Get("Set-Cookie"), ";")
	for request, want := range map[string]int{"GET office/api/a": 200, "GET other.example/api/a": 403, "POST office/api/a": 401} {
		if w := ask(s, request, "", "Cookie", pass); w.Code != want || strings.Contains(pass, s.Token()) {
			t.Errorf("%s with the cookie %q: %d, want %d", request, pass, w.Code, want)
		}
	}
}

func TestSizesAreBounded(t *testing.T) {
	s := newServer("127.0.0.1:80", func(_ context.Context, w io.Writer) error {
		_, err := w.Write(make([]byte, mostAnswered+1))
		return err
	})
	w := ask(s, "POST localhost/api/a", "a="+strings.Repeat("x", mostAsked), "Authorization", "Bearer "+s.Token(), "Content-Type", "application/x-www-form-urlencoded")
	if w.Code != http.StatusRequestEntityTooLarge {
		t.Errorf("a large body: %d", w.Code)
	}
	if w := ask(s, "GET localhost/api/a", ""); w.Code != http.StatusBadRequest || !strings.Contains(w.Body.String(), "256 MiB") {
		t.Errorf("a large answer: %d %.100s", w.Code, w.Body)
	}
}

func TestWorkIsBounded(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		running := make(chan bool, 2*mostWaiting)
		s := newServer("127.0.0.1:80", func(ctx context.Context, _ io.Writer) error {
			running <- true
			<-ctx.Done()
			return ctx.Err()
		})
		var all sync.WaitGroup
		outlast := func(name string) {
			if w := ask(s, "GET localhost/api/"+name, ""); w.Code != http.StatusServiceUnavailable {
				t.Errorf("past the time limit: %d", w.Code)
			}
		}
		for range 2 + mostWaiting {
			all.Go(func() { outlast("heavy") })
		}
		all.Go(func() { outlast("quick") })
		synctest.Wait()
		start := time.Now()
		if outlast("heavy"); len(running) != 3 || time.Since(start) != 0 {
			t.Errorf("%d run, and one more was turned away after %v", len(running), time.Since(start))
		}
		all.Wait()
	})
}

// A stalled takes no bytes until its channel is closed.
type stalled struct {
	http.ResponseWriter
	resume chan struct{}
}

func (s stalled) Write(p []byte) (int, error) {
	<-s.resume
	return len(p), nil
}

func TestSlowReadersHoldNoTurn(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s, resume := newServer("127.0.0.1:80", nothing), make(chan struct{})
		defer close(resume)
		for range 4 {
			go s.Handler().ServeHTTP(stalled{httptest.NewRecorder(), resume}, httptest.NewRequest(http.MethodGet, "http://localhost/api/heavy", nil))
		}
		synctest.Wait()
		if w := ask(s, "GET localhost/api/heavy", ""); w.Code != http.StatusOK {
			t.Errorf("behind slow readers: %d %s", w.Code, w.Body)
		}
	})
}
