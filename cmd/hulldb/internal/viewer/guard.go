package viewer

import (
	"crypto/rand"
	"crypto/subtle"
	"net"
	"net/http"
	"net/netip"
	"net/url"
	"slices"
	"strings"
)

// tokenName is the parameter that holds the token in the link that serve prints.
const tokenName = "token"

// policy lets a page load nothing from elsewhere, and run no script but the server's own files.
const policy = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data:; connect-src 'self'; " +
	"base-uri 'none'; form-action 'none'; frame-ancestors 'none'"

// A guard decides who may ask.
type guard struct {
	local bool
	hosts []string
	token string
	// pass is the cookie that lets a browser read once it has shown the token. A browser gives
	// its cookies to every port of a host, so this one allows no change.
	pass http.Cookie
}

func newGuard(address net.Addr, hosts []string) *guard {
	at, err := netip.ParseAddrPort(address.String())
	_, port, _ := net.SplitHostPort(address.String())
	return &guard{
		local: err == nil && at.Addr().IsLoopback(), hosts: append([]string{"localhost"}, hosts...), token: rand.Text(),
		pass: http.Cookie{Name: "hulldb-" + port, Value: rand.Text(), Path: "/", HttpOnly: true, SameSite: http.SameSiteLaxMode},
	}
}

func (g *guard) before(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		for name, value := range map[string]string{
			"Content-Security-Policy": policy, "X-Content-Type-Options": "nosniff", "Referrer-Policy": "same-origin",
			"Cross-Origin-Resource-Policy": "same-origin", "Cache-Control": "no-store",
		} {
			w.Header().Set(name, value)
		}
		reads := r.Method == http.MethodGet || r.Method == http.MethodHead
		switch {
		case !g.knowsHost(r.Host):
			refuse(w, http.StatusForbidden, "this server does not go by that name. Use the link that serve printed, or give the name to --host")
		case isFromElsewhere(r):
			refuse(w, http.StatusForbidden, "a page from another origin may not ask this server")
		case same(r.Header.Get("Authorization"), "Bearer "+g.token), reads && (g.local || g.admits(w, r)):
			next.ServeHTTP(w, r)
		default:
			w.Header().Set("WWW-Authenticate", "Bearer")
			refuse(w, http.StatusUnauthorized, "this needs the token of this run. Open the link that serve printed")
		}
	})
}

// knowsHost refuses a name that someone else could point at this machine. An address in figures
// cannot be pointed anywhere. The port is not checked, since a tunnel may change it.
func (g *guard) knowsHost(host string) bool {
	name := (&url.URL{Host: host}).Hostname()
	if address, err := netip.ParseAddr(name); err == nil {
		return address.IsLoopback() || !g.local
	}
	return slices.ContainsFunc(g.hosts, func(known string) bool { return strings.EqualFold(known, name) })
}

// isFromElsewhere reports a request that another site's page has made. Such a page may link to
// a view, but not ask a question.
func isFromElsewhere(r *http.Request) bool {
	if origin := r.Header.Get("Origin"); origin != "" && origin != "http://"+r.Host && origin != "https://"+r.Host {
		return true
	}
	site := r.Header.Get("Sec-Fetch-Site")
	return site != "" && site != "same-origin" && site != "none" && strings.HasPrefix(r.URL.Path, "/api/")
}

// admits reports whether a reader has the token or the pass, and gives the pass for the token.
func (g *guard) admits(w http.ResponseWriter, r *http.Request) bool {
	if same(r.URL.Query().Get(tokenName), g.token) {
		http.SetCookie(w, &g.pass)
		return true
	}
	cookie, err := r.Cookie(g.pass.Name)
	return err == nil && same(cookie.Value, g.pass.Value)
}

func same(given, secret string) bool {
	return subtle.ConstantTimeCompare([]byte(given), []byte(secret)) == 1
}
