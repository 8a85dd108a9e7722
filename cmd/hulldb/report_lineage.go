package main

import (
	"cmp"
	"slices"
	"time"

	"hulldb/cmd/hulldb/internal/table"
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

// madeFrom returns the parents that gave a revision its geometry. The target of an alignment did not.
func madeFrom(r compute.Revision) []store.Ref {
	if r.Kind == store.KindCloud {
		return r.Parents[:min(1, len(r.Parents))]
	}
	return r.Parents
}

func isCloud(r compute.Revision) bool { return r.Kind == store.KindCloud }

func (t timeline) where(keep func(compute.Revision) bool) timeline {
	return slices.DeleteFunc(slices.Clone(t), func(r compute.Revision) bool { return !keep(r) })
}

func (t timeline) has(ref store.Ref) bool {
	return slices.ContainsFunc(t, func(r compute.Revision) bool { return r.Ref == ref })
}

// plus returns the revisions, and then those of more that are not among them.
func (t timeline) plus(more ...compute.Revision) timeline {
	return slices.Concat(t, timeline(more).where(func(r compute.Revision) bool { return !t.has(r.Ref) }))
}

func (t timeline) refs() []string {
	return table.Pick(t, func(r compute.Revision) string { return r.Ref.String() })
}

// finished returns the revisions that no later one of their item was made from, the newest first.
// Of a scan that was imported, isolated and aligned, that is the aligned one.
func (t timeline) finished() timeline {
	tips := t.where(func(r compute.Revision) bool {
		return !slices.ContainsFunc(t, func(later compute.Revision) bool {
			return sameItem(later.Ref, r.Ref) && slices.Contains(madeFrom(later), r.Ref)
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

// ancestry returns a revision and those whose geometry it was made from, the nearest first.
func (t timeline) ancestry(r compute.Revision) timeline {
	line := timeline{r}
	for i := 0; i < len(line); i++ {
		for _, parent := range madeFrom(line[i]) {
			line = line.plus(t.where(func(r compute.Revision) bool { return r.Ref == parent })...)
		}
	}
	return line
}

// origins names what a revision holds of any scan: the clouds that it was made from, even if they
// have been removed, their files, and the day of their survey.
func (t timeline) origins(r compute.Revision) (names []string) {
	for _, cloud := range t.ancestry(r).where(isCloud) {
		names = append(names, cloud.Ref.String())
		if cloud.Operation != "sample" && cloud.Operation != "simulate" {
			names = append(names, table.Pick(madeFrom(cloud), store.Ref.String)...)
		}
		names = append(names, table.Pick(cloud.Sources, func(s compute.Source) string { return s.SHA256 })...)
		if cloud.Date != "" {
			names = append(names, cloud.Date)
		}
	}
	return names
}

// A reference is what a scan could be measured from, and why.
type reference struct{ ref, why string }

// references returns them, the best first: what the scan was aligned to or sampled from, the hulls that
// were not made from a scan, and the surveys before it. Nothing that comes from its own survey is
// one, since a hull that is measured from itself looks sound.
func (t timeline) references(scan compute.Revision) (all []reference) {
	own := t.origins(scan)
	ofThisSurvey := t.where(func(r compute.Revision) bool {
		return slices.ContainsFunc(t.origins(r), func(name string) bool { return slices.Contains(own, name) })
	})
	for _, r := range t.ancestry(scan) {
		if to, err := store.ParseRef(r.Settings["to"]); r.Operation == "align" && err == nil && !ofThisSurvey.has(to) {
			all = append(all, reference{to.String(), "the scan was aligned to it"})
		}
		if !isCloud(r) {
			all = append(all, reference{r.Ref.String(), "the scan was simulated from it"})
			break
		}
	}
	// Lines that were digitised have no parent to show that they follow a scan.
	isGiven := func(r compute.Revision) bool { return len(r.Sources) > 0 || r.Kind == store.KindDesign }
	for _, r := range t.subjects() {
		if line := t.ancestry(r); !r.Simulated && !slices.ContainsFunc(line, isCloud) && slices.ContainsFunc(line, isGiven) {
			all = append(all, reference{r.Ref.String(), "it is the newest hull that was not made from a scan"})
		}
	}
	for _, r := range t.finished().where(isCloud) {
		why := "it is the survey before"
		if r.Date == "" || scan.Date == "" {
			why = "it seems to be the survey before: a scan with no date goes by when it was added"
		}
		if byAge(r, scan) < 0 && !ofThisSurvey.has(r.Ref) {
			all = append(all, reference{r.Ref.String(), why})
		}
	}
	return all
}
