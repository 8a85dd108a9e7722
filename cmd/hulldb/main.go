// Command hulldb keeps a vessel's scans and designs in one archive file, and answers
// a naval architect's questions from it. Run hulldb --help for the commands.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"runtime/debug"
	"strings"

	"github.com/urfave/cli/v3"

	"hulldb/cmd/hulldb/internal/argv"
	"hulldb/cmd/hulldb/internal/outfile"
	"hulldb/cmd/hulldb/internal/table"
	"hulldb/compute"
	"hulldb/formats"
	"hulldb/store"
)

func main() {
	// An interrupt is left to end the process, which the archive is made to survive.
	err := run(context.Background(), os.Args, streams{os.Stdin, os.Stdout, os.Stderr})
	if err != nil {
		reportError(os.Stderr, err)
	}
	os.Exit(exitCode(err))
}

// streams are the standard input, output and error.
type streams struct {
	in       io.Reader
	out, err io.Writer
}

func commands() []command {
	return []command{
		demoCommand(), importCommand(), exportCommand(), lsCommand(), showCommand(), logCommand(), rmCommand(),
		vesselCommand(), designCommand(), sampleCommand(), sliceCommand(), sacCommand(), hydroCommand(), compareCommand(),
		transformCommand(), cropCommand(), isolateCommand(), alignCommand(), deviationCommand(),
		fitCommand(), networkCommand(), topologyCommand(), linesCommand(), offsetsCommand(), resurfaceCommand(), integrateCommand(), developCommand(),
		reportCommand(), serveCommand(), cacheCommand(),
	}
}

func run(ctx context.Context, args []string, s streams) error {
	started := false
	app := &cli.Command{
		Name: "hulldb", Usage: "a ship's geometry archive in one file", Version: version(),
		UsageText: "hulldb COMMAND [ARGUMENTS] [FLAGS]",
		Description: "A REF is VESSEL/NAME for an item's latest revision, or VESSEL/NAME@3. Lengths are metres\n" +
			"unless they carry a unit, as 20mm. x is forward, y to port and z up. Flags may stand anywhere.\n" +
			"Start with: hulldb demo",
		Reader: s.in, Writer: s.out, ErrWriter: s.err,
		// Errors become messages and exit codes in main alone.
		ExitErrHandler: func(context.Context, *cli.Command, error) {},
		OnUsageError:   passError,
	}
	for _, c := range commands() {
		app.Commands = append(app.Commands, c.bind(s, &started))
	}
	args, err := argv.Reorder(app, args)
	if err == nil {
		err = app.Run(ctx, args)
	}
	if err != nil && !started {
		return usageError{err}
	}
	return err
}

func passError(_ context.Context, _ *cli.Command, err error, _ bool) error { return err }

func version() string {
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" {
		return info.Main.Version
	}
	return "(devel)"
}

// A usageError is a fault in the command line.
type usageError struct{ error }

func (e usageError) Unwrap() error { return e.error }

func reportError(w io.Writer, err error) {
	lines := []string{err.Error()}
	if joined, ok := err.(interface{ Unwrap() []error }); ok && strings.Count(lines[0], "\n") == len(joined.Unwrap())-1 {
		lines = strings.Split(lines[0], "\n")
	}
	for _, line := range lines {
		fmt.Fprintln(w, "hulldb:", table.Printable(line))
	}
}

// The exit codes.
const (
	exitDone = iota
	exitFailure
	exitBadInput
	exitDamaged
	exitBusy
	exitOutOfTolerance
)

// errOutOfTolerance ends a command that has printed its result and found it wanting.
var errOutOfTolerance = errors.New("the tolerance is exceeded")

func exitCode(err error) int {
	is := func(targets ...error) bool {
		for _, target := range targets {
			if errors.Is(err, target) {
				return true
			}
		}
		return false
	}
	switch {
	case err == nil:
		return exitDone
	case is(errOutOfTolerance):
		return exitOutOfTolerance
	case is(store.ErrDamaged):
		return exitDamaged
	case is(store.ErrBusy):
		return exitBusy
	case errors.As(err, new(usageError)),
		is(compute.ErrInvalid, formats.ErrBadInput, outfile.ErrRefused),
		is(store.ErrBadName, store.ErrBadSplines, store.ErrNotFound, store.ErrNotArchive, store.ErrNewerFormat):
		return exitBadInput
	}
	return exitFailure
}
