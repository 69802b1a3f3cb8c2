namespace Haplotint.Strains;

/// <summary>Two sites of a strain, with no read between them that tells it from another strain on both sides.</summary>
/// <param name="Strain">The strain.</param>
/// <param name="Left">The last site before the gap at which the two differ.</param>
/// <param name="Right">The first one after it.</param>
/// <param name="IsClear">Whether their frequencies settle which side goes with which.</param>
internal readonly record struct Unlinked(int Strain, int Left, int Right, bool IsClear);

/// <summary>
/// Where two strains are the same for longer than a fragment, no read says which continues as which. The stretches in
/// which they differ are then matched by depth.
/// </summary>
internal sealed class Links
{
    private const int LinkingFragments = 3;

    // Depths tell two strains apart if they differ by this factor, and by this many standard errors.
    private const double ClearRatio = 1.3, ClearDeviations = 3, RareVariant = 0.1;

    // A dip is where a strain falls from one share of its expected depth to below another.
    private const double SoundShare = 0.6, DipShare = 0.4;

    // Two strains may be pieces of one if their frequencies are within this factor, or a wider one.
    private const double AlikeRatio = 1.3, TurnsRatio = 2, DivergedRatio = 5;
    private const int ManyDifferences = 5;

    private readonly Mixture mixture;
    private readonly int[][] depths;
    private readonly int[][] sureDepths;

    // For each strain and site, the last site that enough of the strain's fragments cover along with it.
    private readonly int[][] reaches;

    public Links(CallMatrix matrix, Mixture mixture, Assignment assignment)
    {
        this.mixture = mixture;
        int sites = matrix.Sites.Length;
        depths = [.. mixture.Members.Select(_ => new int[sites + 1])];
        sureDepths = [.. mixture.Members.Select(_ => new int[sites + 1])];
        int[][] furthest = [.. mixture.Members.Select(_ => new int[sites * LinkingFragments])];
        foreach (var (fragment, index) in matrix.RowOf.Index().Where(pair => pair.Item != CallMatrix.NoRow))
        {
            var (row, strain) = (matrix.Rows[index], assignment.StrainOf[fragment]);
            depths[strain][row.First]++;
            depths[strain][row.End]--;
            int sure = assignment.IsSure[fragment] ? 1 : 0;
            sureDepths[strain][row.First] += sure;
            sureDepths[strain][row.End] -= sure;
            KeepHighest(furthest[strain].AsSpan(row.First * LinkingFragments, LinkingFragments), row.End - 1);
        }
        reaches = [.. mixture.Members.Select(_ => new int[sites])];
        for (int strain = 0; strain < mixture.Count; strain++)
        {
            var highest = new int[LinkingFragments];
            for (int site = 0; site < sites; site++)
            {
                depths[strain][site + 1] += depths[strain][site];
                sureDepths[strain][site + 1] += sureDepths[strain][site];
                foreach (int last in furthest[strain].AsSpan(site * LinkingFragments, LinkingFragments))
                    KeepHighest(highest, last);
                reaches[strain][site] = highest[^1];
            }
        }
    }

    /// <summary>
    /// Exchanges the stretches in which the rarer of two strains is clearly the deeper. True if any was.
    /// </summary>
    public bool MatchByDepth()
    {
        var changed = new HashSet<int>();
        foreach (var (common, rare) in Pairs()
            .Where(pair => !changed.Contains(pair.Common) && !changed.Contains(pair.Rare)))
        {
            var stretches = Stretches(common, rare);
            foreach (var sites in stretches.Where(sites => stretches.Count > 1 && IsDeeper(rare, common, sites)))
            {
                mixture.Exchange(common, rare, sites);
                changed.UnionWith([common, rare]);
            }
        }
        return changed.Count > 0;
    }

    /// <summary>
    /// Joins two strains of which, in each stretch, one is only a copy of some third: one strain explains their reads
    /// as well. They must be of like frequency, or too different to be two such half copies by chance.
    /// </summary>
    public bool JoinPieces()
    {
        foreach (var (one, other) in Pairs())
        {
            var stretches = Stretches(one, other);
            bool Copies(int strain, List<int> sites) => Original(strain, sites, one, other) >= 0;
            if (stretches.Count < 2 || !stretches.TrueForAll(sites => Copies(one, sites) || Copies(other, sites)))
                continue;
            int[] ofOther = [.. stretches.Where(sites => !Copies(other, sites)).SelectMany(sites => sites)];
            int ofOne = stretches.Where(sites => !Copies(one, sites)).Sum(sites => sites.Count);
            double ratio = Math.Min(ofOne, ofOther.Length) >= ManyDifferences ? DivergedRatio : AlikeRatio;
            if (Math.Min(ofOne, ofOther.Length) == 0 || mixture[one].Frequency > ratio * mixture[other].Frequency)
                continue;
            mixture.Exchange(one, other, ofOther);
            mixture.Keep(mixture.Members.Where((_, strain) => strain != other));
            return true;
        }
        return false;
    }

    /// <summary>
    /// Joins two strains of like frequency that take turns: wherever they differ, only one has fragments of its own.
    /// The other copies a more frequent third there, whose fragments make the false joints look linked.
    /// </summary>
    public bool JoinTurns()
    {
        const int OwnDepth = 8, Lead = 8;
        const double MostSites = 0.9;
        foreach (var (common, rare) in Pairs())
        {
            if (mixture[common].Frequency > TurnsRatio * mixture[rare].Frequency)
                continue;
            int[] a = sureDepths[common], b = sureDepths[rare];
            var sites = mixture.Differences(common, rare);
            int owned = sites.Count(site => Math.Max(a[site], b[site]) >= OwnDepth);
            int ofCommon = sites.Count(site => a[site] >= Math.Max(OwnDepth, Lead * b[site]));
            int ofRare = sites.Count(site => b[site] >= Math.Max(OwnDepth, Lead * a[site]));
            if (Math.Min(ofCommon, ofRare) < ManyDifferences || ofCommon + ofRare < MostSites * owned)
                continue;
            mixture.Exchange(common, rare, sites.FindAll(site => b[site] > a[site]));
            mixture.Keep(mixture.Members.Where((_, strain) => strain != rare));
            return true;
        }
        return false;
    }

    public IEnumerable<Unlinked> Gaps() => Dips().Concat(SharedStretches());

    /// <summary>
    /// Where a strain has far fewer fragments than its share, as where two pieces were wrongly joined.
    /// </summary>
    private IEnumerable<Unlinked> Dips()
    {
        int[] totals = [.. Enumerable.Range(0, reaches[0].Length).Select(site => depths.Sum(own => own[site]))];
        for (int strain = 0; strain < mixture.Count; strain++)
        {
            bool dipped = false;
            for (int site = 0, lastSound = -1; site < totals.Length; site++)
            {
                double expected = mixture[strain].Frequency * totals[site], depth = depths[strain][site];
                dipped |= depth < DipShare * expected && expected - depth > ClearDeviations * Math.Sqrt(expected);
                if (depth < Math.Max(1, SoundShare * expected))
                    continue;
                if (dipped && lastSound >= 0)
                    yield return new Unlinked(strain, lastSound, site, IsClear: false);
                (dipped, lastSound) = (false, site);
            }
        }
    }

    private IEnumerable<Unlinked> SharedStretches()
    {
        foreach (var (common, rare) in Pairs())
        {
            var stretches = Stretches(common, rare);
            foreach (var (left, right) in stretches.Zip(stretches.Skip(1)))
            {
                bool clear = IsDeeper(common, rare, left) && IsDeeper(common, rare, right)
                    && IsSteady(common, rare, left, right);
                yield return new Unlinked(common, left[^1], right[0], clear);
                yield return new Unlinked(rare, left[^1], right[0], clear && IsOwn(left) && IsOwn(right));

                // Where it copies a third strain, nothing measures it. And rare variants often share a frequency by
                // chance.
                bool IsOwn(List<int> sites) => Original(rare, sites, common, rare) < 0
                    && (sites.Count > 1 || mixture[rare].Frequency >= RareVariant);
            }
        }
    }

    private static void KeepHighest(Span<int> highest, int value)
    {
        foreach (ref int held in highest)
            (held, value) = (Math.Max(held, value), Math.Min(held, value));
    }

    private IEnumerable<(int Common, int Rare)> Pairs() =>
        from one in Enumerable.Range(0, mixture.Count)
        from other in Enumerable.Range(0, one)
        select mixture[one].Frequency > mixture[other].Frequency ? (one, other) : (other, one);

    /// <summary>The sites at which two strains differ, in runs that the fragments of either link.</summary>
    private List<List<int>> Stretches(int one, int other)
    {
        var stretches = new List<List<int>>();
        foreach (int site in mixture.Differences(one, other)
            .Where(site => Math.Min(depths[one][site], depths[other][site]) >= LinkingFragments))
        {
            if (stretches is not [.., [.., var last]] || Math.Max(reaches[one][last], reaches[other][last]) < site)
                stretches.Add([]);
            stretches[^1].Add(site);
        }
        return stretches;
    }

    /// <summary>A strain, other than a pair, that is the same as one of them all through a stretch; or -1.</summary>
    private int Original(int strain, List<int> sites, int one, int other)
    {
        var own = mixture[strain].Alleles.AsSpan(sites[0]..(sites[^1] + 1));
        for (int third = 0; third < mixture.Count; third++)
        {
            if (third != one && third != other
                && own.SequenceEqual(mixture[third].Alleles.AsSpan(sites[0], own.Length)))
                return third;
        }
        return -1;
    }

    private double Depth(int strain, List<int> sites) => sites.Average(site => depths[strain][site]);

    /// <summary>
    /// Whether two strains keep their proportion from one stretch to the next. Amplification may not.
    /// </summary>
    private bool IsSteady(int one, int other, List<int> left, List<int> right)
    {
        double[] counts = [Depth(one, left), Depth(other, left), Depth(other, right), Depth(one, right)];
        double shift = Math.Abs(Math.Log(counts[0] / counts[1] * counts[2] / counts[3]));
        return shift < Math.Log(ClearRatio) || shift < ClearDeviations * Math.Sqrt(counts.Sum(count => 1 / count));
    }

    private bool IsDeeper(int one, int other, List<int> sites)
    {
        double more = Depth(one, sites), fewer = Depth(other, sites);
        return more > ClearRatio * fewer && more - fewer > ClearDeviations * Math.Sqrt(more + fewer);
    }
}
