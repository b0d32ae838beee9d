//go:build !race

package main_test

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/chromedp"

	"github.com/guildhall-hq/guildhall/adapters/store/storetest"
)

// screenshotsVariable names a folder in which to keep a picture of each page that is inspected.
const screenshotsVariable = "GUILDHALL_TEST_SCREENSHOTS"

const findViolations = `axe.run({preload: false, resultTypes: ["violations"]}).then(({violations}) => violations
	.filter(({impact}) => impact === "serious" || impact === "critical")
	.flatMap(({id, nodes}) => nodes.map(({html, failureSummary}) => id + ": " + html + " " + failureSummary)))`

// browser is one tab of headless Chromium. Any error in its console fails the test.
type browser struct {
	t   *testing.T
	ctx context.Context
	axe string
}

func openBrowser(t *testing.T) browser {
	t.Helper()
	program, noChromium := exec.LookPath("chromium")
	axe, noAxe := os.ReadFile(filepath.Join(peersDir, "node_modules", "axe-core", "axe.min.js"))
	lacking(t, "chromium, and axe-core from make peers", errors.Join(noChromium, noAxe))
	options := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.ExecPath(program), chromedp.DisableGPU, chromedp.StartTimeout(patience),
		chromedp.Flag("disable-quic", true), chromedp.Flag("disable-component-update", true), chromedp.Flag("no-sandbox", os.Geteuid() == 0),
		chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE localhost"))
	ctx, release := chromedp.NewExecAllocator(context.WithoutCancel(t.Context()), options...)
	ctx, closeTab := chromedp.NewContext(ctx)
	t.Cleanup(func() { closeTab(); release() })
	storetest.Must(t, chromedp.Do(ctx, chromedp.EmulateViewport(1440, 860)))

	messages, done := chromedp.Console(ctx), make(chan struct{})
	go func() {
		defer close(done)
		for message, err := range messages {
			// Chromium logs the status of a refused form, which the journeys bring about.
			refusal := strings.Contains(message.Text, "status of 409") || strings.Contains(message.Text, "status of 422")
			if err == nil && !refusal && (message.Type == chromedp.ConsoleError || message.Type == chromedp.ConsoleException) {
				t.Errorf("the browser's console says: %s (%s)", message.Text, message.URL)
			}
		}
	}()
	t.Cleanup(func() { closeTab(); <-done })
	return browser{t: t, ctx: ctx, axe: string(axe)}
}

func inBrowser[T any](b browser, action chromedp.Action[T]) T {
	b.t.Helper()
	ctx, cancel := context.WithTimeout(b.ctx, patience)
	defer cancel()
	result, err := chromedp.Run(ctx, action)
	storetest.Must(b.t, err)
	return result
}

func (b browser) do(steps ...chromedp.Action[chromedp.Void]) {
	b.t.Helper()
	inBrowser(b, chromedp.Steps(steps...))
}

func (b browser) visit(address string) {
	b.t.Helper()
	b.do(chromedp.Navigate(address))
}

// press clicks the button, link or summary with that text, within the open dialog if there is one.
func (b browser) press(label string) {
	b.t.Helper()
	b.do(chromedp.Click(chromedp.JSPath(fmt.Sprintf(`[...(document.querySelector(".dialog[open] .sheet") ?? document).querySelectorAll("button, a, summary")]
		.find((each) => each.checkVisibility() && each.textContent.trim() === %q)`, label))))
}

// follow is press for what loads another page.
func (b browser) follow(label string) {
	b.t.Helper()
	inBrowser(b, chromedp.Evaluate[bool](`window.left = true`))
	b.press(label)
	b.until(`!window.left && document.readyState === "complete"`)
}

// fill types in pairs of a field's name and its text.
func (b browser) fill(typed ...string) {
	b.t.Helper()
	for i := 0; i < len(typed); i += 2 {
		field := chromedp.JSPath(fmt.Sprintf(`[...document.getElementsByName(%q)].find((each) => each.checkVisibility())`, typed[i]))
		b.do(chromedp.SendKeys(field, typed[i+1]))
	}
}

// until waits for an expression to be true, across page loads.
func (b browser) until(expression string) {
	b.t.Helper()
	eventually(b.t, expression, func() bool {
		ctx, cancel := context.WithTimeout(b.ctx, 5*time.Second)
		defer cancel()
		holds, err := chromedp.Run(ctx, chromedp.Evaluate[bool]("Boolean("+expression+")"))
		return err == nil && holds
	})
}

func (b browser) sees(text string) {
	b.t.Helper()
	b.until(fmt.Sprintf(`document.readyState === "complete" && document.body.innerText.includes(%q)`, text))
}

// inspect checks the page in light, in dark and at a phone's width.
func (b browser) inspect(name string) {
	b.t.Helper()
	inBrowser(b, chromedp.Evaluate[json.RawMessage](b.axe+";true"))
	for _, look := range []struct {
		name, scheme string
		width        int64
	}{{"phone", "light", 390}, {"dark", "dark", 1440}, {"light", "light", 1440}} {
		b.do(chromedp.EmulateViewport(look.width, 860), chromedp.Func(func(ctx context.Context, _ *chromedp.Target) error {
			_, err := chromedp.Call(ctx, emulation.SetEmulatedMedia, emulation.SetEmulatedMediaParams{
				Features: []*emulation.MediaFeature{{Name: "prefers-color-scheme", Value: look.scheme}},
			})
			return err
		}))
		if inBrowser(b, chromedp.Evaluate[bool](`document.documentElement.scrollWidth > innerWidth`)) {
			b.t.Errorf("%s, %s: the page is wider than the window", name, look.name)
		}
		// The light palette is judged once, on the phone, where the layout is tightest.
		if look.name != "light" {
			for _, violation := range inBrowser(b, chromedp.Evaluate[[]string](findViolations, chromedp.EvalAwaitPromise)) {
				b.t.Errorf("%s, %s: %s", name, look.name, violation)
			}
		}
		if dir := os.Getenv(screenshotsVariable); dir != "" {
			storetest.Must(b.t, os.WriteFile(filepath.Join(dir, name+"."+look.name+".png"), inBrowser(b, chromedp.CaptureScreenshot()), 0o600))
		}
	}
}
