package main

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"time"
)

// settleTime lets a fresh server finish what it does in the background before it counts as idle.
const settleTime = 2 * time.Second

// measureThroughput compares Guildhall with the baseline, then restarts it on the loaded database.
func measureThroughput(ctx context.Context, opts options, dir string) error {
	data := filepath.Join(dir, "guildhall")
	if err := compareWithBaseline(ctx, opts, data, dir); err != nil {
		return err
	}
	var startups []time.Duration
	var idle string
	for round := range opts.rounds {
		server, err := serveGuildhall(ctx, opts, data)
		if err != nil {
			return err
		}
		if startups = append(startups, server.startup); round == 0 {
			time.Sleep(settleTime)
			idle = server.memory("VmRSS")
		}
		if err := server.stop(); err != nil {
			return err
		}
	}
	fmt.Printf("idle memory: %s\nstart, until the first answer: %s\n", idle, median(startups).Round(time.Millisecond))
	return nil
}

func compareWithBaseline(ctx context.Context, opts options, data, baselineDir string) (err error) {
	ours, err := startGuildhall(ctx, opts, data)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, ours.stop()) }()
	baseline, err := startBaseline(ctx, baselineDir)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, baseline.stop()) }()
	if err := errors.Join(ours.load(ctx, opts.tickets), baseline.load(ctx, opts.tickets)); err != nil {
		return err
	}

	if err := opts.analyze(ctx, data); err != nil {
		return err
	}

	fmt.Printf("requests a second, %d tickets\n%-18s %10s %10s %6s\n", opts.tickets, "", "baseline", "guildhall", "ratio")
	// The writes come last, so that the reads see exactly the tickets loaded.
	for _, work := range []workload{getOne, list50, searchRare, claimNext, create} {
		base, our, err := compare(ctx, opts, baseline.doing(work, opts), ours.doing(work, opts))
		if err != nil {
			return err
		}
		fmt.Printf("%-18s %10.0f %10.0f %6.2f\n", work.name, base, our, our/base)
	}
	fmt.Printf("peak memory under these loads: %s\n", ours.memory("VmHWM"))
	return nil
}
