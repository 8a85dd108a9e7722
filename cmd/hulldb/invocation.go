package main

import (
	"maps"
	"slices"
	"strings"

	"github.com/urfave/cli/v3"

	"hulldb/cmd/hulldb/internal/table"
)

// An invocation is a command with its arguments and flags, whether they came from the
// command line, the viewer or the report.
type invocation struct {
	command string
	args    []string
	// flags holds the values of each flag that was given. A switch that is on has the value "true".
	flags map[string][]string
}

const switchedOn = "true"

func invoke(command string, args ...string) invocation {
	return invocation{command, args, map[string][]string{}}
}

func invocationOf(cmd *cli.Command) invocation {
	given := invoke(cmd.Name, cmd.Args().Slice()...)
	for _, flag := range cmd.Flags {
		name := flag.Names()[0]
		if !cmd.IsSet(name) {
			continue
		}
		switch flag.(type) {
		case *cli.StringSliceFlag:
			given.flags[name] = cmd.StringSlice(name)
		case *cli.StringFlag:
			given.flags[name] = []string{cmd.String(name)}
		default:
			if cmd.Bool(name) {
				given.flags[name] = []string{switchedOn}
			}
		}
	}
	return given
}

// with returns the invocation with one more flag, unless its value is empty.
func (v invocation) with(name, value string) invocation {
	if value != "" {
		v.flags = maps.Clone(v.flags)
		v.flags[name] = []string{value}
	}
	return v
}

// arg returns an argument, or nothing if there are not so many.
func (v invocation) arg(i int) string {
	if i >= len(v.args) {
		return ""
	}
	return v.args[i]
}

func (v invocation) IsSet(name string) bool { return len(v.flags[name]) > 0 }

func (v invocation) StringSlice(name string) []string { return v.flags[name] }

func (v invocation) Bool(name string) bool { return v.String(name) == switchedOn }

func (v invocation) String(name string) string {
	if !v.IsSet(name) {
		return ""
	}
	return v.flags[name][0]
}

func (v invocation) flagNames() []string { return slices.Sorted(maps.Keys(v.flags)) }

// line returns the invocation as it would be typed to a POSIX shell.
func (v invocation) line() string {
	var flags []string
	cmd := commandNamed(v.command)
	for _, name := range v.flagNames() {
		for _, value := range v.flags[name] {
			if flags = append(flags, "--"+name); !isSwitch(cmd.flag(name)) {
				flags = append(flags, value)
			}
		}
	}
	words := slices.Concat(v.args, flags)
	if slices.ContainsFunc(v.args, func(arg string) bool { return strings.HasPrefix(arg, "-") }) {
		words = slices.Concat(flags, []string{"--"}, v.args)
	}
	return table.Printable(strings.Join(append([]string{"hulldb", v.command}, table.Pick(words, shellWord)...), " "))
}

func shellWord(word string) string {
	const plain = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-_./@,:+"
	if word != "" && strings.Trim(word, plain) == "" {
		return word
	}
	return "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
}
