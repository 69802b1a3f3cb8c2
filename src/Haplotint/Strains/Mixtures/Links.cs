namespace Haplotint.Strains;

/// <summary>
/// Where two strains are the same for longer than a fragment, no read says which continues as which. The stretches in
/// which they differ are then matched by depth.
/// </summary>
internal sealed class Links
{
    /// <summary>Depths tell two strains apart if they differ by this factor and this many standard errors.</summary>
    public const double ClearRatio = 1.3, ClearDeviations = 3;

    private const int LinkingFragments = 3;

    // Two strains may be pieces of one if their frequencies are within this factor, or a wider one.
    private const double AlikeRatio = 1.3, TurnsRatio = 2, DivergedRatio = 5;
    private const int ManyDifferences = 5;

    private readonly Mixture mixture;
    private readonly int[][] depths;
    private readonly int[][] sureDepths;

    // For each strain and site, the last site that enough of the strain's fragments cover along with it.
    private readonly int[][] reaches;

    public Links(CallMatrix matrix, Mixture mixture, Assignment assignment, RunContext context)
    {
        this.mixture = mixture;
        (depths, sureDepths, reaches) = (new int[mixture.Count][], new int[mixture.Count][], new int[mixture.Count][]);
        context.For(mixture.Count, s => (depths[s], sureDepths[s], reaches[s]) = Measure(matrix, assignment, s));
    }

    public int Sites => reaches[0].Length;

    /// <summary>For each strain and site, how many of its fragments span it.</summary>
    public IReadOnlyList<int[]> Depths => depths;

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
            bool Copies(int strain, List<int> sites) => CopiesThird(strain, sites, strain == one ? other : one);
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

    public IEnumerable<(int Common, int Rare)> Pairs() =>
        from one in Enumerable.Range(0, mixture.Count)
        from other in Enumerable.Range(0, one)
        select mixture[one].Frequency > mixture[other].Frequency ? (one, other) : (other, one);

    /// <summary>The sites at which two strains differ, in runs that the fragments of either link.</summary>
    public List<List<int>> Stretches(int one, int other)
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

    /// <summary>Whether a strain is the same all through a stretch as some third, which is not its partner.</summary>
    public bool CopiesThird(int strain, List<int> sites, int partner)
    {
        var own = mixture[strain].Alleles.AsSpan(sites[0]..(sites[^1] + 1));
        for (int third = 0; third < mixture.Count; third++)
        {
            if (third != strain && third != partner
                && own.SequenceEqual(mixture[third].Alleles.AsSpan(sites[0], own.Length)))
                return true;
        }
        return false;
    }

    public double Depth(int strain, List<int> sites) => sites.Average(site => depths[strain][site]);

    public bool IsDeeper(int one, int other, List<int> sites) => IsDeeper(Depth(one, sites), Depth(other, sites));

    public static bool IsDeeper(double more, double fewer) =>
        more > ClearRatio * fewer && more - fewer > ClearDeviations * Math.Sqrt(more + fewer);

    private static (int[] Depths, int[] SureDepths, int[] Reaches) Measure(
        CallMatrix matrix, Assignment assignment, int strain)
    {
        int sites = matrix.Sites.Length;
        int[] depths = new int[sites + 1], sureDepths = new int[sites + 1], reaches = new int[sites];
        int[] furthest = new int[sites * LinkingFragments], highest = new int[LinkingFragments];
        for (int f = -1; (f = Array.IndexOf(assignment.StrainOf, (byte)strain, f + 1)) >= 0;)
        {
            if (matrix.RowOf[f] == CallMatrix.NoRow)
                continue;
            var (row, sure) = (matrix.Rows[matrix.RowOf[f]], assignment.IsSure[f] ? 1 : 0);
            depths[row.First]++;
            depths[row.End]--;
            sureDepths[row.First] += sure;
            sureDepths[row.End] -= sure;
            KeepHighest(furthest.AsSpan(row.First * LinkingFragments, LinkingFragments), row.End - 1);
        }

        for (int site = 0; site < sites; site++)
        {
            depths[site + 1] += depths[site];
            sureDepths[site + 1] += sureDepths[site];
            foreach (int last in furthest.AsSpan(site * LinkingFragments, LinkingFragments))
                KeepHighest(highest, last);
            reaches[site] = highest[^1];
        }

        return (depths, sureDepths, reaches);
    }

    private static void KeepHighest(Span<int> highest, int value)
    {
        if (value <= highest[^1])
            return;
        foreach (ref int held in highest)
            (held, value) = (Math.Max(held, value), Math.Min(held, value));
    }
}
