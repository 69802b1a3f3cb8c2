namespace Haplotint.Strains;

/// <summary>Takes out the strains that the reads do not need, or that an artifact explains as well.</summary>
internal sealed class Pruner(CallMatrix matrix, Mixture mixture, RunContext context)
{
    private const double LeastEvidence = 15;
    private const int StepsAfterDrop = 10;

    // A strain is checked as a possible error of the nearest strains that are clearly more frequent.
    private const double SourceSkew = 2;
    private const int SourcesChecked = 2, MostErrors = 50;

    // PCR joins two templates far more rarely than it copies one.
    private const double ChimeraSkew = 20;

    private readonly HashSet<(int Strain, int Neighbor)> checkedPairs = [];

    /// <summary>What was taken out since this was last cleared.</summary>
    public List<RejectedStrain> Rejected { get; } = [];

    private static bool IsBacked(Backing backing) =>
        backing.Fragments > Residue.FewestCarriers && backing.Evidence >= LeastEvidence;

    /// <summary>Drops strains one by one, the weakest first, refitting the others. True if any went.</summary>
    /// <param name="abundance">Fitted to the mixture. It no longer matches if a strain went.</param>
    /// <param name="mostStrains">More than these go whatever their evidence.</param>
    /// <param name="minFrequency">So do rarer ones than this.</param>
    public bool Prune(Abundance abundance, int mostStrains, double minFrequency)
    {
        List<int> kept = [.. Enumerable.Range(0, mixture.Count)];
        checkedPairs.Clear();
        while (kept.Count > 1)
        {
            var backings = abundance.Backings();
            var (strain, reason) = kept.OrderBy(s => backings[s].Evidence).ThenBy(s => mixture[s].Frequency)
                .Select(s => (s, Fault(s, backings[s], kept, abundance) ?? Unwanted(s)))
                .FirstOrDefault(verdict => verdict.Item2 is not null);
            if (reason is null)
                break;
            if (backings[strain].Fragments > 0)
                Rejected.Add(new RejectedStrain(mixture[strain].Frequency, backings[strain].Fragments,
                    backings[strain].Evidence, reason.Value));
            kept.Remove(strain);
            mixture[Nearest(strain, kept)].Frequency += mixture[strain].Frequency;
            mixture[strain].Frequency = 0;
            abundance.Fit(StepsAfterDrop);
        }
        if (kept.Count == mixture.Count)
            return false;
        mixture.Keep(kept.Select(strain => mixture[strain]));
        return true;

        Rejection? Unwanted(int strain) => mixture[strain].Frequency < minFrequency ? Rejection.TooRare
            : kept.Count > mostStrains ? Rejection.TooMany : null;
    }

    private Rejection? Fault(int strain, Backing backing, List<int> kept, Abundance abundance) =>
        !IsBacked(backing) ? (IsTrunk(strain, kept, abundance) ? null : Rejection.WeakEvidence)
        : LooksLikeError(strain, backing, kept, abundance) ? Rejection.LikelyError
        : IsChimera(strain, kept) ? Rejection.LikelyChimera
        : null;

    /// <summary>
    /// Whether it is a sequence that rarer strains branch from. If they do so far apart, each of its reads fits one of
    /// them too, and only their frequencies show that it is there.
    /// </summary>
    private bool IsTrunk(int strain, List<int> kept, Abundance abundance)
    {
        int nearest = Nearest(strain, kept);
        return mixture[strain].Frequency > mixture[nearest].Frequency
            && abundance.LossWithout(strain, nearest) > 2 * LeastEvidence;
    }

    private int Nearest(int strain, List<int> kept) =>
        kept.Where(other => other != strain).MinBy(other => mixture.Differences(strain, other).Count);

    /// <summary>
    /// Whether its differences from a more frequent strain are neither linked nor too frequent for errors.
    /// </summary>
    private bool LooksLikeError(int strain, Backing backing, List<int> kept, Abundance abundance) =>
        (mixture[strain].Frequency < NoiseModel.LowestCeiling && IsConfined(backing))
        || kept.Where(other => mixture[other].Frequency >= SourceSkew * mixture[strain].Frequency)
            .Select(other => (Strain: other, mixture.Differences(strain, other).Count))
            .Where(source => source.Count <= MostErrors).OrderBy(source => source.Count).Take(SourcesChecked)
            .Any(source => checkedPairs.Add((strain, source.Strain))
                && !new Contrast(matrix, mixture, abundance, strain, source.Strain, context).IsReal);

    /// <summary>
    /// Whether all that backs a strain lies in a small part of the sites, as copies of one odd molecule would.
    /// </summary>
    private bool IsConfined(Backing backing)
    {
        const int Parts = 5;
        return Parts * (matrix.Sites[backing.End - 1].Column - matrix.Sites[backing.First].Column)
            < matrix.Sites[^1].Column - matrix.Sites[0].Column;
    }

    /// <summary>Whether it is the left part of one far more frequent strain, and the right part of another.</summary>
    private bool IsChimera(int strain, List<int> kept)
    {
        List<int>[] differences =
            [.. kept.Where(other => mixture[other].Frequency >= ChimeraSkew * mixture[strain].Frequency)
            .Select(other => mixture.Differences(strain, other)).Where(sites => sites.Count > 0)];
        return differences.Length > 1 && differences.Max(sites => sites[0]) > differences.Min(sites => sites[^1]);
    }
}
