package compute

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"hulldb/compute/internal/deviate"
	"hulldb/compute/internal/nearest"
	"hulldb/geom"
	"hulldb/store"
)

// DeviationOptions say how to compare a cloud with a reference.
type DeviationOptions struct {
	// Threshold is the depth beyond which a region is listed. By default it is three
	// times the measured noise, or a twenty-thousandth of the length if that is more.
	Threshold float64
	NoCache   bool
}

// A Deviation is how a cloud departs from a reference. Distances are along the
// reference's normal, and outward is positive.
type Deviation struct {
	Ref  store.Ref `json:"ref"`
	From store.Ref `json:"from"`
	// The DeviationStatistics are of the cloud as it lies, and Residual of what remains
	// once the hog and any rigid offset are taken out.
	DeviationStatistics
	Residual DeviationStatistics `json:"residual"`
	// Compared is the share of the scanned area that they cover. The rest is clutter,
	// or has no part of the reference under it.
	Compared float64 `json:"compared"`
	// Worst is the deviation of the skin, as it lies but free of noise, that is greatest in size.
	Worst float64 `json:"worst"`
	// Noise is the standard deviation of the points about the skin.
	Noise float64 `json:"noise"`
	// Hog is the height of midships over the line between the ends: negative for a
	// sag, and nil if the scan cannot show it. HogBetween holds the x of those ends.
	Hog        *float64    `json:"hog"`
	HogBetween *[2]float64 `json:"hog_between,omitempty"`
	// HogAbsorbed is the part of the hog that the cloud's pose hides, by lying lower
	// than it would with its ends on the reference.
	HogAbsorbed *float64 `json:"hog_absorbed,omitempty"`
	// Offset is the furthest that a fresh alignment would move the skin along its normal.
	Offset float64 `json:"offset"`
	// Regions lists where the residual passes Threshold, the deepest first.
	Threshold float64           `json:"threshold"`
	Regions   []DeviationRegion `json:"regions"`
	// Port, Starboard and Bottom map the residual as it is seen from each.
	Port      DeviationMap `json:"-"`
	Starboard DeviationMap `json:"-"`
	Bottom    DeviationMap `json:"-"`
	Cache     CacheUse     `json:"cache"`
	Warnings  []string     `json:"-"`
}

// DeviationStatistics summarise the deviations of points, each weighted by the area
// that it stands for.
type DeviationStatistics struct {
	Mean float64 `json:"mean"`
	RMS  float64 `json:"rms"`
	// P95 is the size that they stay within over 95% of the area.
	P95 float64 `json:"p95"`
	Min float64 `json:"min"`
	Max float64 `json:"max"`
}

// A DeviationRegion is a dent or a bulge.
type DeviationRegion struct {
	Centre [3]float64 `json:"centre"`
	// Depth is the greatest residual, which is negative for a dent, and Area that over
	// which the residual was seen to pass the threshold.
	Depth float64 `json:"depth"`
	Area  float64 `json:"area"`
	// Side is where it is best seen from: port, starboard or bottom.
	Side string `json:"side"`
}

// A DeviationMap is one view of the residual, in squares.
type DeviationMap struct {
	// Square is the length of a square's side.
	Square float64
	// Values holds, for the middle of each square, x, then z or on the bottom y, then
	// the residual. They are in rows.
	Values [][3]float64
}

// A deviationRecord is what the cache holds of a comparison.
type deviationRecord struct {
	deviate.Survey
	// Levelled says that the reference lies along x with z up.
	Levelled bool
	Warnings []string
}

// Deviation compares a cloud with a design, a mesh or an earlier cloud, to which it
// should have been aligned. It reads every point, and measures an even sample of a
// million or so.
func (a *Archive) Deviation(ctx context.Context, ref, from string, opts DeviationOptions) (*Deviation, error) {
	if err := checkSize("--threshold", opts.Threshold); err != nil {
		return nil, err
	}
	var result *Deviation
	err := a.cachedView(ref, opts.NoCache, func(m *memo, rev store.Revision) error {
		base, err := deviationBase(m.snapshot, rev, from)
		if err != nil {
			return err
		}
		// The warnings name the revisions, so their names are part of the key.
		key := keyOf("deviation", struct {
			Threshold float64
			Ref, From store.Ref
			Sides     string
		}{opts.Threshold, rev.Ref, base.Ref, base.Sides}, rev.Content(), base.Content())
		record, hit, err := cached(m, key, func() (deviationRecord, error) { return measureDeviation(ctx, m.snapshot, rev, base, opts.Threshold) })
		if err != nil {
			return err
		}
		result = record.report(rev, base)
		result.Cache.count(hit)
		if base.Kind == store.KindCloud && (base.Ref == rev.Ref || shareSource(rev, base)) {
			result.Warnings = append(result.Warnings, fmt.Sprintf("%s and %s hold points of the same scan, so this does not show how the hull has changed", rev.Ref, base.Ref))
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	return result, nil
}

func shareSource(a, b store.Revision) bool {
	return slices.ContainsFunc(a.Sources, func(s store.Source) bool {
		return slices.ContainsFunc(b.Sources, func(other store.Source) bool { return other.SHA256 == s.SHA256 })
	})
}

// deviationBase returns the revision that a cloud is to be compared with.
func deviationBase(s *store.Snapshot, rev store.Revision, from string) (store.Revision, error) {
	if err := checkScan(rev, "deviation"); err != nil {
		return store.Revision{}, err
	}
	return revisionNamed(s, from)
}

func measureDeviation(ctx context.Context, s *store.Snapshot, rev, base store.Revision, threshold float64) (r deviationRecord, err error) {
	target, warnings, err := targetOf(ctx, s, base, forDetail)
	if err != nil {
		return r, err
	}
	points, err := evenSample(ctx, s, rev, forDetail.points)
	if err != nil {
		return r, err
	}
	scan, err := skinThrough(rev, nearest.Some(points, forPose.points), forPose.patches)
	if err != nil {
		return r, err
	}
	docked := dockWarnings(rev, scan)
	r.Levelled = target.Girder.Along == r3.Vec{X: 1}
	survey, err := deviate.Compare(points, scan.Cloud, target, threshold)
	if err != nil {
		return r, withAdvice(invalid("%s and %s are not aligned: %w. Run align %s/%s --to %s first", rev.Ref, base.Ref, err, rev.Ref.Vessel, rev.Ref.Item, base.Ref), docked)
	}
	r.Survey, r.Warnings = *survey, slices.Concat(warnings, docked)
	return r, ctx.Err()
}

func (r deviationRecord) report(rev, base store.Revision) *Deviation {
	d := &Deviation{
		Ref: rev.Ref, From: base.Ref, DeviationStatistics: DeviationStatistics(r.AsItLies), Residual: DeviationStatistics(r.Residual),
		Compared: r.Compared, Worst: r.Worst, Noise: r.Noise, Offset: r.Offset, Threshold: r.Threshold, Regions: []DeviationRegion{},
		Port: deviationMap(r.Views[0]), Starboard: deviationMap(r.Views[1]), Bottom: deviationMap(r.Views[2]),
		Warnings: slices.Concat(unitWarnings(rev), r.Warnings, r.doubts(rev.Ref, base.Ref)),
	}
	if r.Girder.Bends() {
		d.Hog, d.HogAbsorbed = &r.Hog, &r.Absorbed
		if r.Levelled {
			d.HogBetween = &[2]float64{r.Girder.Aft, r.Girder.Fore}
		}
	}
	for _, region := range r.Regions {
		side := "bottom"
		if n := region.Normal; math.Abs(n.Y) > -n.Z {
			side = map[bool]string{true: "port", false: "starboard"}[n.Y > 0]
		}
		d.Regions = append(d.Regions, DeviationRegion{geom.Array(region.Centre), region.Depth, region.Area, side})
	}
	return d
}

func (r deviationRecord) doubts(ref, from store.Ref) (warnings []string) {
	warn := func(format string, args ...any) { warnings = append(warnings, fmt.Sprintf(format, args...)) }
	realign := fmt.Sprintf("align %s/%s --to %s", ref.Vessel, ref.Item, from)
	if r.Poor {
		warn("%s and %s are not aligned, or not the same hull, or the scan is not isolated: much of it lies off the reference, and %.0f%% was compared. "+
			"Until that is put right, trust neither the hog nor the regions. Try %s", ref, from, 100*r.Compared, realign)
	} else if r.Misaligned {
		warn("%s and %s are not aligned: a fit moves the scan by up to %s. That is in the statistics, though not in the hog or the regions. Run %s",
			ref, from, millimetres(r.Offset), realign)
	}
	if len(r.Regions) > 0 && math.Abs(r.Regions[0].Depth) > r.Reach*2/3 {
		warn("region 1 may be deeper than is stated: nothing more than %s from the reference is compared. Look at it with slice", millimetres(r.Reach))
	}
	if !r.Girder.Bends() {
		warn("the scan is too short, or shows too little of the bottom, to give the hog")
	}
	if !r.Levelled {
		warn("%s does not lie along x, so the map and the names of the sides are not the ship's. Align it first", from)
	}
	return warnings
}

func deviationMap(v deviate.View) DeviationMap {
	m := DeviationMap{Square: v.Side, Values: make([][3]float64, len(v.Squares))}
	for i, s := range v.Squares {
		m.Values[i] = [3]float64{(float64(s[0]) + 0.5) * v.Side, (float64(s[1]) + 0.5) * v.Side, float64(s[2]) * deviate.HeightUnit}
	}
	return m
}
