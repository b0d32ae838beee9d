package main

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"strconv"
)

// growthFactor is how many times more the large installation holds than the small.
const growthFactor = 10

// measureGrowth compares Guildhall with itself on ten times the tickets, all in one project.
func measureGrowth(ctx context.Context, opts options, dir string) (err error) {
	sizes := [2]int{opts.tickets, opts.tickets * growthFactor}
	var subjects [2]*subject
	for i, size := range sizes {
		if subjects[i], err = startGuildhall(ctx, opts, filepath.Join(dir, strconv.Itoa(size))); err != nil {
			return err
		}
		defer func() { err = errors.Join(err, subjects[i].stop()) }()
		if err := errors.Join(subjects[i].load(ctx, size), opts.analyze(ctx, filepath.Join(dir, strconv.Itoa(size)))); err != nil {
			return err
		}
	}
	fmt.Printf("requests a second, by tickets held\n%-18s %10d %10d %6s\n", "", sizes[0], sizes[1], "cost")
	for _, work := range []workload{getOne, list50, searchRare, claimNext} {
		small, large, err := compare(ctx, opts, subjects[0].doing(work, opts), subjects[1].doing(work, opts))
		if err != nil {
			return err
		}
		fmt.Printf("%-18s %10.0f %10.0f %6.2f\n", work.name, small, large, small/large)
	}
	return nil
}
