namespace Haplotint.Strains;

/// <summary>Two sites of a strain, with no read between them that tells it from another strain on both sides.</summary>
/// <param name="Strain">The strain.</param>
/// <param name="Other">The one that it is the same as in between; itself where its depth only dips.</param>
/// <param name="Left">The last site before the gap at which the two differ.</param>
/// <param name="Right">The first one after it.</param>
/// <param name="IsClear">Whether frequencies settle which side goes with which.</param>
internal readonly record struct Unlinked(int Strain, int Other, int Left, int Right, bool IsClear);

/// <summary>Finds where no read links the parts of a finished strain, and judges whether its frequency does.</summary>
internal sealed class LinkReview(Links links, Mixture mixture)
{
    // Rare variants often share a frequency by chance, so one alone links nothing below this.
    private const double RareVariant = 0.1;

    // A dip is where a strain falls from one share of its expected depth to below another.
    private const double SoundShare = 0.6, DipShare = 0.4;

    public IEnumerable<Unlinked> Gaps() =>
        Dips().Concat(DoubtCrowded([.. SharedStretches()], (strain, site) => links.Depths[strain][site]));

    /// <summary>
    /// Three strains or more can be joined wrongly in a ring, in which no pair looks wrong. So a strain's depth must
    /// set it apart from every strain that a chain of gaps at this place leads to, and not only from the first.
    /// </summary>
    public static IEnumerable<Unlinked> DoubtCrowded(Unlinked[] gaps, Func<int, int, double> depth)
    {
        var byStrain = gaps.ToLookup(gap => gap.Strain);
        return gaps.Select(gap => gap with
        {
            IsClear = gap.IsClear && Rivals(gap, byStrain).All(rival =>
                Leads(gap.Strain, rival, gap) || Leads(rival, gap.Strain, gap)),
        });

        bool Leads(int one, int other, Unlinked gap) => Links.IsDeeper(depth(one, gap.Left), depth(other, gap.Left))
            && Links.IsDeeper(depth(one, gap.Right), depth(other, gap.Right));
    }

    /// <summary>The strains, beyond its own two, that a gap leads to through others which overlap it.</summary>
    private static IEnumerable<int> Rivals(Unlinked gap, ILookup<int, Unlinked> byStrain)
    {
        List<int> reached = [gap.Strain, gap.Other];
        for (int i = 0; i < reached.Count; i++)
        {
            foreach (var next in byStrain[reached[i]])
            {
                if (next.Left < gap.Right && gap.Left < next.Right && !reached.Contains(next.Other))
                    reached.Add(next.Other);
            }
        }
        return reached.Skip(2);
    }

    /// <summary>
    /// Where a strain has far fewer fragments than its share, as where two pieces were wrongly joined.
    /// </summary>
    private IEnumerable<Unlinked> Dips()
    {
        int[] totals = [.. Enumerable.Range(0, links.Sites).Select(site => links.Depths.Sum(own => own[site]))];
        for (int strain = 0; strain < mixture.Count; strain++)
        {
            bool dipped = false;
            for (int site = 0, lastSound = -1; site < totals.Length; site++)
            {
                double expected = mixture[strain].Frequency * totals[site], depth = links.Depths[strain][site];
                dipped |= depth < DipShare * expected && expected - depth > Links.ClearDeviations * Math.Sqrt(expected);
                if (depth < Math.Max(1, SoundShare * expected))
                    continue;
                if (dipped && lastSound >= 0)
                    yield return new Unlinked(strain, strain, lastSound, site, IsClear: false);
                (dipped, lastSound) = (false, site);
            }
        }
    }

    private IEnumerable<Unlinked> SharedStretches()
    {
        foreach (var (common, rare) in links.Pairs())
        {
            var stretches = links.Stretches(common, rare);
            foreach (var (left, right) in stretches.Zip(stretches.Skip(1)))
            {
                bool clear = links.IsDeeper(common, rare, left) && links.IsDeeper(common, rare, right)
                    && IsSteady(common, rare, left, right);
                yield return new Unlinked(common, rare, left[^1], right[0], clear);
                yield return new Unlinked(rare, common, left[^1], right[0], clear && IsOwn(left) && IsOwn(right));

                // Where it copies a third strain, nothing measures it.
                bool IsOwn(List<int> sites) => !links.CopiesThird(rare, sites, common)
                    && (sites.Count > 1 || mixture[rare].Frequency >= RareVariant);
            }
        }
    }

    /// <summary>
    /// Whether two strains keep their proportion from one stretch to the next. Amplification may not.
    /// </summary>
    private bool IsSteady(int one, int other, List<int> left, List<int> right)
    {
        double[] counts =
            [links.Depth(one, left), links.Depth(other, left), links.Depth(other, right), links.Depth(one, right)];
        double shift = Math.Abs(Math.Log(counts[0] / counts[1] * counts[2] / counts[3]));
        return shift < Math.Log(Links.ClearRatio)
            || shift < Links.ClearDeviations * Math.Sqrt(counts.Sum(count => 1 / count));
    }
}
