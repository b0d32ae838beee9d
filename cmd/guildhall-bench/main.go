// Guildhall-bench measures the server over HTTP against a baseline: bare Echo and
// prepared statements, on the same SQLite driver at the same durability. The two
// take turns under one load generator, so their ratio holds where a rate would not.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"os"
	"os/signal"
	"runtime"
	"slices"
	"syscall"
	"time"
)

// options is the command line.
type options struct {
	server   string
	tickets  int
	posts    int
	rounds   int
	duration time.Duration
	only     string
	orgs     int
	postgres string
}

// suite is one group of measurements, with servers of its own under dir.
type suite struct {
	name string
	run  func(ctx context.Context, opts options, dir string) error
}

var suites = []suite{
	{"throughput", measureThroughput},
	{"growth", measureGrowth},
	{"board", measureBoard},
	{"gateway", measureGateway},
	{"feed", measureFeed},
	{"import", measureImport},
	{"scale", measureScale},
	{"logins", measureLogins},
}

func main() {
	var opts options
	flag.StringVar(&opts.server, "server", "bin/guildhall", "the binary to measure")
	flag.IntVar(&opts.tickets, "tickets", 10_000, "how many tickets to load")
	flag.IntVar(&opts.orgs, "orgs", 1000, "how many orgs the suite scale loads, each with 1,000 tickets")
	flag.StringVar(&opts.postgres, "postgres", "", "measure on PostgreSQL: the URL of a role that may create databases")
	flag.IntVar(&opts.posts, "posts", 10_000, "how many forum posts to load")
	flag.IntVar(&opts.rounds, "rounds", 5, "how many turns each side gets; the median counts")
	flag.DurationVar(&opts.duration, "duration", 2*time.Second, "how long a turn lasts")
	flag.StringVar(&opts.only, "only", "", "run only the suite with this name")
	baselineDir := flag.String("baseline", "", "serve the baseline from this folder, and measure nothing")
	upstream := flag.Bool("upstream", false, "serve an instant model provider, and measure nothing")
	proxied := flag.String("proxy", "", "serve a bare reverse proxy to this URL, and measure nothing")
	flag.Parse()

	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	var err error
	switch {
	case *baselineDir != "":
		err = serveBaseline(ctx, *baselineDir)
	case *upstream:
		err = serveUpstream(ctx)
	case *proxied != "":
		err = serveProxy(ctx, *proxied)
	default:
		err = runSuites(ctx, opts)
	}
	stop()
	if err != nil {
		fmt.Fprintln(os.Stderr, "guildhall-bench:", err)
		os.Exit(1)
	}
}

func runSuites(ctx context.Context, opts options) error {
	chosen := slices.DeleteFunc(slices.Clone(suites), func(s suite) bool { return opts.only != "" && s.name != opts.only })
	if len(chosen) == 0 {
		return fmt.Errorf("there is no suite named %q", opts.only)
	}
	if opts.tickets < 1 || opts.posts < 1 || opts.orgs < 1 || opts.rounds < 1 || opts.duration <= 0 {
		return errors.New("-tickets, -posts, -orgs, -rounds and -duration must be positive")
	}
	fmt.Printf("%s/%s, %d cores, %s; %d connections; median of %d turns of %s\n",
		runtime.GOOS, runtime.GOARCH, runtime.NumCPU(), runtime.Version(), connections, opts.rounds, opts.duration)
	for _, s := range chosen {
		dir, err := os.MkdirTemp("", "guildhall-bench-")
		if err != nil {
			return err
		}
		fmt.Printf("\n== %s\n", s.name)
		if err := errors.Join(s.run(ctx, opts, dir), os.RemoveAll(dir), opts.dropDatabases(ctx, dir)); err != nil {
			return fmt.Errorf("%s: %w", s.name, err)
		}
	}
	return nil
}
