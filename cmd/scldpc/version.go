package main

import (
	"cmp"
	"fmt"
	"runtime"
	"runtime/debug"
	"slices"
	"strings"
)

// version is set by make dist. Other builds take the module's version, as Go records it.
var version string

func versionText() string {
	name, details := version, []string{runtime.Version(), runtime.GOOS + "/" + runtime.GOARCH}
	if info, ok := debug.ReadBuildInfo(); ok {
		name = cmp.Or(name, strings.Trim(info.Main.Version, "()"))
		if slices.ContainsFunc(info.Settings, func(s debug.BuildSetting) bool { return s.Key == "-tags" && strings.Contains(s.Value, "cuda") }) {
			details = append(details, "with CUDA")
		}
	}
	return fmt.Sprintf("%s (%s)", cmp.Or(name, "devel"), strings.Join(details, ", "))
}
