package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"

	"github.com/urfave/cli/v3"

	"hulldb/cmd/hulldb/internal/table"
	"hulldb/compute"
	"hulldb/store"
)

// A command is one verb of the command line.
type command struct {
	name, summary string
	// args shows the arguments: NAME is required, [NAME] optional, and NAME... repeats.
	args     string
	details  string
	examples []string
	flags    []cli.Flag
	run      func(*call) error
}

// A call is one run of a command.
type call struct {
	invocation
	ctx context.Context
	streams
	// path names the archive.
	path    string
	archive *compute.Archive
	// badFlag is the first fault met in reading the flags.
	badFlag error
	// written lists the files written so far.
	written []writtenFile
	// asker, if not nil, takes the result and any file, so that nothing is printed or written.
	asker *asker
}

// An asker is a command, such as report or serve, that runs another for its answer.
type asker struct {
	result result
	file   io.Writer
}

const defaultArchive = "archive.hulldb"

// bind returns the command as package cli knows it. started is set once its
// arguments have been accepted.
func (c command) bind(s streams, started *bool) *cli.Command {
	common := []cli.Flag{
		textFlag("db", "the archive `FILE` (default: $HULLDB_FILE, else "+defaultArchive+")"),
		switchFlag("json", "print one JSON object, at full precision"),
		switchFlag("csv", "print CSV, at full precision"),
	}
	return &cli.Command{
		Name: c.name, Usage: c.summary, UsageText: c.usage() + " [FLAGS]",
		Description: strings.TrimSpace(c.details + "\n\nExamples:\n  hulldb " + strings.Join(c.examples, "\n  hulldb ")),
		Flags:       slices.Concat(c.flags, common), HideHelpCommand: true, DisableSliceFlagSeparator: true, OnUsageError: passError,
		Action: func(ctx context.Context, cmd *cli.Command) error {
			given := invocationOf(cmd)
			if err := c.checkArgs(given.args); err != nil {
				return err
			}
			if cmd.Bool("json") && cmd.Bool("csv") {
				return errors.New("give either --json or --csv, not both")
			}
			*started = true
			path := cmp.Or(cmd.String("db"), os.Getenv("HULLDB_FILE"), defaultArchive)
			onWait := func() {
				fmt.Fprintf(s.err, "hulldb: waiting for another process to finish with %s\n", table.Printable(path))
			}
			return c.run(&call{invocation: given, ctx: ctx, streams: s, path: path, archive: compute.With(store.At(path, store.Options{OnWait: onWait}))})
		},
	}
}

// commandNamed returns one of the commands, which must exist.
func commandNamed(name string) command {
	all := commands()
	return all[slices.IndexFunc(all, func(c command) bool { return c.name == name })]
}

// flag returns the command's own flag of a name, or nil.
func (c command) flag(name string) cli.Flag {
	if i := slices.IndexFunc(c.flags, func(f cli.Flag) bool { return f.Names()[0] == name }); i >= 0 {
		return c.flags[i]
	}
	return nil
}

func (c command) usage() string { return strings.TrimSpace("hulldb " + c.name + " " + c.args) }

func (c command) checkArgs(given []string) error {
	names := strings.Fields(c.args)
	switch required := len(names) - strings.Count(c.args, "["); {
	case len(given) < required:
		return fmt.Errorf("%s is missing. Usage: %s", strings.TrimSuffix(names[len(given)], "..."), c.usage())
	case len(given) > len(names) && !strings.Contains(c.args, "..."):
		return fmt.Errorf("%q is one argument too many. Usage: %s", given[len(names)], c.usage())
	}
	return nil
}

// ask runs another command on the call's archive, and returns its result instead of printing it.
// What -o or --plot would write goes to file, and the path that they give only picks its format.
func (c *call) ask(ctx context.Context, given invocation, file io.Writer) (result, error) {
	asked, a := commandNamed(given.command), &asker{file: file}
	if err := asked.checkArgs(given.args); err != nil {
		return result{}, usageError{err}
	}
	err := asked.run(&call{invocation: given, ctx: ctx, streams: streams{out: io.Discard, err: io.Discard}, path: c.path, archive: c.archive, asker: a})
	return a.result, err
}
