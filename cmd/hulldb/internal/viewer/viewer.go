// Package viewer serves the page in static, and the answers that it asks for. It decides who
// may ask and how much; what the answers are is left to the commands.
package viewer

import (
	"bytes"
	"context"
	"embed"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"log"
	"mime"
	"net"
	"net/http"
	"net/url"
	"path"
	"strconv"
	"strings"
	"sync"
	"time"

	"golang.org/x/sync/semaphore"
)

//go:embed static
var static embed.FS

// views are the paths at which the page itself is served. It reads the rest from its URL.
var views = []string{"{$}", "vessel", "model", "fit", "digitise", "compare", "hydrostatics", "deviation", "downloads"}

// The limits on one request.
const (
	// mostAsked bounds its headers, and its body.
	mostAsked = 64 << 10
	// mostAnswered bounds an answer, which is made whole before any of it is sent, so that a slow
	// reader never holds the archive's lock and a failure never looks like a short file.
	mostAnswered = 256 << 20
	readTime     = 10 * time.Second
	sendTime     = 2 * time.Minute
)

// A Question is a request for /api/NAME.FORM.
type Question struct {
	Name, Form string
	Values     url.Values
	// Writes says that it came by POST, with the token, and may change the archive.
	Writes bool
}

// A Download is an answer that is a file. Its warnings go in the header Hulldb-Warnings, as
// percent-encoded JSON, since few formats have a place for them.
type Download struct {
	Name     string
	Warnings []string
}

// A Config says what a Server answers, and to whom.
type Config struct {
	// Answer writes the answer to a question, and describes it if it is a file to keep.
	Answer func(context.Context, Question, io.Writer) (Download, error)
	// Status returns the HTTP status that an error of Answer deserves.
	Status func(error) int
	// IsQuick picks the questions that need not queue behind long ones.
	IsQuick func(Question) bool
	// TimeLimit is how long a question may take, its wait for a turn included.
	TimeLimit time.Duration
	// Hosts lists the names by which the server may be asked for, besides localhost.
	Hosts []string
	// Log is told of faults in connections.
	Log io.Writer
}

// A Server is the viewer for one run, with its own token.
type Server struct {
	config       Config
	guard        *guard
	quick, heavy *lane
	// sending counts the bytes of the answers that are on their way, so that a slow reader takes up
	// memory within a bound, and no turn.
	sending *semaphore.Weighted
}

// New returns a server that is to listen at an address.
func New(config Config, address net.Addr) *Server {
	return &Server{config: config, guard: newGuard(address, config.Hosts), quick: newLane(4), heavy: newLane(2), sending: semaphore.NewWeighted(2 * mostAnswered)}
}

// Token returns the secret that allows changes, and everything if the server is not Local.
func (s *Server) Token() string { return s.guard.token }

// Local reports whether only this machine can reach the server.
func (s *Server) Local() bool { return s.guard.local }

// Serve answers on a listener until the context ends.
func (s *Server) Serve(ctx context.Context, l net.Listener) error {
	server := &http.Server{
		Handler: s.Handler(), ErrorLog: log.New(s.config.Log, "hulldb: ", 0), BaseContext: func(net.Listener) context.Context { return ctx },
		MaxHeaderBytes: mostAsked, ReadTimeout: readTime, WriteTimeout: s.config.TimeLimit + sendTime, IdleTimeout: time.Minute,
	}
	defer context.AfterFunc(ctx, func() { server.Close() })()
	if err := server.Serve(l); !errors.Is(err, http.ErrServerClosed) {
		return err
	}
	return nil
}

// Handler returns all the routes, behind the guard.
func (s *Server) Handler() http.Handler {
	mux := http.NewServeMux()
	for _, view := range views {
		mux.HandleFunc("GET /"+view, func(w http.ResponseWriter, _ *http.Request) { sendStatic(w, "index.html") })
	}
	mux.HandleFunc("GET /static/{name}", func(w http.ResponseWriter, r *http.Request) { sendStatic(w, r.PathValue("name")) })
	mux.HandleFunc("GET /api/{name}", s.answer)
	mux.HandleFunc("POST /api/{name}", s.answer)
	return s.guard.before(mux)
}

func sendStatic(w http.ResponseWriter, name string) {
	data, err := fs.ReadFile(static, "static/"+name)
	if err != nil {
		refuse(w, http.StatusNotFound, "there is no such file")
		return
	}
	send(w, path.Ext(name), data)
}

func (s *Server) answer(w http.ResponseWriter, r *http.Request) {
	q, status, err := questionOf(w, r)
	if err != nil {
		refuse(w, status, err.Error())
		return
	}
	ctx, cancel := context.WithTimeout(r.Context(), s.config.TimeLimit)
	defer cancel()
	lane := s.heavy
	if s.config.IsQuick(q) {
		lane = s.quick
	}
	if !lane.enter(ctx) {
		w.Header().Set("Retry-After", "5")
		refuse(w, http.StatusServiceUnavailable, "the server has too much to do. Try again in a moment")
		return
	}
	leave := sync.OnceFunc(lane.leave)
	defer leave()
	var body boundedBuffer
	download, err := s.config.Answer(ctx, q, &body)
	switch {
	case errors.Is(err, errTooLarge):
		refuse(w, http.StatusBadRequest, errTooLarge.Error())
	case errors.Is(err, context.DeadlineExceeded):
		refuse(w, http.StatusServiceUnavailable, fmt.Sprintf("this took more than %v. Use the command line, or serve with a longer --time-limit", s.config.TimeLimit))
	case err != nil:
		refuse(w, s.config.Status(err), err.Error())
	default:
		if size := int64(body.data.Cap()); s.sending.TryAcquire(size) {
			defer s.sending.Release(size)
			leave()
		}
		download.describe(w.Header())
		send(w, "."+q.Form, body.data.Bytes())
	}
}

func (d Download) describe(h http.Header) {
	const mostWarnings = 20
	if d.Name != "" {
		h.Set("Content-Disposition", mime.FormatMediaType("attachment", map[string]string{"filename": d.Name}))
	}
	if rest := len(d.Warnings) - mostWarnings; rest > 0 {
		d.Warnings = append(d.Warnings[:mostWarnings:mostWarnings], fmt.Sprintf("there are %d more warnings, which the command line prints", rest))
	}
	if list, err := json.Marshal(d.Warnings); err == nil && len(d.Warnings) > 0 {
		h.Set("Hulldb-Warnings", url.PathEscape(string(list)))
	}
}

func questionOf(w http.ResponseWriter, r *http.Request) (q Question, status int, err error) {
	name, form, found := strings.Cut(r.PathValue("name"), ".")
	if !found {
		form = "json"
	}
	r.Body = http.MaxBytesReader(w, r.Body, mostAsked)
	if err := r.ParseForm(); errors.As(err, new(*http.MaxBytesError)) {
		return q, http.StatusRequestEntityTooLarge, fmt.Errorf("a request may have at most %d bytes", mostAsked)
	} else if err != nil {
		return q, http.StatusBadRequest, err
	}
	r.Form.Del(tokenName)
	return Question{Name: name, Form: form, Values: r.Form, Writes: r.Method == http.MethodPost}, 0, nil
}

// contentType does not ask package mime, whose answers depend on the machine.
func contentType(extension string) string {
	switch extension {
	case ".html", ".css", ".csv":
		return "text/" + extension[1:] + "; charset=utf-8"
	case ".js":
		return "text/javascript; charset=utf-8"
	case ".json", ".page":
		return "application/json"
	case ".svg":
		return "image/svg+xml"
	}
	return "application/octet-stream"
}

func send(w http.ResponseWriter, extension string, body []byte) {
	w.Header().Set("Content-Type", contentType(extension))
	w.Header().Set("Content-Length", strconv.Itoa(len(body)))
	_, _ = w.Write(body) // a reader that has gone needs no telling
}

func refuse(w http.ResponseWriter, status int, reason string) {
	w.Header().Set("Content-Type", contentType(".json"))
	w.WriteHeader(status)
	_ = json.NewEncoder(w).Encode(map[string]string{"error": reason}) // as for send
}

var errTooLarge = fmt.Errorf("the answer is larger than the %d MiB that the viewer sends. Use the command line", mostAnswered>>20)

type boundedBuffer struct{ data bytes.Buffer }

func (b *boundedBuffer) Write(p []byte) (int, error) {
	if b.data.Len()+len(p) > mostAnswered {
		return 0, errTooLarge
	}
	return b.data.Write(p)
}
