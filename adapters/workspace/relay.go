package workspace

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"net/http"
	"net/http/httputil"
	"net/url"
	"os"
	"path/filepath"
	"sync"
	"time"
)

const relayHeaderTimeout = 10 * time.Second

// relay serves a socket in dir that leads to one server and nowhere else.
func relay(ctx context.Context, dir, server string) (socket string, closeRelay func() error, err error) {
	const name = "api.sock"
	target, err := url.Parse(server)
	if err != nil {
		return "", nil, err
	}
	folder, err := os.Open(dir) //nolint:gosec // The workspace's own.
	if err != nil {
		return "", nil, err
	}
	// A socket's path may have only 107 bytes, so it is bound through the folder's descriptor.
	listener, err := new(net.ListenConfig).Listen(ctx, "unix", fmt.Sprintf("/proc/self/fd/%d/%s", folder.Fd(), name))
	if err != nil {
		return "", nil, errors.Join(err, folder.Close())
	}
	transport := &http.Transport{DisableCompression: true}
	proxy := &http.Server{ReadHeaderTimeout: relayHeaderTimeout, Handler: &httputil.ReverseProxy{
		Rewrite:       func(r *httputil.ProxyRequest) { r.SetURL(target) },
		Transport:     transport,
		FlushInterval: -1,
		ErrorLog:      slog.NewLogLogger(slog.DiscardHandler, slog.LevelDebug),
	}}
	var serving sync.WaitGroup
	serving.Go(func() { _ = proxy.Serve(listener) }) // It ends by being closed.
	return filepath.Join(dir, name), func() error {
		err := proxy.Close()
		serving.Wait()
		transport.CloseIdleConnections()
		return errors.Join(err, folder.Close())
	}, nil
}
