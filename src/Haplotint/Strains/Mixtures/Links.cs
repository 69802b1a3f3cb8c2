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
    private const double ClearRatio = 1.3, ClearDeviations = 3;

    // Two strains may be pieces of one if their frequencies are within this factor.
    private const double AlikeRatio = 1.3;

    private readonly Mixture mixture;
    private readonly int[][] depths;

    // For each strain and site, the last site that enough of the strain's fragments cover along with it.
    private readonly int[][] reaches;

    public Links(CallMatrix matrix, Mixture mixture, Assignment assignment)
    {
        this.mixture = mixture;
        int sites = matrix.Sites.Length;
        depths = [.. mixture.Members.Select(_ => new int[sites + 1])];
        int[][] furthest = [.. mixture.Members.Select(_ => new int[sites * LinkingFragments])];
        foreach (var (fragment, index) in matrix.RowOf.Index().Where(pair => pair.Item != CallMatrix.NoRow))
        {
            var (row, strain) = (matrix.Rows[index], assignment.StrainOf[fragment]);
            depths[strain][row.First]++;
            depths[strain][row.End]--;
            KeepHighest(furthest[strain].AsSpan(row.First * LinkingFragments, LinkingFragments), row.End - 1);
        }
        reaches = [.. mixture.Members.Select(_ => new int[sites])];
        for (int strain = 0; strain < mixture.Count; strain++)
        {
            var highest = new int[LinkingFragments];
            for (int site = 0; site < sites; site++)
            {
                depths[strain][site + 1] += depths[strain][site];
                foreach (int last in furthest[strain].AsSpan(site * LinkingFragments, LinkingFragments))
                    KeepHighest(highest, last);
                reaches[strain][site] = highest[^1];
            }
        }
    }

    /// <summary>Exchanges the stretches in which the rarer of two strains is clearly the deeper. True if any was.</summary>
    public bool MatchByDepth()
    {
        var changed = new HashSet<int>();
        foreach (var (common, rare) in Pairs().Where(pair => !changed.Contains(pair.Common) && !changed.Contains(pair.Rare)))
        {
            var stretches = Stretches(common, rare);
            var (one, other) = (mixture[common].Alleles, mixture[rare].Alleles);
            foreach (int site in stretches.Where(sites => stretches.Count > 1 && IsDeeper(rare, common, sites)).SelectMany(sites => sites))
            {
                (one[site], other[site]) = (other[site], one[site]);
                changed.UnionWith([common, rare]);
            }
        }
        mixture.Keep(mixture.Members);
        return changed.Count > 0;
    }

    /// <summary>
    /// Joins two strains of like frequency that each differ from a third only where the other does not, and out of its
    /// reach: one strain explains their reads as well. True if it found such a pair.
    /// </summary>
    public bool JoinPieces()
    {
        foreach (var (one, other) in Pairs().Where(pair => mixture[pair.Common].Frequency <= AlikeRatio * mixture[pair.Rare].Frequency))
        {
            var stretches = Stretches(one, other);
            for (int third = 0; third < mixture.Count && stretches.Count > 1; third++)
            {
                bool Follows(int strain, List<int> sites) => sites.TrueForAll(site => mixture[strain].Alleles[site] == mixture[third].Alleles[site]);
                if (third == one || third == other || !stretches.TrueForAll(sites => Follows(one, sites) || Follows(other, sites)))
                    continue;
                foreach (int site in stretches.Where(sites => !Follows(other, sites)).SelectMany(sites => sites))
                    mixture[one].Alleles[site] = mixture[other].Alleles[site];
                mixture[third].Frequency += mixture[other].Frequency;
                mixture.Keep(mixture.Members.Where((_, strain) => strain != other));
                return true;
            }
        }
        return false;
    }

    public IEnumerable<Unlinked> Gaps()
    {
        foreach (var (common, rare) in Pairs())
        {
            var stretches = Stretches(common, rare);
            foreach (var (left, right) in stretches.Zip(stretches.Skip(1)))
            {
                bool clear = IsDeeper(common, rare, left) && IsDeeper(common, rare, right);
                yield return new Unlinked(common, left[^1], right[0], clear);
                yield return new Unlinked(rare, left[^1], right[0], clear);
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
        foreach (int site in mixture.Differences(one, other).Where(site => Math.Min(depths[one][site], depths[other][site]) >= LinkingFragments))
        {
            if (stretches is not [.., [.., var last]] || Math.Max(reaches[one][last], reaches[other][last]) < site)
                stretches.Add([]);
            stretches[^1].Add(site);
        }
        return stretches;
    }

    private bool IsDeeper(int one, int other, List<int> sites)
    {
        double more = sites.Average(site => depths[one][site]), fewer = sites.Average(site => depths[other][site]);
        return more > ClearRatio * fewer && more - fewer > ClearDeviations * Math.Sqrt(more + fewer);
    }
}
