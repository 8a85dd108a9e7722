package main

import (
	"cmp"
	"context"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/cdproto/browser"
	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"hulldb/internal/testenv"
)

var screenshots = flag.String("screenshots", "", "save the browser tests' screenshots in this folder")

// A tab is a page in headless Chromium. Its test fails if the page logs an error, or asks for
// anything from outside its origins.
type tab struct {
	*testing.T
	ctx       context.Context
	downloads string
}

func newTab(t *testing.T, origins ...string) tab {
	t.Helper()
	path, err := exec.LookPath(cmp.Or(os.Getenv("CHROMIUM"), "chromium"))
	if err != nil {
		testenv.Missing(t, "chromium (the Debian package, or a browser named in $CHROMIUM)")
	}
	// With no graphics card, WebGL needs the software renderer.
	options := append(slices.Clone(chromedp.DefaultExecAllocatorOptions[:]), chromedp.ExecPath(path), chromedp.Flag("no-sandbox", os.Geteuid() == 0),
		chromedp.Flag("use-angle", "swiftshader"), chromedp.Flag("enable-unsafe-swiftshader", true),
		chromedp.Flag("disable-component-update", true), chromedp.Flag("disable-quic", true), chromedp.WSURLReadTimeout(2*time.Minute))
	ctx, stopBrowser := chromedp.NewExecAllocator(context.WithoutCancel(t.Context()), options...)
	ctx, closeTab := chromedp.NewContext(ctx)
	b, faults := tab{t, ctx, t.TempDir()}, make(chan []string)
	b.do(chromedp.EmulateViewport(1280, 800))
	messages, requests := chromedp.Console(ctx), chromedp.Events(ctx, network.RequestWillBeSent)
	go func() {
		var found []string
		for m, err := range messages {
			if err == nil && (m.Type == "error" || m.IsException()) {
				found = append(found, "the console has: "+m.String())
			}
		}
		faults <- found
	}()
	go func() {
		var found []string
		for r, err := range requests {
			if err == nil && !slices.ContainsFunc(append(origins, "data:"), func(origin string) bool { return strings.HasPrefix(strings.TrimPrefix(r.Request.URL, "blob:"), origin) }) {
				found = append(found, "the page asked for "+r.Request.URL)
			}
		}
		faults <- found
	}()
	t.Cleanup(func() {
		closeTab()
		stopBrowser()
		for _, fault := range slices.Concat(<-faults, <-faults) {
			t.Error(fault)
		}
	})
	_, err = chromedp.CallBrowser(ctx, browser.SetDownloadBehavior, browser.SetDownloadBehaviorParams{Behavior: "allow", DownloadPath: b.downloads})
	if err != nil {
		t.Fatal(err)
	}
	return b
}

// patience is how long a step may take on a machine that is busy with other tests.
const patience = 2 * time.Minute

func answerOf[T any](b tab, action chromedp.Action[T]) T {
	b.Helper()
	value, err := chromedp.Run(b.ctx, action)
	if err != nil {
		b.Fatal(err)
	}
	return value
}

func (b tab) do(steps ...chromedp.Action[chromedp.Void]) {
	b.Helper()
	answerOf(b, chromedp.Steps(steps...))
}

// until waits for a JavaScript expression to be true.
func (b tab) until(format string, args ...any) {
	b.Helper()
	expression := fmt.Sprintf(format, args...)
	_, err := chromedp.Run(b.ctx, chromedp.Poll[bool]("Boolean("+expression+")", chromedp.WithPollingInterval(25*time.Millisecond), chromedp.WithPollingTimeout(patience)))
	if err != nil {
		b.Fatalf("waiting for %s: %v\nThe page says:\n%s", expression, err, b.text("body"))
	}
}

// settle waits until nothing is loading, and the frames that follow have been drawn.
func (b tab) settle() {
	b.Helper()
	for range 2 {
		b.until(`document.querySelector("main") && !document.querySelector("[data-state=loading]")`)
		b.do(chromedp.Evaluate[chromedp.Void](`new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))`, chromedp.EvalAwaitPromise))
	}
}

func (b tab) open(address string) {
	b.Helper()
	b.do(chromedp.Navigate(address))
	b.settle()
}

func (b tab) text(selector string) string {
	b.Helper()
	return answerOf(b, chromedp.Evaluate[string](fmt.Sprintf(`document.querySelector(%q)?.innerText ?? ""`, selector)))
}

// expect checks that an element holds some texts, once the page has settled.
func (b tab) expect(selector string, texts ...string) {
	b.Helper()
	b.settle()
	for _, want := range texts {
		if got := b.text(selector); !strings.Contains(got, want) {
			b.Fatalf("%s says %q, without %q", selector, got, want)
		}
	}
}

func (b tab) click(selector string) {
	b.Helper()
	b.until(`document.querySelector(%q)?.checkVisibility()`, selector)
	b.do(chromedp.Click(chromedp.CSS(selector)))
	b.settle()
}

func (b tab) press(selector, keys string) {
	b.Helper()
	b.do(chromedp.Evaluate[chromedp.Void](fmt.Sprintf(`document.querySelector(%q).focus()`, selector)), chromedp.KeyEvent(keys))
	b.settle()
}

// enter types over what a field holds.
func (b tab) enter(selector, text string) {
	b.Helper()
	b.do(chromedp.Evaluate[chromedp.Void](fmt.Sprintf(`document.querySelector(%q).select()`, selector)))
	b.press(selector, kb.Delete+text+kb.Enter)
}

func (b tab) choose(selector, value string) {
	b.Helper()
	b.do(chromedp.Evaluate[chromedp.Void](fmt.Sprintf(
		`{ const menu = document.querySelector(%q); menu.value = %q; menu.dispatchEvent(new Event("change")); }`, selector, value)))
	b.settle()
}

// placeIn returns the point of the window that lies at shares of an element's width and height.
func (b tab) placeIn(selector string, across, down float64) (x, y float64) {
	b.Helper()
	box := answerOf(b, chromedp.Evaluate[struct{ X, Y, Width, Height float64 }](fmt.Sprintf(`document.querySelector(%q).getBoundingClientRect().toJSON()`, selector)))
	return box.X + across*box.Width, box.Y + down*box.Height
}

func (b tab) clickScene(across, down float64) {
	b.Helper()
	b.do(chromedp.MouseClickXY(b.placeIn("#scene", across, down)))
	b.settle()
}

// param returns a parameter of the address, which is written a moment after it changes.
func (b tab) param(name string) string {
	b.Helper()
	b.do(chromedp.Evaluate[chromedp.Void](`new Promise((done) => setTimeout(done, 200))`, chromedp.EvalAwaitPromise))
	return answerOf(b, chromedp.Evaluate[string](fmt.Sprintf(`new URLSearchParams(location.search).getAll(%q).join(";")`, name)))
}

// inked returns the share of the WebGL canvas that has been drawn on.
func (b tab) inked() float64 {
	b.Helper()
	return answerOf(b, chromedp.Evaluate[float64](`{
		const model = document.querySelector("#scene canvas");
		const ink = new OffscreenCanvas(model.width, model.height).getContext("2d");
		ink.drawImage(model, 0, 0);
		ink.getImageData(0, 0, model.width, model.height).data.filter((v, i) => i % 4 === 3 && v).length / model.width / model.height;
	}`))
}

func (b tab) downloaded(name string) string {
	b.Helper()
	path := filepath.Join(b.downloads, name)
	for start := time.Now(); time.Since(start) < patience; time.Sleep(20 * time.Millisecond) {
		if data, err := os.ReadFile(path); err == nil && len(data) > 0 {
			return string(data)
		}
	}
	b.Fatalf("%s was not downloaded", name)
	return ""
}

// look checks that the page fits the window, and with -screenshots saves it at both widths.
func (b tab) look(name string) {
	b.Helper()
	sizes := [][2]int64{{1280, 800}}
	if *screenshots != "" {
		sizes = [][2]int64{{1920, 1080}, {1280, 800}}
	}
	for _, size := range sizes {
		b.do(chromedp.EmulateViewport(size[0], size[1]))
		b.settle()
		if answerOf(b, chromedp.Evaluate[bool](`[...document.querySelectorAll("html, main, .panel, .sheet")].some((e) => e.scrollWidth > e.clientWidth)`)) {
			b.Errorf("%s is wider than a window of %d pixels", name, size[0])
		}
		if *screenshots == "" {
			continue
		}
		if err := os.WriteFile(filepath.Join(*screenshots, fmt.Sprintf("%s-%d.png", name, size[0])), answerOf(b, chromedp.CaptureScreenshot()), 0o666); err != nil {
			b.Fatal(err)
		}
	}
}
