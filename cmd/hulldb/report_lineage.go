package main

import (
	"cmp"
	"slices"
	"time"

	"hulldb/compute"
	"hulldb/store"
)

// A timeline is every revision of a vessel, from which the report picks what to measure.
type timeline []compute.Revision

// dayOf returns the day of a revision's survey, or else that on which it was added.
func dayOf(r compute.Revision) string { return cmp.Or(r.Date, r.Created.Format(time.DateOnly)) }

func byAge(a, b compute.Revision) int {
	return cmp.Or(cmp.Compare(dayOf(a), dayOf(b)), a.Created.Compare(b.Created), cmp.Compare(a.Ref.Revision, b.Ref.Revision))
}

func sameItem(a, b store.Ref) bool { return a.Vessel == b.Vessel && a.Item == b.Item }

func (t timeline) where(keep func(compute.Revision) bool) timeline {
	return slices.DeleteFunc(slices.Clone(t), func(r compute.Revision) bool { return !keep(r) })
}

func (t timeline) has(ref store.Ref) bool {
	return slices.ContainsFunc(t, func(r compute.Revision) bool { return r.Ref == ref })
}

// finished returns the revisions that no later one of their item was made from, the newest first.
// Of a scan that was imported, isolated and aligned, that is the aligned one.
func (t timeline) finished() timeline {
	tips := t.where(func(r compute.Revision) bool {
		return !slices.ContainsFunc(t, func(later compute.Revision) bool {
			return sameItem(later.Ref, r.Ref) && slices.Contains(later.Parents, r.Ref)
		})
	})
	slices.SortStableFunc(tips, func(a, b compute.Revision) int { return byAge(b, a) })
	return tips
}

// subjects returns what a report could be of, the likeliest first: scans, then hulls, then curves.
func (t timeline) subjects() timeline {
	rank := map[store.Kind]int{store.KindCloud: -1, store.KindCurves: 1}
	all := t.finished()
	slices.SortStableFunc(all, func(a, b compute.Revision) int { return cmp.Compare(rank[a.Kind], rank[b.Kind]) })
	return all
}

// ancestry returns a revision and those whose geometry it was made from, the nearest first. The
// target of an alignment is not one of them.
func (t timeline) ancestry(r compute.Revision) timeline {
	line := timeline{r}
	for i := 0; i < len(line); i++ {
		for _, parent := range line[i].Parents {
			if parent.String() != line[i].Settings["to"] && !line.has(parent) {
				line = append(line, t.where(func(r compute.Revision) bool { return r.Ref == parent })...)
			}
		}
	}
	return line
}

func (t timeline) isSimulated(r compute.Revision) bool {
	return slices.ContainsFunc(t.ancestry(r), func(r compute.Revision) bool { return r.Operation == "simulate" || r.Operation == "sample" })
}

// reference returns what a scan is best measured from, and why: what it was aligned to or sampled
// from, else the newest hull that was not made from a scan, else the survey before it.
func (t timeline) reference(scan compute.Revision) (ref, why string) {
	for _, r := range t.ancestry(scan) {
		if to := r.Settings["to"]; r.Operation == "align" && to != "" {
			return to, "the scan was aligned to it"
		}
		if r.Kind != store.KindCloud {
			return r.Ref.String(), "the scan was simulated from it"
		}
	}
	isCloud := func(r compute.Revision) bool { return r.Kind == store.KindCloud }
	if hulls := t.subjects().where(func(r compute.Revision) bool { return !slices.ContainsFunc(t.ancestry(r), isCloud) }); len(hulls) > 0 {
		return hulls[0].Ref.String(), "it is the newest hull that was not made from a scan"
	}
	if earlier := t.finished().where(func(r compute.Revision) bool { return isCloud(r) && byAge(r, scan) < 0 && !t.ancestry(scan).has(r.Ref) }); len(earlier) > 0 {
		return earlier[0].Ref.String(), "it is the survey before"
	}
	return "", ""
}
