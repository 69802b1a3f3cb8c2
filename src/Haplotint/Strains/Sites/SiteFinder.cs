namespace Haplotint.Strains;

/// <summary>Finds where the reads of one strain differ from its draft more often than the noise explains.</summary>
internal sealed class SiteFinder(Pileup pileup, NoiseModel noise)
{
    /// <summary>A surprise, in nats, that chance does not reach anywhere in a genome.</summary>
    public const double Sure = 10;

    private const double Doubtful = 1.5;

    // An allele is an artifact of one strand if the other shows under this share of what it should.
    private const double StrandShare = 0.15, FewestExpectedOnStrand = 10;

    // Around a real gap or a pile of clipped ends, aligners make up substitutions, and each read its own.
    private const int Unsafe = 20, BreakWindow = 10;
    private const double GapExcess = 4, BreakExcess = 3, LeastBreakShare = 0.01;

    /// <summary>
    /// Edits of the draft with their surprise. Of a badly aligned stretch, only its commonest gap is given.
    /// </summary>
    /// <param name="withGaps">Whether to give any gaps.</param>
    public List<(double Surprise, Edit Edit)> Find(bool withGaps)
    {
        var all = Surprising().ToList();
        var isUnsafe = new bool[pileup.Draft.Length];
        var found = new List<(double, Edit)>();
        foreach (var (surprise, seen) in all.Where(entry => IsRealGap(entry.Surprise, entry.Seen))
            .OrderByDescending(entry => entry.Seen.Count))
        {
            if (withGaps && !isUnsafe[seen.Edit.Position] && !IsOneStranded(seen)
                && Share(seen) > noise.Ceiling(pileup.Draft, seen.Edit))
                found.Add((surprise, seen.Edit));
            Mark(isUnsafe, seen.Edit.Position, Math.Max(seen.Edit.Removed, seen.Edit.Added.Length));
        }
        foreach (int position in BreakPiles())
            Mark(isUnsafe, position, 0);
        found.AddRange(all.Where(entry => !entry.Seen.Edit.IsGap && !isUnsafe[entry.Seen.Edit.Position]
            && !IsOneStranded(entry.Seen))
            .Select(entry => (entry.Surprise, entry.Seen.Edit)));
        return found;
    }

    private static void Mark(bool[] isUnsafe, int position, int length) =>
        isUnsafe.AsSpan(Math.Max(0, position - Unsafe)..Math.Min(isUnsafe.Length, position + length + Unsafe))
            .Fill(true);

    /// <summary>Gaps vary so much from place to place that one counts only far above its mean.</summary>
    private bool IsRealGap(double surprise, Observed seen) => seen.Edit.IsGap && surprise >= Sure
        && Share(seen) > Math.Max(NoiseModel.LowestCeiling, GapExcess * noise.Mean(pileup.Draft, seen.Edit));

    private double Share(Observed seen) => (double)seen.Count / pileup.Depth(seen.Edit.Position);

    private IEnumerable<(double Surprise, Observed Seen)> Surprising()
    {
        for (int position = 0; position < pileup.Draft.Length; position++)
        {
            for (int change = 0; change < Pileup.Changes; change++)
            {
                if (pileup.Count(position, change) is >= Residue.FewestCarriers and var count
                    && Surprise.Poisson(count, noise.Mean(pileup.Draft, position, change) * pileup.Depth(position))
                    is >= Doubtful and var surprise)
                {
                    yield return (surprise, pileup.Observe(position, change));
                }
            }
        }
        foreach (var gap in pileup.LongGaps.Where(gap => gap.Count >= Residue.FewestCarriers
            && gap.Edit.Position < pileup.Draft.Length))
            yield return (Surprise.Poisson(gap.Count,
                noise.Mean(pileup.Draft, gap.Edit) * pileup.Depth(gap.Edit.Position)), gap);
    }

    private IEnumerable<int> BreakPiles()
    {
        var positions = Enumerable.Range(0, pileup.Draft.Length);
        double rate = (positions.Sum(position => (double)pileup.Breaks(position)) + 1) / (
            positions.Sum(position => (double)pileup.Depth(position)) + 1);
        for (int position = 0, breaks = 0; position < pileup.Draft.Length; position++)
        {
            breaks += pileup.Breaks(position) - (position >= BreakWindow ? pileup.Breaks(position - BreakWindow) : 0);
            if (pileup.Breaks(position) > 0 && breaks >= LeastBreakShare * pileup.Depth(position)
                && Surprise.Poisson(breaks, BreakExcess * rate * BreakWindow * pileup.Depth(position)) >= Sure)
            {
                yield return position;
            }
        }
    }

    private bool IsOneStranded(Observed seen)
    {
        double forward = pileup.Depth(seen.Edit.Position, 0) + 1e-9,
            reverse = pileup.Depth(seen.Edit.Position, 1) + 1e-9;
        return FallsShort(seen.Forward, seen.Reverse * forward / reverse)
            || FallsShort(seen.Reverse, seen.Forward * reverse / forward);

        static bool FallsShort(int count, double expected) =>
            expected >= FewestExpectedOnStrand && count < StrandShare * expected;
    }
}
